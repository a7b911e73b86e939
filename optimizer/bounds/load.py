"""Bounds from the work that a machine, or a group of machines, cannot avoid."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from optimizer.bounds.budget import Budget
from optimizer.bounds.one_machine import preemptive_makespan
from optimizer.bounds.options import Options, late_subsets
from optimizer.bounds.weighing import Floats, round_up, weigh
from optimizer.bounds.workload import Workload
from shopweave_base.compiling import Ints
from sim.problem.shop import Shop

REWEIGHINGS = 3


def machine_load(shop: Shop, options: Options, bound: int, budget: Budget) -> int:
    """Raise a bound to what one machine, a group of machines, or all of them need."""
    tables = options.head, options.duration, options.tail
    least = np.array([table.min(axis=1) for table in tables])
    for group, confined in options.groups():
        if budget.expired:
            break
        heads, work, tails = least[:, confined]
        if len(group) == 1:
            clock = options.clocks[group[0]]
            rows = zip(clock.until(heads).tolist(), work.tolist(), tails.tolist(), strict=True)
            real_time = clock.reaches if shop.hours.has_stops else int
            bound = max(bound, preemptive_makespan(rows, real_time))
            if not shop.has_setups:
                continue
        for late in late_subsets(heads):
            total = int(work[late].sum())
            bound = max(bound, shared_load(total, heads[late], tails[late], len(group)))
            if not budget.expired:
                workload = Workload(shop, options, group, confined[late])
                bound = _weighted_load(workload, bound, budget)
    return bound


def shared_load(work: int, heads: Ints, tails: Ints, resources: int) -> int:
    """The least makespan of tasks that share like resources.

    Each resource in use waits out the head of its first task, and is followed by the tail of its
    last. Using fewer can be quicker, so every number is tried.
    """
    idle = np.cumsum(np.sort(heads)[:resources] + np.sort(tails)[:resources]).tolist()
    return min((-(-(work + int(lost)) // used) for used, lost in enumerate(idle, 1)), default=0)


def _weighted_load(workload: Workload, bound: int, budget: Budget) -> int:
    """A later end can bring more stops into play, which call for other weights."""
    for _ in range(REWEIGHINGS):
        idle = bound - workload.capacity(bound)

        def ends(weights: Floats, idle: Ints = idle) -> Floats:
            return idle + workload.cheapest_loads(weights)

        mean, weights = weigh(ends, np.ones(len(idle)), bound, budget)
        if round_up(mean) <= bound:
            break
        bound = _first_with_room(workload, weights, round_up(mean))
        if budget.expired or (bound - workload.capacity(bound) == idle).all():
            break
    return bound


def _first_with_room(workload: Workload, weights: Floats, bound: int) -> int:
    """The first makespan from `bound` at which the weighted capacity holds the weighted work."""
    needed = workload.cheapest_loads(weights) @ weights * (1 - 1e-9)

    def fits(makespan: int) -> bool:
        return bool(workload.capacity(makespan) @ weights >= needed)

    reach = 1
    while not fits(bound + reach - 1):
        reach *= 16
    return bound + bisect_left(range(bound, bound + reach), True, key=fits)
