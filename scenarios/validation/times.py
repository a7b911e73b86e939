"""Every typed time: in range, a whole number of ticks, and together within the horizon."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from layouts.layout import TravelMatrix
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, shown
from shopweave_base.values import check_number

if TYPE_CHECKING:
    from scenarios.scenario import Scenario

# A time, its key, and the words that name it, which are joined only for an error.
Typed = tuple[float, Key, tuple[object, ...]]


def typed_times(scenario: Scenario) -> Iterator[Typed]:
    yield from _work_times(scenario)
    layout, fleet, trouble = scenario.layout, scenario.fleet, scenario.disturbances
    if layout is not None:
        yield fleet.handling_time, ("fleet", "handling_time"), ("fleet: handling_time",)
        yield fleet.clearance or 0, ("fleet", "clearance"), ("fleet: clearance",)
    if isinstance(layout, TravelMatrix):
        for node, row in zip(layout.nodes, layout.times, strict=True):
            for time in row:
                yield time, ("layout", "travel_times", node), ("a travel time from ", node)
    elif layout is not None:
        for index, lane in enumerate(layout.lanes):
            words = ("lane from ", lane.source, " to ", lane.target, ": time")
            yield lane.time or 0, ("layout", "lanes", index), words
    for index, event in enumerate(trouble.events):
        for time in (event.start, event.end):
            yield time, ("disturbances", "events", index), ("event ", index + 1, ": a time")
    for name, source in (("blockages", trouble.blockages), ("breakdowns", trouble.breakdowns)):
        for time in source.duration if source else ():
            yield time, ("disturbances", name, "duration"), (name, ": duration")


def _work_times(scenario: Scenario) -> Iterator[Typed]:
    for job in scenario.jobs:
        yield job.release, ("jobs", job.name, "release"), ("job ", job.name, ": release")
        yield job.due or 0, ("jobs", job.name, "due"), ("job ", job.name, ": due")
        for index, step in enumerate(job.operations):
            for name, time in step.machines.items():
                key = ("jobs", job.name, "operations", index, "machines", name)
                yield (
                    time,
                    key,
                    ("job ", job.name, ", operation ", step.name, ": the time on ", name),
                )
    for machine in scenario.machines:
        name = machine.name
        for (before, following), time in machine.setups.items():
            place = ("first_setup",) if before is None else ("setups", before)
            words = ("machine ", name, ": the setup for ", following)
            yield time, ("machines", name, *place, following), words
        for index, span in enumerate(machine.downtime):
            for time in span:
                yield time, ("machines", name, "downtime", index), ("machine ", name, ": downtime")


def check_times(scenario: Scenario) -> None:
    if scenario.time_step is not None:
        step = scenario.time_step
        check_number(step, "time_step", ("time_step",), above=0, least=limits.FINEST_STEP)
    distinct: dict[float, tuple[Key, str]] = {}
    for time, key, words in typed_times(scenario):
        if type(time) not in (int, float) or time not in distinct:
            what = "".join(map(shown, words))
            check_number(time, what, key)
            distinct[time] = key, what
    for machine in scenario.machines:
        for index, (start, end) in enumerate(machine.downtime):
            what = f"machine {shown(machine.name)}: the end of a downtime"
            check_number(end, what, ("machines", machine.name, "downtime", index), above=start)
    step = scenario.clock.time(1)
    for time, (key, what) in distinct.items():
        if not scenario.clock.holds(time):
            cause = f"{what} is {time}, which is not a whole number of ticks of {step}."
            raise InputError(f"{cause} Round it, or set a time_step that holds it.", key)
    _check_horizon(scenario, max(distinct), distinct[max(distinct)][0])


def _check_horizon(scenario: Scenario, longest: float, key: Key) -> None:
    """A generous bound on any plan, so that sums of ticks stay far from overflowing."""
    steps = [step for job in scenario.jobs for step in job.operations]
    tasks = 3 * len(steps) + sum(len(step.after) for step in steps)
    setup = max((time for m in scenario.machines for time in m.setups.values()), default=0)
    work = sum(max(step.machines.values()) + setup for step in steps)
    drives = scenario.drive_ticks.values()
    tour = sum(drives) if not isinstance(scenario.layout, TravelMatrix) else 0
    driving = tour + tasks * max(drives, default=0)
    stops = scenario.clock.ticks(2 * scenario.fleet.handling_time) + scenario.clearance_ticks
    ticks = scenario.clock.ticks(longest + work) + tasks * stops + driving
    if ticks > limits.HORIZON_TICKS:
        raise InputError(
            f"the times add up to {Decimal(ticks):.1e} ticks, and the limit of the horizon is "
            f"{limits.HORIZON_TICKS:.1e}. Check the longest times, or set a coarser time_step.",
            ("layout",) if 2 * driving > ticks else key,
        )
