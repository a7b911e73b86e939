"""A set of operations, and the working time that their machines have for them."""

from __future__ import annotations

import numpy as np

from optimizer.bounds.options import Options
from optimizer.bounds.weighing import Floats
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NEVER
from sim.problem.shop import Shop


class Workload:
    """Machines are numbered by their place in `group`, which must hold all the options."""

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

    def _least(self, times: Ints) -> Ints:
        least = np.full(len(self.clocks), NEVER)
        np.minimum.at(least, self.machine.ravel(), times.ravel())
        return least
