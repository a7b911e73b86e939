"""The makespan and tardiness that a result claims are those of its rows."""

from __future__ import annotations

import math
from collections.abc import Iterator

from scenarios.clock import exact
from sim.checker.evidence import Evidence, Violation


def violations(evidence: Evidence) -> Iterator[Violation]:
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
