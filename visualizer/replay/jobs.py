"""How far each job has come at a moment."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from sim.analysis import job_ends, machine_stops
from sim.result.model import Result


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
    clock, stops = result.scenario.clock, machine_stops(result)
    work = defaultdict(list)
    for run in result.operations:
        for start, end in stops[run.machine][1].gaps(clock.ticks(run.start), clock.ticks(run.end)):
            work[run.job].append((clock.time(start), clock.time(end)))
    return {
        job.name: JobLog(job.release, job.due, job.completion, work[job.name])
        for job in job_ends(result)
    }
