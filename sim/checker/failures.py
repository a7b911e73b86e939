"""Nothing uses a failed machine or vehicle, and no work is abandoned or cancelled without cause."""

from __future__ import annotations

import math
from collections.abc import Iterator

from scenarios.disturbances import MachineFailure, VehicleFailure
from sim.checker.evidence import Evidence, Violation, title


def violations(evidence: Evidence) -> Iterator[Violation]:
    for event in evidence.scenario.disturbances.events if evidence.result.recovery else ():
        if isinstance(event, MachineFailure):
            yield from _machine(evidence, event)
        elif isinstance(event, VehicleFailure):
            yield from _vehicle(evidence, event)
    yield from _abandoned(evidence)
    yield from _cancelled(evidence)


def _machine(evidence: Evidence, event: MachineFailure) -> Iterator[Violation]:
    """The machine's log holds it to a stop for a while, whether or not the result lists that."""
    if event.end is not None:
        return
    lost = evidence.ticks(event.start)
    for run in (*evidence.result.operations, *evidence.result.abandoned):
        begun = evidence.ticks(run.start) >= lost and run not in evidence.result.abandoned
        if run.machine == event.machine and (begun or evidence.ticks(run.end) > lost):
            message = f"{title(run)} runs until {run.end}, but the machine is lost at {event.start}"
            yield evidence.violation("failure", lost, f"machine {run.machine}", message)


def _vehicle(evidence: Evidence, event: VehicleFailure) -> Iterator[Violation]:
    start = evidence.ticks(event.start)
    end = math.inf if event.end is None else evidence.ticks(event.end)
    for trip in evidence.result.transports:
        if trip.vehicle == event.vehicle and start <= evidence.ticks(trip.pickup) < end:
            message = f"it picks {trip.job} up, though it failed at {event.start}"
            yield Violation("failure", trip.pickup, f"vehicle {trip.vehicle}", message)


def _abandoned(evidence: Evidence) -> Iterator[Violation]:
    for run in evidence.result.abandoned:
        step, again = evidence.steps.get((run.job, run.operation)), None
        if step is None or run.machine not in step.machines:
            fault = "is not in the scenario for this machine"
        elif not evidence.may_change_course:
            fault = "has no cause in an undisturbed run"
        elif run.start != run.end and not evidence.is_lost_at(run.machine, run.end):
            fault = f"ends at {run.end}, when the machine is not lost"
        elif run.start != run.end and (again := evidence.runs.get((run.job, run.operation))):
            if evidence.ticks(again.start) >= evidence.ticks(run.end):
                continue
            fault = f"lasts until {run.end}, but the operation starts again at {again.start}"
        else:
            continue
        message = f"the abandoned attempt at {title(run)} {fault}"
        yield Violation("abandoned", run.start, f"machine {run.machine}", message)


def _cancelled(evidence: Evidence) -> Iterator[Violation]:
    starts = [(run.job, run.start) for run in evidence.result.operations]
    for job, start in [*starts, *((trip.job, trip.pickup) for trip in evidence.result.transports)]:
        time = evidence.cancelled.get(job)
        if time is not None and evidence.ticks(start) >= evidence.ticks(time):
            message = f"work begins, though the job was cancelled at {time}"
            yield Violation("cancelled", start, f"job {job}", message)
