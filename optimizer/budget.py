"""How `iga-ls` shares out its effort: the size of the population, and each generation's work."""

from __future__ import annotations

import math
from typing import NamedTuple

from optimizer.stopping import StopRules
from sim.planning.plan import Plan
from sim.problem.shop import Shop

DEFAULT_WORK = 1_700_000_000  # of a search with no limits: about 15 s on two cores
USUAL_PACE = 40_000_000  # work a second on one core, until it has been measured
POPULATION = 20
POPULATION_SHARE = 0.06  # of the effort, which the first generation may take
OFFSPRING = 4  # Under a time limit it is one child a worker instead.
LAST_OFFSPRING = 2
# Each child's work starts at so much a task and grows by a factor each generation, so that easy
# shops finish early, until an annealing is thorough.
FIRST_WORK = 2000
GROWTH = 4
THOROUGH = 4000  # for each pair of tasks
TRANSPORT_WEIGHT = 0.6  # tasks' worth of search
MOST_WORK_A_GENERATION = 40_000_000  # a child, where only the number of generations is limited
WORK_A_STEP = 200  # of routing a plan and running it in SimPy


class Ration(NamedTuple):
    """The effort for each child of one generation."""

    work: int
    seconds: float
    is_last: bool


class Budget:
    """Under a time limit the effort is seconds. Otherwise it is counted, whatever the workers."""

    def __init__(
        self, shop: Shop, sample: Plan, rules: StopRules, workers: int, effort: float
    ) -> None:
        tasks, self._rules, self._workers = len(sample.chromosome.order), rules, workers
        self.thorough = int(THOROUGH * (shop.operations + TRANSPORT_WEIGHT * len(shop.source)) ** 2)
        self.pace, self.steps = USUAL_PACE, len(sample.steps)
        self._overhead = WORK_A_STEP * (self.steps + 5 * tasks)
        self._most = self.thorough
        self._whole = self._left = effort * DEFAULT_WORK
        limit = rules.timer.limit
        if limit is None and not rules.counts_work:
            self._most = min(self._most, int(effort * MOST_WORK_A_GENERATION))
        self._work = min(FIRST_WORK * tasks, self._most)
        whole = self._whole if limit is None else limit * workers * self.pace
        affordable = int(POPULATION_SHARE * whole / (self._work + self._overhead))
        self.population = min(max(affordable, LAST_OFFSPRING), POPULATION)
        self.is_spent = False
        rules.timer.run_seconds = self._overhead / self.pace

    def offspring(self) -> int:
        if self._rules.timer.limit is not None:
            return self._workers
        return LAST_OFFSPRING if self._is_last(self._left / OFFSPRING) else OFFSPRING

    def ration(self, children: int, is_first: bool) -> Ration:
        """One long annealing beats several short ones, so the last generation gets the rest."""
        timer, work = self._rules.timer, self._work
        seconds = max(0.0, timer.remaining() - timer.run_seconds) / math.ceil(
            children / self._workers
        )
        if timer.limit is None:
            is_last = self._is_last(self._left / max(children, OFFSPRING))
            available = self._left / children
        else:
            available = seconds * self.pace
            is_last = self._is_last(available)
        # The first generation is a wide sample of short searches, unless the shop is too large.
        if is_last := is_last and not (is_first and children > LAST_OFFSPRING):
            work = max(int(available) - self._overhead, min(work, int(available)), 1)
        self._work = min(self._work * GROWTH, self._most)
        self.is_spent = is_last and timer.limit is None
        return Ration(work, seconds, is_last)

    def spend(self, work: int) -> None:
        self._left -= work + self._overhead

    def share_spent(self) -> float:
        return 1 - self._left / self._whole if self._rules.counts_work else 0

    def _is_last(self, available: float) -> bool:
        """Whether a generation of the usual work would leave too little for a longer one."""
        following = min(self._work * GROWTH, self._most)
        needed = self._work + following * (2 if following < self._most else 1) + 8 * self._overhead
        limited = self._rules.timer.limit is not None and self._rules.generations is None
        return (limited or self._rules.counts_work) and available <= needed
