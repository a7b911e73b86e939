"""The makespan and tardiness that a result claims are those of its rows."""

from __future__ import annotations

from collections.abc import Iterator

from sim.checker.evidence import Evidence, Violation


def violations(evidence: Evidence) -> Iterator[Violation]:
    result = evidence.result
    ends = [(run.job, run.end) for run in result.operations]
    ends += [(trip.job, trip.dropoff) for trip in result.transports if trip.before is None]
    completions: dict[str, int] = {}
    for job, end in ends:
        completions[job] = max(completions.get(job, 0), evidence.ticks(end))
    makespan = max(completions.values(), default=0)
    if evidence.ticks(result.makespan) != makespan:
        message = f"the makespan is {evidence.time(makespan)}, not {result.makespan} as claimed"
        yield evidence.violation("makespan", makespan, "shop", message)
    delays = [
        max(0, completions.get(job.name, 0) - evidence.ticks(job.due))
        for job in evidence.scenario.jobs
        if job.due is not None
    ]
    claimed = None if result.tardiness is None else evidence.ticks(result.tardiness)
    if claimed != (sum(delays) if delays else None):
        truth = f"it is {evidence.time(sum(delays))}" if delays else "no job has a due date"
        claim = "no tardiness" if claimed is None else f"a tardiness of {result.tardiness}"
        message = f"the result claims {claim}, but {truth}"
        yield evidence.violation("tardiness", makespan, "shop", message)
