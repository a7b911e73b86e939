"""What each machine is doing at a moment, and how far each job has come."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from sim import analysis
from sim.result.model import AbandonedRun, OperationRun, Result
from visualizer.gantt import Stop, stop_spans
from visualizer.replay.spans import Spans

Activity = Literal["idle", "working", "setup"] | Stop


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
        stops: Iterable[tuple[float, float, Stop]],
        waiting: Iterable[tuple[float, float, str]],
        finished: Iterable[tuple[float, float, str]],
    ) -> None:
        spans = [(run.start, run.end, run) for run in operations]
        self.operations = Spans(span for span in spans if not isinstance(span[2], AbandonedRun))
        self.abandoned = Spans(span for span in spans if isinstance(span[2], AbandonedRun))
        self.setups = Spans((*run.setup, run) for run in operations if run.setup)
        self.stops = Spans(stops)
        self._waiting = Spans(waiting)
        self._finished = Spans(finished)

    def at(self, time: float) -> MachineState:
        """The machine's state at `time`."""
        activity: Activity = "idle"
        progress = 0.0
        if run := self.operations.latest(time) or self.abandoned.latest(time):
            activity, progress = "working", self._progress(run.start, run.end, time)
        elif (run := self.setups.latest(time)) and run.setup:
            activity, progress = "setup", self._progress(*run.setup, time)
        if stops := self.stops.at(time):
            activity = "broken" if "broken" in stops else stops[0]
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
    for run in (*result.operations, *result.abandoned):
        operations[run.machine].append(run)
    stops, parts = stop_spans(result), analysis.buffers(result)
    return {name: MachineLog(operations[name], stops[name], *parts[name]) for name in stops}


@dataclass(frozen=True)
class JobLog:
    """One job through a run: each (start, end) of its work, and when it was `done`."""

    release: float
    due: float | None
    done: float
    work: list[tuple[float, float]]

    def progress(self, time: float) -> float:
        """The share of the job's processing that lies before `time`."""
        total = sum(end - start for start, end in self.work)
        past = sum(min(time, end) - start for start, end in self.work if start < time)
        return past / total if total else float(time >= self.done)

    def is_late(self, time: float) -> bool:
        """Whether the job has missed its due date by `time`."""
        return self.due is not None and min(time, self.done) > self.due


def job_logs(result: Result) -> dict[str, JobLog]:
    """A log for each job, in the scenario's order."""
    clock, stops = result.scenario.clock, analysis.machine_stops(result)
    work = defaultdict(list)
    for run in result.operations:
        for start, end in stops[run.machine][1].gaps(clock.ticks(run.start), clock.ticks(run.end)):
            work[run.job].append((clock.time(start), clock.time(end)))
    return {
        job.name: JobLog(job.release, job.due, job.completion, work[job.name])
        for job in analysis.job_ends(result)
    }
