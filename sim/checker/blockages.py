"""No vehicle enters a closed lane or hurries through a slow one, and no scripted event is lost."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.clock import exact
from scenarios.disturbances import Blockage
from sim.checker.evidence import Evidence, Violation, lane_place

CLOSED = math.inf

# Start, end and slowdown.
Span = tuple[int, int, float]


def violations(evidence: Evidence) -> Iterator[Violation]:
    spans: dict[LaneKey, set[Span]] = defaultdict(set)
    for blockage in evidence.result.blockages:
        span = _span(evidence, blockage)
        if fault := _fault(evidence, blockage, span):
            yield evidence.violation("blockage", span[0], lane_place(blockage.lane), fault)
        else:
            spans[lane_key(*blockage.lane)].add(span)
    for event in evidence.scenario.disturbances.lane_events if evidence.result.recovery else ():
        if _span(evidence, event) not in spans[lane_key(*event.lane)]:
            message = f"the scripted blockage until {event.end} is missing from the result"
            yield Violation("blockage", event.start, lane_place(event.lane), message)
    for lane in evidence.crossings:
        if spans[lane]:
            yield from _entries(evidence, lane, sorted(spans[lane], reverse=True))


def _span(evidence: Evidence, blockage: Blockage) -> Span:
    slowdown = CLOSED if blockage.slowdown is None else blockage.slowdown
    return evidence.ticks(blockage.start), evidence.ticks(blockage.end), slowdown


def _fault(evidence: Evidence, blockage: Blockage, span: Span) -> str | None:
    a, b = blockage.lane
    joined = (a, b) in evidence.ways or (b, a) in evidence.ways
    if not (joined and isinstance(evidence.scenario.layout, Layout)):
        return "a blockage is on a lane that the layout does not have"
    if span[1] < span[0]:
        return f"a blockage ends at {blockage.end}, before it starts"
    if not span[2] >= 1:
        return f"a blockage has the slowdown {blockage.slowdown}, which must be at least 1"
    return None


def _entries(evidence: Evidence, lane: LaneKey, coming: list[Span]) -> Iterator[Violation]:
    begun: list[tuple[float, int]] = []  # A heap, with the worst slowdown on top.
    for enter, leave, vehicle, least, _ in evidence.crossings[lane]:
        while coming and coming[-1][0] <= enter:
            _, end, slowdown = coming.pop()
            heapq.heappush(begun, (-slowdown, end))
        while begun and begun[0][1] <= enter:
            heapq.heappop(begun)
        if not begun:
            continue
        slowdown, end = -begun[0][0], begun[0][1]
        if slowdown == CLOSED:
            message = f"{vehicle} enters while it is closed until {evidence.time(end)}"
            yield evidence.violation("closed-lane", enter, lane_place(lane), message)
        elif leave - enter < (slowed := math.ceil(least * exact(slowdown))):
            took, takes = evidence.time(leave - enter), evidence.time(slowed)
            message = f"{vehicle} crosses in {took}, but while it is slow it takes {takes}"
            yield evidence.violation("slow-lane", enter, lane_place(lane), message)
