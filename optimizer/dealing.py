"""Giving a plan's transports to the nearest vehicles, wherever it gets no worse.

A search leaves vehicles idle or sends them far where that costs nothing undisturbed. Under
blockages it costs much, and by chance, which would blur every comparison of two plans.
"""

from __future__ import annotations

import numpy as np

from sim.planning.planner import Planner
from sim.problem.chromosome import NEAREST, Chromosome

SLICES = 12  # of a plan, whose transports are dealt out anew one after another


def deal_anew(planner: Planner, chromosome: Chromosome) -> Chromosome:
    best, least, shop = planner.plan(chromosome), planner.score(chromosome), planner.shop
    transports = chromosome.order[chromosome.order >= shop.operations] - shop.operations
    for part in (transports, *np.array_split(transports, SLICES)):
        trial = best.chromosome.copy()
        trial.vehicles[part] = NEAREST
        if (score := planner.score(trial)) <= least:
            best, least = planner.plan(trial), score
    return best.chromosome
