"""A rolling horizon: which of the open tasks must have their routes by now."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sim.planning.planner import Planner
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE

# Both in longest trips: how long before a pickup its route exists, and how far a plan reaches.
LEAD = 2
REACH = 1


class Horizon(NamedTuple):
    """The first `tasks` of the chromosome are enough until the tick `until`."""

    chromosome: Chromosome
    tasks: int
    until: int

    @classmethod
    def whole(cls, chromosome: Chromosome) -> Horizon:
        return cls(chromosome, len(chromosome.order), NEVER)

    @property
    def near(self) -> Chromosome:
        return self.chromosome._replace(order=self.chromosome.order[: self.tasks])


def next_horizon(
    planner: Planner, chromosome: Chromosome, situation: Situation, trip: int
) -> Horizon:
    """Go by the starts without traffic, before which nothing can begin. `trip` is the longest."""
    # A trip that came after a charge would stay beyond the horizon, and so would its charge.
    planner.without_batteries().cost(chromosome, situation, with_routes=False)
    times, operations = planner.timetable, planner.shop.operations
    start = np.where(times.start == NONE, times.finish, times.start)
    order = chromosome.order[start[chromosome.order].argsort(kind="stable")]
    needed = start - LEAD * trip
    needed[:operations] = np.where(times.setup_start == NONE, start[:operations], times.setup_start)
    needed = needed[order]
    tasks = int(np.flatnonzero(needed < situation.now + REACH * trip).max(initial=-1)) + 1
    return Horizon(chromosome._replace(order=order), tasks, int(needed[tasks:].min(initial=NEVER)))
