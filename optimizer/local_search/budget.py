"""How `iga-ls` shares out its effort: the size of the population, and each generation's work."""

from __future__ import annotations

import math
from typing import NamedTuple

from optimizer.parameters import BudgetParameters
from optimizer.stopping import Cost, StopRules
from sim.planning.plan import Plan
from sim.problem.shop import Shop

LAST_OFFSPRING = 2  # children, among whom the last generation's work is shared


class Allowance(NamedTuple):
    """The effort for each child of one generation."""

    work: int
    seconds: float
    is_last: bool


class Budget:
    """Under a time limit the effort is seconds. Otherwise it is counted, whatever the workers."""

    def __init__(
        self,
        shop: Shop,
        sample: Plan,
        rules: StopRules,
        workers: int,
        effort: float,
        parameters: BudgetParameters,
    ) -> None:
        self._parameters = parameters
        tasks, self._rules, self._workers = len(sample.chromosome.order), rules, workers
        self.thorough = int(parameters.thorough * (shop.operations + len(shop.source) / 2) ** 2)
        self.pace, self.steps = Cost.SECOND, len(sample.steps)
        self._overhead = Cost.STEP * (self.steps + 5 * tasks)
        self._most = self.thorough
        self._whole = self._left = effort * parameters.work
        limit = rules.timer.limit
        if limit is None and not rules.counts_work:
            self._most = min(self._most, int(effort * parameters.most_work))
        self._work = min(parameters.first_work * tasks, self._most)
        whole = self._whole if limit is None else limit * workers * self.pace
        affordable = int(parameters.population_share * whole / (self._work + self._overhead))
        self.population = min(max(affordable, LAST_OFFSPRING), parameters.population)
        self.is_spent = False
        rules.timer.run_seconds = self._overhead / self.pace

    def offspring(self) -> int:
        if self._rules.timer.limit is not None:
            return self._workers
        usual = self._parameters.offspring
        return LAST_OFFSPRING if self._is_last(self._left / usual) else usual

    def allowance(self, children: int, is_first: bool) -> Allowance:
        """One long annealing beats several short ones, so the last generation gets the rest."""
        timer, work = self._rules.timer, self._work
        seconds = max(0.0, timer.remaining() - timer.run_seconds) / math.ceil(
            children / self._workers
        )
        if timer.limit is None:
            is_last = self._is_last(self._left / max(children, self._parameters.offspring))
            available = self._left / children
        else:
            available = seconds * self.pace
            is_last = self._is_last(available)
        # The first generation is a wide sample of short searches, unless the shop is too large.
        if is_last := is_last and not (is_first and children > LAST_OFFSPRING):
            work = max(int(available) - self._overhead, min(work, int(available)), 1)
        self._work = min(self._work * self._parameters.growth, self._most)
        self.is_spent = is_last and timer.limit is None
        return Allowance(work, seconds, is_last)

    def spend(self, work: int) -> None:
        self._left -= work + self._overhead

    def share_spent(self) -> float:
        return 1 - self._left / self._whole if self._rules.counts_work else 0

    def _is_last(self, available: float) -> bool:
        """Whether a generation of the usual work would leave too little for a longer one."""
        following = min(self._work * self._parameters.growth, self._most)
        needed = self._work + following * (2 if following < self._most else 1) + 8 * self._overhead
        limited = self._rules.timer.limit is not None and self._rules.generations is None
        return (limited or self._rules.counts_work) and available <= needed
