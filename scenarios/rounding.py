"""Typed times that are finer than the default tick, moved onto it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from layouts.layout import Layout, TravelMatrix
from scenarios.clock import FINEST_TYPED
from scenarios.data import ScenarioData
from scenarios.disturbances import Disturbances
from scenarios.elements import Fleet, Job, Machine, VehicleType
from scenarios.typed_times import typed_times
from shopweave_base.errors import shown

Name = TypeVar("Name")
Round = Callable[[float], float]


def rounding_note(scenario: ScenarioData) -> str | None:
    """What rounding would change, if anything."""
    clock = scenario.clock
    if clock.step > FINEST_TYPED:
        return None
    off = {time for time in {time for time, _, _ in typed_times(scenario)} if not clock.holds(time)}
    if not off:
        return None
    time, _, words = next(typed for typed in typed_times(scenario) if typed[0] in off)
    tick = f"{clock.time(1):g} {shown(scenario.time_unit)}".strip()
    return (
        f"times are rounded to ticks of {tick}, the first being {''.join(map(shown, words))}, "
        f"{time:.10g}. For more precision, use a smaller time_unit."
    )


def rounded_fields(scenario: ScenarioData) -> dict[str, Any]:
    """The fields that hold times, with each on its nearest tick. None shrinks to nothing."""
    clock = scenario.clock

    def tick(time: float) -> float:
        return clock.time(clock.ticks(time) or int(time > 0))

    return {
        "jobs": tuple(_job(job, tick) for job in scenario.jobs),
        "machines": tuple(_machine(machine, tick) for machine in scenario.machines),
        "layout": scenario.layout and _layout(scenario.layout, tick),
        "fleet": _fleet(scenario.fleet, tick),
        "disturbances": _disturbances(scenario.disturbances, tick),
    }


def _each(times: Mapping[Name, float], tick: Round) -> dict[Name, float]:
    return {name: tick(time) for name, time in times.items()}


def _job(job: Job, tick: Round) -> Job:
    operations = tuple(
        replace(s, machines=_each(s.machines, tick), setup=_each(s.setup, tick), wait=tick(s.wait))
        for s in job.operations
    )
    due = job.due and tick(job.due)
    return replace(job, operations=operations, release=tick(job.release), due=due)


def _machine(machine: Machine, tick: Round) -> Machine:
    downtime = tuple((tick(start), tick(end)) for start, end in machine.downtime)
    return replace(machine, setups=_each(machine.setups, tick), downtime=downtime)


def _fleet(fleet: Fleet, tick: Round) -> Fleet:
    def times(owner: Fleet | VehicleType) -> dict[str, Any]:
        typed = {"handling_time": owner.handling_time, "clearance": owner.clearance}
        return {name: time and tick(time) for name, time in typed.items()}

    types = tuple(replace(kind, **times(kind)) for kind in fleet.types)
    return replace(fleet, types=types, **times(fleet))


def _layout(layout: Layout | TravelMatrix, tick: Round) -> Layout | TravelMatrix:
    if isinstance(layout, TravelMatrix):
        return replace(layout, times=tuple(tuple(map(tick, row)) for row in layout.times))
    lanes = tuple(replace(lane, time=lane.time and tick(lane.time)) for lane in layout.lanes)
    return replace(layout, lanes=lanes)


def _disturbances(disturbances: Disturbances, tick: Round) -> Disturbances:
    random: dict[str, Any] = {
        name: replace(source, duration=(tick(source.duration[0]), tick(source.duration[1])))
        for name, source in (
            ("blockages", disturbances.blockages),
            ("breakdowns", disturbances.breakdowns),
        )
        if source
    }
    events = tuple(
        replace(event, start=tick(event.start))
        if event.end is None
        else replace(event, start=tick(event.start), end=tick(event.end))
        for event in disturbances.events
    )
    return replace(disturbances, events=events, **random)
