"""What follows from a machine running one operation at a time."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable

from sim.problem.roadmap import NEVER

# Head, duration, tail, whether the operation has no other machine left, and the operation.
Row = tuple[int, int, int, bool, int]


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


def later_heads(rows: list[Row], deadline: int) -> dict[int, int]:
    """The operations that must wait for others if they use this machine, and until when."""
    rows.sort()
    tied = [row for row in rows if row[3]]
    later: dict[int, int] = {}
    if not tied:
        return later
    for head, duration, _, _, operation in rows:
        room = deadline - head - duration
        end = 0
        for other_head, other_duration, other_tail, _, other in tied:
            if other_duration + other_tail > room and other != operation:
                end = (end if end > other_head else other_head) + other_duration
        if end > head:
            later[operation] = end
    for tail in {row[2] for row in tied}:
        _find_edges(rows, tail, deadline - tail, later)
    return later


def _find_edges(rows: list[Row], least_tail: int, due: int, later: dict[int, int]) -> None:
    """Edge finding: an operation that does not fit among those that end by `due` follows them."""
    end = work = 0
    for head, duration, tail, tied, operation in rows:
        if tied and tail >= least_tail:
            end = (end if end > head else head) + duration
            work += duration
            if end > due:
                later[operation] = NEVER
                return
    earlier_end = 0  # of all that work, judged from the heads passed so far
    for head, duration, tail, tied, operation in rows:
        if head >= end:
            return
        if tied and tail >= least_tail:
            if head + work > earlier_end:
                earlier_end = head + work
            work -= duration
        elif earlier_end + duration > due or head + work + duration > due:
            later[operation] = max(end, later.get(operation, 0))
