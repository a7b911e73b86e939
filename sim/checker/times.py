"""Every time is a whole number of ticks, and the makespan and tardiness are those of the rows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache

from scenarios.clock import exact
from sim.checker.evidence import LATEST_TIME, Evidence, Violation, lane_place, title
from sim.result.model import Result


def time_violations(evidence: Evidence) -> Iterator[Violation]:
    per_unit = float(1 / evidence.clock.step)

    @cache
    def fault(time: float | None) -> tuple[float, str] | None:
        if time is None:
            return None
        if not 0 <= time < LATEST_TIME:
            return 0, f"has the impossible time {time}"
        # Another program's sum, such as 0.1 + 0.2, may be off in its last digits.
        if math.isclose(time * per_unit, evidence.ticks(time), rel_tol=1e-14, abs_tol=1e-6):
            return None
        return time, f"has the time {time}, between ticks of {evidence.time(1)}"

    for place, subject, times in _rows(evidence.result):
        if any(map(fault, times)):
            for when, words in filter(None, map(fault, dict.fromkeys(times))):
                yield Violation("time", when, place, f"{subject} {words}")


def _rows(result: Result) -> Iterator[tuple[str, str, tuple[float | None, ...]]]:
    yield "shop", "the makespan", (result.makespan,)
    for run in (*result.operations, *result.abandoned):
        times = (run.start, run.end, run.work, *(run.setup or ()))
        yield f"machine {run.machine}", title(run), times
    for trip in result.transports:
        yield f"vehicle {trip.vehicle}", f"a transport of {trip.job}", (trip.pickup, trip.dropoff)
    for vehicle in result.vehicles:
        for visit in vehicle.route:
            yield f"node {visit.node}", vehicle.name, (visit.arrive, visit.depart)
        for charge in vehicle.charges or ():
            yield f"node {charge.node}", f"a charge of {vehicle.name}", (charge.start, charge.end)
    for blockage in result.blockages:
        yield lane_place(blockage.lane), "a blockage", (blockage.start, blockage.end)
    for breakdown in result.breakdowns:
        yield f"machine {breakdown.machine}", "a breakdown", (breakdown.start, breakdown.end)


def total_violations(evidence: Evidence) -> Iterator[Violation]:
    result = evidence.result
    ends = [(run.job, evidence.ready(run)) for run in result.operations]
    ends += [
        (t.job, evidence.ticks(t.dropoff))
        for t in result.transports
        if t.before is None or t.job in evidence.cancelled
    ]
    # A part that is only carried may be where it belongs from the start.
    carried = [
        job for job in evidence.jobs.values() if result.scenario.layout and not job.operations
    ]
    ends += [(job.name, evidence.ticks(job.release)) for job in carried]
    completions: dict[str, int] = {}
    for job, end in ends:
        completions[job] = max(completions.get(job, 0), end)
    makespan = max(completions.values(), default=0)
    if evidence.ticks(result.makespan) != makespan:
        message = f"the makespan is {evidence.time(makespan)}, not {result.makespan} as claimed"
        yield evidence.violation("makespan", makespan, "shop", message)
    delays = [
        exact(job.weight) * max(0, completions.get(job.name, 0) - evidence.ticks(job.due))
        for job in evidence.scenario.jobs
        if job.due is not None
    ]
    claimed, true = result.tardiness, float(sum(delays) * evidence.clock.step)
    if (claimed is None) == bool(delays) or not math.isclose(
        claimed or 0, true, rel_tol=1e-14, abs_tol=evidence.clock.step / 10**6
    ):
        truth = f"it is {true:.15g}" if delays else "no job has a due date"
        claim = "no tardiness" if claimed is None else f"a tardiness of {result.tardiness}"
        message = f"the result claims {claim}, but {truth}"
        yield evidence.violation("tardiness", makespan, "shop", message)
