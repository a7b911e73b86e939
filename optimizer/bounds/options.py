"""Each operation's choices of machine as arrays, with what its job's paths say of each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.bounds.budget import EFFORT
from optimizer.bounds.relaxation import HEAD, TAIL, carrying_times, first_pickups, later_setups
from optimizer.bounds.windows import Windows
from shopweave_base.compiling import Ints
from sim.problem.hours import Hours, window_from
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop


class WorkingTime:
    """A machine's clock, which runs only while it may work."""

    def __init__(self, hours: Hours, machine: int) -> None:
        self._repeats_from, self._period = hours.repeats_from, hours.period
        windows, time, horizon = [(0, 0)], 0, min(hours.repeats_from + hours.period, NEVER)
        while time < horizon:
            opens, closes = window_from(hours, machine, time)
            windows.append((max(opens, time), closes))
            time = closes
        self._opens, self._closes = np.minimum(windows, horizon).T
        self._worked = np.cumsum(self._closes - self._opens)  # by the close of each window
        self._before_repeats = int(self._in_table(hours.repeats_from))
        self._per_period = max(int(self._worked[-1]) - self._before_repeats, 1)

    def until(self, time: Ints | int) -> Ints:
        """The working time between 0 and each `time`."""
        periods = np.maximum((time - self._repeats_from) // self._period, 0)
        folded = np.maximum(time - periods * self._period, 0)
        worked: Ints = self._in_table(folded) + periods * self._per_period
        return worked

    def reaches(self, worked: int) -> int:
        """The first time by which there has been so much working time."""
        periods = max((worked - self._before_repeats - 1) // self._per_period, 0)
        worked -= periods * self._per_period
        row = self._worked.searchsorted(worked)
        return int(self._closes[row] - self._worked[row] + worked + periods * self._period)

    def _in_table(self, time: Ints | int) -> Ints:
        row = self._opens.searchsorted(time, side="right") - 1
        worked: Ints = self._worked[row] - np.maximum(self._closes[row] - time, 0)
        return worked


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
        groups = {group for group, _ in counts.most_common(EFFORT.groups)}
        groups |= {group for group in counts if len(group) == 1}
        groups.add(tuple(np.flatnonzero(self.able.any(axis=0)).tolist()))
        for group in sorted(groups - {()}, key=lambda group: (-len(group), group)):
            yield list(group), self.confined_to(list(group))

    def confined_to(self, group: list[int]) -> Ints:
        """The operations that no machine outside `group` can do."""
        return np.flatnonzero(self.able[:, group].sum(axis=1) == self.choices)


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
    for threshold in distinct[:: len(distinct) // EFFORT.thresholds + 1]:
        yield np.flatnonzero(times >= threshold)
