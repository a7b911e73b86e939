"""What each machine is doing at a moment, and which parts wait for it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from sim.result.model import OperationRun, Result
from visualizer.replay.spans import Spans

Activity = Literal["idle", "working", "setup", "downtime", "broken"]


@dataclass(frozen=True)
class MachineState:
    """A stopped machine keeps the `operation` that was interrupted, and its `progress`."""

    activity: Activity
    operation: OperationRun | None
    progress: float
    waiting: list[str]
    finished: list[str]


class MachineLog:
    """One machine through a run. Parts are named by their jobs."""

    def __init__(
        self,
        operations: list[OperationRun],
        stops: list[tuple[float, float, Activity]],
        waiting: list[tuple[float, float, str]],
        finished: list[tuple[float, float, str]],
    ) -> None:
        self.operations = Spans((run.start, run.end, run) for run in operations)
        self.setups = Spans((*run.setup, run) for run in operations if run.setup)
        self.stops = Spans(stops)
        self._waiting = Spans(waiting)
        self._finished = Spans(finished)

    def at(self, time: float) -> MachineState:
        """The machine's state at `time`."""
        activity: Activity = "idle"
        progress = 0.0
        if run := self.operations.latest(time):
            activity, progress = "working", self._progress(run.start, run.end, time)
        elif (run := self.setups.latest(time)) and run.setup:
            activity, progress = "setup", self._progress(*run.setup, time)
        if stops := self.stops.at(time):
            activity = "broken" if "broken" in stops else "downtime"
        return MachineState(
            activity, run, progress, self._waiting.at(time), self._finished.at(time)
        )

    def _progress(self, start: float, end: float, time: float) -> float:
        return self._running_time(start, time) / (self._running_time(start, end) or 1)

    def _running_time(self, start: float, end: float) -> float:
        running, reached = end - start, start
        for index in self.stops.indices(start, end):
            stop_end = min(end, self.stops.ends[index])
            running -= max(0, stop_end - max(reached, self.stops.starts[index]))
            reached = max(reached, stop_end)
        return float(running)


def machine_logs(result: Result) -> dict[str, MachineLog]:
    """A log for each machine, in the scenario's order."""
    operations = defaultdict(list)
    for run in result.operations:
        operations[run.machine].append(run)
    stops: dict[str, list[tuple[float, float, Activity]]] = {
        machine.name: [(start, end, "downtime") for start, end in machine.downtime]
        for machine in result.scenario.machines
    }
    for breakdown in result.breakdowns:
        stops[breakdown.machine].append((breakdown.start, breakdown.end, "broken"))
    waiting, finished = _buffers(result)
    return {
        name: MachineLog(operations[name], stops[name], waiting[name], finished[name])
        for name in stops
    }


Buffers = dict[str, list[tuple[float, float, str]]]


def _buffers(result: Result) -> tuple[Buffers, Buffers]:
    """When each part lies before its machine, and when behind it until it is fetched."""
    runs = {(run.job, run.operation): run for run in result.operations}
    trips = {(trip.job, trip.after, trip.before): trip for trip in result.transports}
    waiting: Buffers = defaultdict(list)
    finished: Buffers = defaultdict(list)
    for job in result.scenario.jobs:
        for operation in job.operations:
            run = runs[job.name, operation.name]
            for earlier in operation.after or (None,):
                ready = job.release if earlier is None else runs[job.name, earlier].end
                trip = trips.get((job.name, earlier, operation.name))
                waiting[run.machine].append((trip.dropoff if trip else ready, run.start, job.name))
    for trip in result.transports:
        if trip.after is not None:
            run = runs[trip.job, trip.after]
            finished[run.machine].append((run.end, trip.pickup, trip.job))
    return waiting, finished
