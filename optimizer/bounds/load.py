"""Bounds from the work that a machine, or a group of machines, cannot avoid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from optimizer.bounds.one_machine import preemptive_makespan
from optimizer.bounds.relaxation import ByMachine
from optimizer.bounds.windows import Windows
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NEVER

GROUPS = 60
THRESHOLDS = 8
WEIGHING_ROUNDS = 100


def machine_load(windows: Windows) -> int:
    """The best bound from a job's path, one machine, a group of machines, or all of them."""
    duration, head, tail = (
        _table(rows, windows.shop.machines) for rows in (windows.shop.duration, *windows.margin)
    )
    bound = int((head + duration + tail).min(axis=1).max())
    least = np.array([table.min(axis=1) for table in (head, duration, tail)])
    for size, confined in _groups(duration < NEVER):
        heads, work, tails = least[:, confined]
        if size == 1:
            bound = max(bound, preemptive_makespan(map(tuple, least[:, confined].T.tolist())))
        else:
            for late in late_subsets(heads):
                bound = max(
                    bound, shared_load(int(work[late].sum()), heads[late], tails[late], size)
                )
    idle = np.minimum(head.min(axis=0) + tail.min(axis=0), bound)
    return max(bound, _weighted_load(duration, idle))


def shared_load(work: int, heads: Ints, tails: Ints, resources: int) -> int:
    """The least makespan of tasks that share like resources.

    Each resource in use waits out the head of its first task, and is followed by the tail of its
    last. Using fewer can be quicker, so every number is tried.
    """
    idle = np.cumsum(np.sort(heads)[:resources] + np.sort(tails)[:resources]).tolist()
    return min((-(-(work + int(lost)) // used) for used, lost in enumerate(idle, 1)), default=0)


def late_subsets(times: Ints) -> Iterator[Ints]:
    """The indices of all the times, and then of ever fewer of the latest."""
    distinct = np.unique(times)
    for threshold in distinct[:: len(distinct) // THRESHOLDS + 1]:
        yield np.flatnonzero(times >= threshold)


def _table(rows: list[ByMachine], machines: int) -> Ints:
    table = np.full((len(rows), machines), NEVER, np.int64)
    for line, row in zip(table, rows, strict=True):
        line[list(row)] = list(row.values())
    return table


def _groups(able: NDArray[np.bool_]) -> Iterator[tuple[int, Ints]]:
    """The size of each likely bottleneck, and the operations that cannot go elsewhere."""
    counts = Counter(tuple(np.flatnonzero(row).tolist()) for row in able)
    groups = {group for group, _ in counts.most_common(GROUPS)}
    groups |= {group for group in counts if len(group) == 1}
    groups.add(tuple(np.flatnonzero(able.any(axis=0)).tolist()))
    options = able.sum(axis=1)
    for group in groups:
        yield len(group), np.flatnonzero(able[:, group].sum(axis=1) == options)


def _weighted_load(duration: Ints, idle: Ints) -> int:
    """The busiest machine ends no sooner than any weighted mean of all machines' ends.

    That mean is least if each operation takes the machine that is cheapest by weight. Shifting
    weight to the machines which that overloads approaches the linear programming bound.
    """
    times = np.where(duration < NEVER, duration, np.inf)
    operations = np.arange(len(times))
    weights = np.ones(len(idle))
    best = 0.0
    for done in range(WEIGHING_ROUNDS):
        chosen = (times * weights).argmin(axis=1)
        ends = idle + np.bincount(chosen, times[operations, chosen], len(idle))
        mean = float(ends @ weights / weights.sum())
        best = max(best, mean)
        weights *= np.exp(0.5 * 0.95**done * np.clip(ends / max(mean, 1) - 1, -1, 1))
    return int(np.ceil(best * (1 - 1e-9)))  # Rounding error must not push it up a tick.
