"""Between which stations each part travels, and when it is ready to go on."""

from __future__ import annotations

from collections import defaultdict

from sim.analysis.cache import once_per_result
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
    scenario = result.scenario
    nodes = scenario.layout.stations if scenario.layout else {}
    # A part that is carried on was first left at another machine than its operation's.
    fallback = {nodes.get(machine.name): machine.name for machine in reversed(scenario.machines)}
    machines = defaultdict(list)
    for run in (*result.operations, *result.abandoned):
        machines[run.job, run.operation].append(run.machine)
    ends = {job.name: scenario.ends(job) for job in scenario.jobs}

    def station(trip: Transport, node: str, step: str | None, end: str | None) -> str:
        names = [end or ""] if step is None else machines[trip.job, step]
        names = names + machines[trip.job, trip.before or ""]
        return next((name for name in names if nodes.get(name) == node), fallback.get(node, node))

    return {
        trip: (
            station(trip, trip.source, trip.after, ends[trip.job][0]),
            station(trip, trip.target, trip.before, ends[trip.job][1]),
        )
        for trip in result.transports
    }
