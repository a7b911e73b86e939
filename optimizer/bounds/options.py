"""Each operation's choices of machine as arrays, with what its job's paths say of each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.bounds.relaxation import HEAD, TAIL, carrying_times, first_pickups
from optimizer.bounds.setups import later_setups
from optimizer.bounds.windows import Windows
from optimizer.bounds.working_time import WorkingTime
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop

GROUPS = 60
THRESHOLDS = 8


class Options(NamedTuple):
    """Tables are [operation, option]. A short row is filled up with copies of its last option."""

    able: NDArray[np.bool_]  # [operation, machine]
    choices: Ints  # [operation], the number of its options
    machine: Ints
    duration: Ints
    head: Ints
    end: Ints  # the earliest
    tail: Ints
    setup: Ints  # the least that it needs after any other operation
    changeover: Ints  # the least that it needs on top of that after another family
    clocks: list[WorkingTime]  # [machine]

    @classmethod
    def of(cls, shop: Shop, windows: Windows) -> Options:
        choices = np.diff(shop.first_option)
        columns = np.minimum(np.arange(choices.max(initial=1)), choices[:, None] - 1)
        index = shop.first_option[:-1, None] + columns
        rows, machine = np.arange(shop.operations)[:, None], shop.options[index]

        def table(values: Iterable[Iterable[int]]) -> Ints:
            filled: Ints = np.fromiter(chain.from_iterable(values), np.int64)[index]
            return filled

        head, tail = (table(map(dict.values, windows.margin[side])) for side in (HEAD, TAIL))
        duration = shop.duration[rows, machine]
        end = head + duration
        if shop.hours.has_stops:
            end = table([time for time, _ in windows.ends(HEAD, row)] for row in range(len(rows)))
        clocks = [WorkingTime(shop.hours, each) for each in range(len(shop.machine_place))]
        setups = later_setups(shop, machine)
        able = shop.duration != NONE
        return cls(able, choices, machine, duration, head, end, tail, *setups, clocks)

    def groups(self) -> Iterator[tuple[list[int], Ints]]:
        """The machines of each likely bottleneck, and the operations that cannot go elsewhere."""
        rows = zip(self.machine.tolist(), self.choices.tolist(), strict=True)
        counts = Counter(tuple(row[:count]) for row, count in rows)
        groups = {group for group, _ in counts.most_common(GROUPS)}
        groups |= {group for group in counts if len(group) == 1}
        groups.add(tuple(np.flatnonzero(self.able.any(axis=0)).tolist()))
        for group in sorted(groups - {()}, key=lambda group: (-len(group), group)):
            yield list(group), np.flatnonzero(self.able[:, group].sum(axis=1) == self.choices)


def job_ends(shop: Shop, options: Options) -> Ints:
    """When each job would be complete if it had the shop to itself."""
    ends = np.zeros_like(shop.due)
    np.maximum.at(ends, shop.job[: shop.operations], (options.end + options.tail).min(axis=1))
    alone = np.flatnonzero((shop.source == NONE) & (shop.target == NONE))
    if len(alone):
        tasks, origin, destination = shop.operations + alone, shop.origin, shop.destination
        drop = first_pickups(shop)[alone] + carrying_times(shop)[origin[alone], destination[alone]]
        drop = np.where(origin[alone] == destination[alone], shop.release[tasks], drop)
        np.maximum.at(ends, shop.job[tasks], drop + shop.wait[tasks])
    return ends


def late_subsets(times: Ints) -> Iterator[Ints]:
    """The indices of all the times, and then of ever fewer of the latest."""
    distinct = np.unique(times)
    for threshold in distinct[:: len(distinct) // THRESHOLDS + 1]:
        yield np.flatnonzero(times >= threshold)
