"""Of equally good plans, one that is near an old plan: changes are undone while that is free."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from sim.planning.plan import Plan
from sim.planning.repair.ordering import Ranks, feasible
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.score import Score
from sim.running.simulator import Simulator

MOST_TASKS_PLANNED = 150_000  # in all trials together


def least_changed(simulator: Simulator, found: Chromosome, old: Chromosome) -> Chromosome:
    """A plan that is no worse than the one `found`. Both chromosomes are admitted ones."""
    undoing = _Undoing(simulator, found, old)
    for _, (trial, ranks) in zip(
        range(MOST_TASKS_PLANNED // max(1, len(old.order))), undoing.trials(), strict=False
    ):
        undoing.consider(trial, ranks)
    return undoing.best


class _Undoing:
    def __init__(self, simulator: Simulator, found: Chromosome, old: Chromosome) -> None:
        self._planner, self._shop, self._old = simulator.planner, simulator.shop, old
        self._score: Score = self._planner.score(found)
        self._open = self._planner.opening.finish == NONE
        self._old_starts = _starts(self._planner.plan(old))
        self.best = found
        self._starts = _starts(self._planner.plan(found))

    def trials(self) -> Iterator[tuple[Chromosome, Ranks | None]]:
        """The large steps first: two machines' work exchanged, whole jobs, single operations."""
        shop, old = self._shop, self._old
        is_open = self._open[: shop.operations]
        for a, b in combinations(range(len(shop.machine_place)), 2):
            own = self.best.machines
            swapped = np.where(is_open & np.isin(own, (a, b)), a + b - own, own)
            able = (shop.duration[np.arange(shop.operations), swapped] != NONE).all()
            if able and (swapped != old.machines).sum() < (own != old.machines).sum():
                yield self.best._replace(machines=swapped), None
        for job in np.unique(shop.job[self._open]).tolist():
            tasks = shop.job == job
            machines = np.where(tasks[: shop.operations], old.machines, self.best.machines)
            vehicles = np.where(tasks[shop.operations :], old.vehicles, self.best.vehicles)
            ranks = np.where(tasks, self._old_starts, self._starts)
            yield Chromosome(self.best.order, machines, vehicles), ranks
        for operation in np.flatnonzero(is_open & (self.best.machines != old.machines)).tolist():
            machines = self.best.machines.copy()
            machines[operation] = old.machines[operation]
            yield self.best._replace(machines=machines), None

    def consider(self, chromosome: Chromosome, ranks: Ranks | None) -> None:
        planner = self._planner
        trial = feasible(self._shop, planner.opening, chromosome, ranks)
        if not trial or planner.estimate(trial) > self._score or planner.score(trial) > self._score:
            return
        starts = _starts(planner.plan(trial))
        if self._distance(trial, starts) < self._distance(self.best, self._starts):
            self.best, self._starts = trial, starts

    def _distance(self, chromosome: Chromosome, starts: Ranks) -> tuple[int, float]:
        """The operations on another machine, and then how far all starts have moved."""
        moved = (chromosome.machines != self._old.machines)[self._open[: self._shop.operations]]
        return int(moved.sum()), float(np.abs(starts - self._old_starts)[self._open].sum())


def _starts(plan: Plan) -> Ranks:
    """Ties keep the plan's order."""
    starts = np.where(plan.start == NONE, plan.finish, plan.start).astype(np.float64)
    starts[plan.chromosome.order] += np.linspace(0, 0.5, len(plan.chromosome.order))
    return starts
