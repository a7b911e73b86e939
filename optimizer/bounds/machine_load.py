"""Bounds from the work that a machine, or a group of machines, cannot avoid."""

from __future__ import annotations

import heapq
from bisect import bisect_left
from collections.abc import Callable, Iterable

import numpy as np

from optimizer.bounds.budget import Budget
from optimizer.bounds.multiplicative_weights import Floats, round_up, weigh
from optimizer.bounds.options import Options, late_subsets
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NEVER
from sim.problem.shop import Shop


class Workload:
    """Some operations, and the working time that their machines have for them.

    Machines are numbered by their place in `group`, which must hold all the options.
    """

    def __init__(self, shop: Shop, options: Options, group: list[int], operations: Ints) -> None:
        chosen = operations, slice(options.choices[operations].max())
        self.machine = np.searchsorted(group, options.machine[chosen])
        self.work = options.duration[chosen] + options.setup[chosen]
        self.clocks = [options.clocks[machine] for machine in group]
        self._has_stops = shop.hours.has_stops
        head = options.head[chosen].copy()
        for index, clock in enumerate(self.clocks if self._has_stops else ()):
            head[self.machine == index] = clock.until(head[self.machine == index])
        # In working time. A machine's first setup can be done before its first part arrives.
        self.opens = self._least(head - options.setup[chosen] - options.changeover[chosen])
        self._tail = self._least(options.tail[chosen])
        self._changeover = np.zeros((0, len(group)))  # [family, machine]
        if options.changeover[chosen].any():
            _, family = np.unique(shop.family[operations], return_inverse=True)
            self._changeover = np.full((family.max() + 1, len(group)), np.inf)
            self._changeover[family[:, None], self.machine] = options.changeover[chosen]

    def capacity(self, makespan: int) -> Ints:
        """The working time that each machine has for these operations and their setups."""
        closes = makespan - self._tail
        if self._has_stops:
            ends = zip(self.clocks, closes.tolist(), strict=True)
            closes = np.array([clock.until(time) for clock, time in ends])
        capacity: Ints = np.maximum(closes - self.opens, 0)
        return capacity

    def cheapest_loads(self, weights: Floats) -> Floats:
        """Each machine's work if every operation, and one changeover a family, goes by weight."""
        rows = np.arange(len(self.work))
        option = (self.work * weights[self.machine]).argmin(axis=1)
        loads = np.bincount(self.machine[rows, option], self.work[rows, option], len(weights))
        if len(self._changeover):
            machine = (self._changeover * weights).argmin(axis=1)
            times = self._changeover[np.arange(len(machine)), machine]
            loads = loads + np.bincount(machine, times, len(weights))
        return np.asarray(loads, np.float64)

    def first_with_room(self, weights: Floats, bound: int) -> int:
        """The first makespan from `bound` at which the capacity holds the work, both weighted."""
        needed = self.cheapest_loads(weights) @ weights * (1 - 1e-9)

        def fits(makespan: int) -> bool:
            return bool(self.capacity(makespan) @ weights >= needed)

        reach = 1
        while not fits(bound + reach - 1):
            reach *= 16
        return bound + bisect_left(range(bound, bound + reach), True, key=fits)

    def _least(self, times: Ints) -> Ints:
        least = np.full(len(self.clocks), NEVER)
        np.minimum.at(least, self.machine.ravel(), times.ravel())
        return least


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


def preemptive_makespan(
    operations: Iterable[tuple[int, int, int]], real_time: Callable[[int], int] = int
) -> int:
    """Jackson's bound for (head, duration, tail): always run the one with the longest tail.

    Heads are in the machine's working time, which `real_time` turns into the time of the tails.
    """
    waiting: list[tuple[int, int]] = []
    now = makespan = 0
    for head, duration, tail in [*sorted(operations), (NEVER, 0, 0)]:
        while waiting and now < head:
            priority, left = heapq.heappop(waiting)
            if now + left > head:
                heapq.heappush(waiting, (priority, now + left - head))
                break
            now += left
            makespan = max(makespan, real_time(now) - priority)
        now = head
        heapq.heappush(waiting, (-tail, duration))
    return makespan


def shared_load(work: int, heads: Ints, tails: Ints, resources: int) -> int:
    """The least makespan of tasks that share like resources.

    Each resource in use waits out the head of its first task, and is followed by the tail of its
    last. Using fewer can be quicker, so every number is tried.
    """
    idle = np.cumsum(np.sort(heads)[:resources] + np.sort(tails)[:resources]).tolist()
    return min((-(-(work + int(lost)) // used) for used, lost in enumerate(idle, 1)), default=0)


def _weighted_load(workload: Workload, bound: int, budget: Budget) -> int:
    """A later end can bring more stops into play, which call for other weights."""
    while True:
        idle = bound - workload.capacity(bound)

        def ends(weights: Floats, idle: Ints = idle) -> Floats:
            return idle + workload.cheapest_loads(weights)

        mean, weights = weigh(ends, np.ones(len(idle)), bound, budget)
        if round_up(mean) <= bound:
            break
        bound = workload.first_with_room(weights, round_up(mean))
        if budget.expired or (bound - workload.capacity(bound) == idle).all():
            break
    return bound
