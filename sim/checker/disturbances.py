"""Nothing uses a closed lane or a failed machine or vehicle, or hurries through a slow lane.

No scripted event is lost, and no work is abandoned or cancelled without cause.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.clock import exact
from scenarios.disturbances import Blockage, MachineFailure, VehicleFailure
from sim.checker.evidence import Evidence, Violation, lane_place, title

CLOSED = math.inf

# Start, end and slowdown.
Span = tuple[int, int, float]


def blockage_violations(evidence: Evidence) -> Iterator[Violation]:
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


def failure_violations(evidence: Evidence) -> Iterator[Violation]:
    for event in evidence.scenario.disturbances.events if evidence.result.recovery else ():
        if isinstance(event, MachineFailure):
            yield from _machine(evidence, event)
        elif isinstance(event, VehicleFailure):
            yield from _vehicle(evidence, event)
    yield from _abandoned(evidence)
    yield from _cancelled(evidence)


def _machine(evidence: Evidence, event: MachineFailure) -> Iterator[Violation]:
    """The machine's log holds it to a stop for a while, whether or not the result lists that."""
    if event.end is not None:
        return
    lost = evidence.ticks(event.start)
    for run in (*evidence.result.operations, *evidence.result.abandoned):
        begun = evidence.ticks(run.start) >= lost and run not in evidence.result.abandoned
        if run.machine == event.machine and (begun or evidence.ticks(run.end) > lost):
            message = f"{title(run)} runs until {run.end}, but the machine is lost at {event.start}"
            yield evidence.violation("failure", lost, f"machine {run.machine}", message)


def _vehicle(evidence: Evidence, event: VehicleFailure) -> Iterator[Violation]:
    start = evidence.ticks(event.start)
    end = math.inf if event.end is None else evidence.ticks(event.end)
    for trip in evidence.result.transports:
        if trip.vehicle == event.vehicle and start <= evidence.ticks(trip.pickup) < end:
            message = f"it picks {trip.job} up, though it failed at {event.start}"
            yield Violation("failure", trip.pickup, f"vehicle {trip.vehicle}", message)


def _abandoned(evidence: Evidence) -> Iterator[Violation]:
    for run in evidence.result.abandoned:
        step, again = evidence.steps.get((run.job, run.operation)), None
        if step is None or run.machine not in step.machines:
            fault = "is not in the scenario for this machine"
        elif not evidence.may_change_course:
            fault = "has no cause in an undisturbed run"
        elif run.start != run.end and not evidence.is_lost_at(run.machine, run.end):
            fault = f"ends at {run.end}, when the machine is not lost"
        elif run.start != run.end and (again := evidence.runs.get((run.job, run.operation))):
            if evidence.ticks(again.start) >= evidence.ticks(run.end):
                continue
            fault = f"lasts until {run.end}, but the operation starts again at {again.start}"
        else:
            continue
        message = f"the abandoned attempt at {title(run)} {fault}"
        yield Violation("abandoned", run.start, f"machine {run.machine}", message)


def _cancelled(evidence: Evidence) -> Iterator[Violation]:
    starts = [(run.job, run.start) for run in evidence.result.operations]
    for job, start in [*starts, *((trip.job, trip.pickup) for trip in evidence.result.transports)]:
        time = evidence.cancelled.get(job)
        if time is not None and evidence.ticks(start) >= evidence.ticks(time):
            message = f"work begins, though the job was cancelled at {time}"
            yield Violation("cancelled", start, f"job {job}", message)
