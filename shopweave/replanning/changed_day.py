"""The day as it stands at a replan: the old result's rows, in the scenario as it has become."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real

from scenarios.disturbances import Disturbances, Event, MachineFailure
from scenarios.scenario import Objective
from scenarios.variants.changes import Changes, axis_of, with_jobs
from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, shown
from sim import analysis
from sim.result.model import Replan, Result


def read_moment(at: object, old: Result) -> float:
    """The first tick from `at` on, before which the same things have begun."""
    clock = old.scenario.clock
    try:
        time = axis_of(old.scenario).point(at, past=True) if isinstance(at, str) else at
    except InputError as error:
        raise InputError(f"at: {error}") from None
    if isinstance(time, bool) or not isinstance(time, Real) or not 0 <= float(time) < limits.NUMBER:
        raise InputError(f"at must be a time from the start on, as 240 or 12:00, not {at!r}.")
    now = float(time)
    now = clock.time(clock.ticks(now) if clock.holds(now) else math.ceil(now / clock.step))
    if old.replans and now < (last := old.replans[-1].time):
        cause = f"this result was replanned later, at {old.scenario.axis.moment(last) or last}."
        raise InputError(
            f"{cause} To change something sooner, replan the result that it came from."
        )
    return now


def changed_day(old: Result, now: float, changes: Changes, objective: Objective | None) -> Result:
    """Its last replan is the new one. Only its rows that began before `now` mean anything."""
    begun, cancel = _begun_jobs(old, now), _cancellable(old, now, changes.cancel)
    stopped = {*cancel, *old.cancelled}
    jobs = tuple(
        replace(job, due=None if job.name in stopped else changes.due.get(job.name, job.due))
        for job in old.scenario.jobs
        if job.name in begun or job.name not in cancel
    ) + tuple(replace(job, due=changes.due.get(job.name, job.due)) for job in changes.jobs)
    if not jobs:
        raise InputError("every job is cancelled before it begins, so there is nothing to plan.")
    events = (*_events(old, now), *changes.events)
    scenario = with_jobs(replace(old.scenario, objective="makespan"), jobs)
    aim = objective or old.scenario.objective
    if not objective and aim == "tardiness" and all(job.due is None for job in jobs):
        aim = "makespan"  # The last job with a due date was cancelled.
    scenario = replace(scenario, disturbances=Disturbances(events=events), objective=aim)
    if scenario.clock.step > old.scenario.clock.step:
        scenario = replace(scenario, time_step=old.scenario.clock.time(1))
    replan = Replan(
        now,
        old.makespan,
        added=tuple(job.name for job in changes.jobs),
        cancelled=cancel,
        known_events=len(events),
        noise=old.scenario.disturbances.noise if old.recovery else 0,
    )
    return replace(old, scenario=scenario, replans=(*old.replans, replan))


def _begun_jobs(old: Result, now: float) -> set[str]:
    runs = (*old.operations, *old.abandoned)
    begun = {run.job for run in runs if (run.setup[0] if run.setup else run.start) < now}
    return begun | {trip.job for trip in old.transports if trip.pickup < now}


def _cancellable(old: Result, now: float, names: tuple[str, ...]) -> tuple[str, ...]:
    done = {job.name for job in analysis.job_ends(old) if job.completion < now} | {*old.cancelled}
    for name in (name for name in names if name in done):
        note = f"job {shown(name)} has no work left, so there is nothing to cancel."
        warnings.warn(note, InputWarning, stacklevel=2)
    return tuple(name for name in names if name not in done)


def _events(old: Result, now: float) -> Iterator[Event]:
    """The scripted events, and the random outages that had begun, which are now facts too."""
    scripted = old.scenario.disturbances.events
    if old.recovery is None:  # The run met none of them, so they count from now on.
        ahead = (event for event in scripted if event.end is None or event.end > now)
        yield from (replace(event, start=max(event.start, now)) for event in ahead)
        return
    yield from scripted
    yield from (each for each in old.blockages if each.start < now and each not in scripted)
    for each in old.breakdowns:
        failure = MachineFailure(each.machine, each.start, each.end)
        if each.start < now and not {failure, replace(failure, end=None)} & {*scripted}:
            yield failure
