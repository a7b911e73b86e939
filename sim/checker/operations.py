"""Every operation runs once, on one of its machines, after its release and its predecessors."""

from __future__ import annotations

from collections.abc import Iterator

from sim.checker.evidence import Evidence, Violation, title
from sim.result.model import OperationRun


def violations(evidence: Evidence) -> Iterator[Violation]:
    seen = set()
    for run in evidence.result.operations:
        key = (run.job, run.operation)
        if key not in evidence.steps:
            faults = [("operation", "is not in the scenario")]
        elif key in seen:
            faults = [("operation", "runs a second time")]
        else:
            faults = list(_faults(evidence, run))
        seen.add(key)
        start, place = evidence.ticks(run.start), f"machine {run.machine}"
        for rule, fault in faults:
            yield evidence.violation(rule, start, place, f"{title(run)} {fault}")
    for job, operation in evidence.steps:
        if (job, operation) not in seen and job not in evidence.cancelled:
            message = f"{job}/{operation} never runs"
            yield Violation("operation", evidence.jobs[job].release, f"job {job}", message)


def _faults(evidence: Evidence, run: OperationRun) -> Iterator[tuple[str, str]]:
    step, release = evidence.steps[run.job, run.operation], evidence.jobs[run.job].release
    start = evidence.ticks(run.start)
    if run.machine not in step.machines:
        yield "machine", f"cannot run here, only on {', '.join(step.machines)}"
    if start < evidence.ticks(release):
        yield "release", f"starts before its job's release at {release}"
    for name in step.after:
        earlier = evidence.runs.get((run.job, name))
        if earlier is None and run.job in evidence.cancelled:
            yield "precedence", f"starts, but {name} never runs"
        if earlier and (fault := evidence.too_early(start, earlier)):
            yield fault[0], f"starts {fault[1]}"
