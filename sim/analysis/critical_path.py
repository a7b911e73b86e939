"""The chain of work that held the makespan, traced back from the last thing to finish."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from sim.analysis.parts import ready_times
from sim.analysis.use import machine_stops
from sim.analysis.vehicles import Stretch, stretches, trips_by_vehicle
from sim.result.model import OperationRun, Result, Transport

Kind = Literal[
    "operation", "setup", "downtime", "breakdown", "release", "carry", "fetch", "traffic",
    "blockage", "slack", "wait", "charging",
]  # fmt: skip
Work = OperationRun | Transport

STANDING: dict[str, Kind] = {
    "vehicle": "traffic",
    "closed": "blockage",
    "part": "slack",
    "plan": "slack",
    "parked": "slack",
    "shut in": "blockage",
    "charging": "charging",
}


@dataclass(frozen=True)
class Link:
    """A span of the critical path, spent on `work` or waiting for it to begin.

    A vehicle may `fetch` a part or `carry` it, and `stretch` is what it did if it stood still.
    `wait` is the one that an operation prescribes, and `slack` has no cause but the plan's timing.
    """

    start: float
    end: float
    kind: Kind
    work: Work
    stretch: Stretch | None = None


def critical_path(result: Result) -> list[Link]:
    """Links that cover 0 to the makespan without a gap. Of several such chains, this is one."""
    tracer = _Tracer(result)
    last_drops = [trip for trip in result.transports if (trip.job, trip.before) not in tracer.runs]
    every: list[Work] = [*last_drops, *result.operations]
    work: Work | None = max(every, key=tracer.ready, default=None)
    if tracer.ready(work) < result.makespan:  # A job without any work was released last.
        return []
    tracer.rest(work)
    seen = set()
    while work is not None and work not in seen:
        seen.add(work)
        work = tracer.operation(work) if isinstance(work, OperationRun) else tracer.transport(work)
    return sorted(tracer.links, key=lambda link: link.start)


def _end(work: Work | None) -> float:
    if work is None:
        return 0
    return work.end if isinstance(work, OperationRun) else work.dropoff


class _Tracer:
    """Each step adds the links of one piece of work, and gives the work that it waited for."""

    def __init__(self, result: Result) -> None:
        self.links: list[Link] = []
        self.clock = result.scenario.clock
        self.stops, self.days = machine_stops(result), stretches(result)
        self.ready_times = ready_times(result)
        self.runs = {(run.job, run.operation): run for run in result.operations}
        self.inputs: dict[tuple[str, str | None], list[Work]] = defaultdict(list)
        for trip in result.transports:
            self.inputs[trip.job, trip.before].append(trip)
        for job in result.scenario.jobs:
            for step in job.operations:
                self.inputs[job.name, step.name] += [
                    self.runs[job.name, n] for n in step.after if (job.name, n) in self.runs
                ]
        queues: dict[str, list[Work]] = defaultdict(list)
        for run in sorted(result.operations, key=lambda run: (run.start, run.end)):
            queues[run.machine].append(run)
        every: list[Sequence[Work]] = [*queues.values(), *trips_by_vehicle(result).values()]
        self.previous = {later: earlier for queue in every for earlier, later in pairwise(queue)}

    def ready(self, work: Work | None) -> float:
        """When the part of `work` can go on."""
        if isinstance(work, OperationRun):
            return self.ready_times[work.job, work.operation]
        return _end(work)

    def rest(self, work: Work | None) -> Work | None:
        """Add the wait after `work`, for a chain that follows its part."""
        if work is not None:
            self._add(_end(work), self.ready(work), "wait", work)
        return work

    def operation(self, run: OperationRun) -> Work | None:
        self._on_machine(run.start, run.end, "operation", run)
        part = max(self.inputs[run.job, run.operation], key=self.ready, default=None)
        previous = self.previous.get(run)
        ready = self.ready(part) if part else self.ready_times[run.job, None]
        if ready >= (run.setup[1] if run.setup else _end(previous)):
            self._wait_on_machine(ready, run.start, run)
            if part is None:
                self._add(0, ready, "release", run)
            return self.rest(part)
        start = run.start
        if run.setup:
            self._wait_on_machine(run.setup[1], run.start, run)
            self._on_machine(*run.setup, "setup", run)
            start = run.setup[0]
        self._wait_on_machine(_end(previous), start, run)
        return previous

    def transport(self, trip: Transport) -> Work | None:
        self._on_vehicle(trip.pickup, trip.dropoff, "carry", trip)
        maker = None if trip.after is None else self.runs[trip.job, trip.after]
        previous = self.previous.get(trip)
        ready, free = self.ready_times[trip.job, trip.after], _end(previous)
        # A vehicle that had time to stand about was not what held the part.
        standing = (
            each for each in self._standing(trip.vehicle, free, ready) if each.kind != "charging"
        )
        if ready < trip.pickup and not any(standing):
            self._on_vehicle(free, trip.pickup, "fetch", trip)
            return previous
        self._on_vehicle(ready, trip.pickup, "fetch", trip)
        if maker is None:
            self._add(0, ready, "release", trip)
        return self.rest(maker)

    def _on_machine(self, start: float, end: float, kind: Kind, run: OperationRun) -> None:
        """Where a breakdown meets planned downtime, only the rest of it costs anything."""
        (planned, every), time = self.stops[run.machine], self.clock.time
        for first, last in every.within(self.clock.ticks(start), self.clock.ticks(end)):
            self._add(start, time(first), kind, run)
            broken, start = time(first), time(last)
            for stop, resume in planned.within(first, last):
                self._add(broken, time(stop), "breakdown", run)
                broken = time(resume)
                self._add(time(stop), broken, "downtime", run)
            self._add(broken, start, "breakdown", run)
        self._add(start, end, kind, run)

    def _wait_on_machine(self, start: float, end: float, run: OperationRun) -> None:
        """The gap before downtime that the work does not fit into is lost to that downtime."""
        span = (self.clock.ticks(start), self.clock.ticks(end))
        if stops := list(self.stops[run.machine][0].within(*span)):
            resumed = self.clock.time(stops[-1][1])
            self._add(start, resumed, "downtime", run)
            start = resumed
        self._on_machine(start, end, "slack", run)

    def _on_vehicle(self, start: float, end: float, kind: Kind, trip: Transport) -> None:
        for stretch in self._standing(trip.vehicle, start, end):
            self._add(start, stretch.start, kind, trip)
            first, start = max(start, stretch.start), min(end, stretch.end)
            self.links.append(Link(first, start, STANDING[stretch.kind], trip, stretch))
        self._add(start, end, kind, trip)

    def _standing(self, vehicle: str, start: float, end: float) -> list[Stretch]:
        day, found = self.days[vehicle], []
        index = bisect_right(day, start, key=lambda stretch: stretch.end)
        while start < end and index < len(day) and day[index].start < end:
            if day[index].kind in STANDING:
                found.append(day[index])
            index += 1
        return found

    def _add(self, start: float, end: float, kind: Kind, work: Work) -> None:
        if start < end:
            self.links.append(Link(start, end, kind, work))
