"""Between which stations each part travels, and when it is ready to go on."""

from __future__ import annotations

from sim.analysis.caching import once_per_result
from sim.result.model import Result, Transport


@once_per_result
def ready_times(result: Result) -> dict[tuple[str, str | None], float]:
    """By job and operation: its end and `wait`. For no operation, it is the job's release."""
    clock, jobs = result.scenario.clock, result.scenario.jobs
    waits = {(job.name, step.name): step.wait for job in jobs for step in job.operations}
    ready: dict[tuple[str, str | None], float] = {(job.name, None): job.release for job in jobs}
    for run in result.operations:
        step = (run.job, run.operation)
        ready[step] = clock.time(clock.ticks(run.end) + clock.ticks(waits[step]))
    return ready


@once_per_result
def trip_stations(result: Result) -> dict[Transport, tuple[str, str]]:
    """The machine or station at which each transport begins, and that at which it ends."""
    places: dict[tuple[str, str | None], tuple[str, str]] = {
        (run.job, run.operation): (run.machine, run.machine) for run in result.operations
    }
    for job in result.scenario.jobs:
        origin, destination = result.scenario.ends(job)
        places[job.name, None] = (origin, destination or "")
    return {
        trip: (places[trip.job, trip.after][0], places[trip.job, trip.before][1])
        for trip in result.transports
    }
