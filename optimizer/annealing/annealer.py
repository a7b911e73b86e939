"""One annealing, whose temperature follows from how often it should go uphill."""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random

import numpy as np

from optimizer.annealing.graph import load, new_graph, plans_to_the_end
from optimizer.annealing.sweeps import sweep
from shopweave_base.rng import new_rng
from sim.problem.chromosome import Chromosome, Score
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop

# The share of moves that lead uphill, at the start and at the end. Shops freeze at temperatures
# that differ tenfold, but at about the same share.
HOTTEST = 0.018
COLDEST = 0.0001
THOROUGH = 100  # moves for each pair of tasks; a shorter annealing starts cooler
# Thorough annealings start at random down to this share of HOTTEST: the hot ones explore, and the
# cool ones build on their parents.
COOLEST = 0.03
FIRST_TEMPERATURE = 0.03  # of an operation's mean time
AGILITY = 20  # The temperature can change by e to this power in one annealing.
USUAL_SPAN = 100
STEPS = 100
PICKS = (500, 20_000)  # the least and most between two adjustments


def move_cost(shop: Shop) -> int:
    """About how many times dearer than usual a move is in this shop."""
    return 1 + len(shop.job) // USUAL_SPAN if plans_to_the_end(shop) else 1


class Annealer:
    """Improves chromosomes as if there were no traffic. Each thread needs its own."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._graph = new_graph(shop)
        self._scale = max(1.0, float(shop.duration[shop.duration != NONE].mean()))

    def anneal(
        self, start: Chromosome, moves: int, seed: int, ideal: Score, done: Callable[[int], float]
    ) -> tuple[Chromosome, Score, int]:
        """The best chromosome met, its score, and the number of moves tried.

        It plans for about `moves`, and ends when `done` of those tried so far is 1 or more.
        """
        shop, graph, tasks = self._shop, self._graph, len(start.order)
        state, best, rng = graph.state[0], start.copy(), new_rng(seed)
        np.maximum(best.vehicles, 0, out=best.vehicles)
        load(shop, graph, best)
        state.best_objective = NEVER
        thoroughness = moves / (THOROUGH * tasks**2)
        heat = math.sqrt(thoroughness) if thoroughness < 1 else COOLEST ** Random(seed).random()
        hottest = max(COLDEST, HOTTEST * heat)
        picks = max(1, min(max(moves // STEPS, PICKS[0]), PICKS[1] // move_cost(shop)))
        temperature, total, steps, progress = FIRST_TEMPERATURE * self._scale, 0, 0, 0.0
        while True:
            tried, uphill = sweep(shop, graph, rng, temperature, picks, best)
            # A shop may offer no move at all, and must still come to an end.
            total, steps = total + max(tried, picks // 10, 1), steps + 1
            score = Score(int(state.best_objective), int(state.best_makespan))
            before, progress = progress, done(total)
            if progress >= 1 or score <= ideal:
                return self._in_time_order(best), score, total
            wanted = max(tried, 1) * hottest * (COLDEST / hottest) ** progress
            gain = min(0.2, max(AGILITY * (progress - before), 3 / steps) * min(1, wanted))
            temperature *= math.exp(gain * max(-3, 1 - uphill / wanted))
            temperature = min(temperature, 100 * self._scale)

    def _in_time_order(self, chromosome: Chromosome) -> Chromosome:
        """The same schedule, in which transports claim their windows as they come up."""
        load(self._shop, self._graph, chromosome)
        nodes, order = self._graph.nodes, chromosome.order
        start = nodes["finish"][order] - nodes["duration"][order]
        return chromosome._replace(order=order[start.argsort(kind="stable")])
