"""The fields of a scenario and what follows from them, before anything is checked."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from layouts.layout import LOAD, UNLOAD, Lane, Layout, TravelMatrix
from layouts.parking import Parking, choose_parking
from scenarios.clock import SECONDS, Clock, exact
from scenarios.disturbances import Disturbances
from scenarios.elements import Fleet, Genetics, Job, Machine
from shopweave_base.errors import Key

Objective = Literal["makespan", "tardiness"]
# A time, its key, and the words that name it, which are joined only for an error.
Typed = tuple[float, Key, tuple[object, ...]]


@dataclass(frozen=True)
class ScenarioData:
    """What validation reads. All other code takes a `Scenario`, which has passed it."""

    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    layout: Layout | TravelMatrix | None = None
    fleet: Fleet = field(default_factory=Fleet)
    disturbances: Disturbances = field(default_factory=Disturbances)
    objective: Objective = "makespan"
    genetics: Genetics = field(default_factory=Genetics)
    name: str = "shop"
    time_unit: str = ""
    time_step: float | None = None

    @cached_property
    def clock(self) -> Clock:
        """The tick: `time_step`, or the coarsest default that holds every typed time."""
        if self.time_step is not None:
            return Clock(exact(self.time_step))
        return Clock.holding(time for time, _, _ in typed_times(self))

    @cached_property
    def vehicles(self) -> tuple[str, ...]:
        """The vehicles' names; a shop without a layout has none."""
        count = 0 if self.layout is None else self.fleet.vehicles
        return tuple(f"AGV{number + 1}" for number in range(count))

    @cached_property
    def used_stations(self) -> tuple[str, ...]:
        """The stations that a part may visit, load first."""
        if self.layout is None:
            return ()
        used = {name for job in self.jobs for step in job.operations for name in step.machines}
        machines = [machine.name for machine in self.machines if machine.name in used]
        unload = [UNLOAD] if UNLOAD in self.layout.stations else []
        return tuple(dict.fromkeys([LOAD, *machines, *unload]))

    @cached_property
    def parking(self) -> Parking:
        """Where each vehicle starts and rests. On a matrix, vehicles stay where they drop."""
        count = len(self.vehicles)
        if isinstance(self.layout, Layout):
            return choose_parking(self.layout, self.used_stations, count, self.fleet.start)
        default = (self.layout.stations[LOAD],) * count if self.layout else ()
        return Parking(self.fleet.start or default, (None,) * count, ())

    @cached_property
    def clearance_ticks(self) -> int:
        """Ticks between two vehicles at a node: at least one, as a stay includes its ends."""
        return max(1, self.clock.ticks(self.fleet.clearance or 0))

    @cached_property
    def drive_ticks(self) -> Mapping[tuple[str, str], int]:
        """Ticks from node to node, for every direction that can be driven in one go."""
        if isinstance(self.layout, TravelMatrix):
            return {
                (source, target): self.clock.ticks(time)
                for source, row in zip(self.layout.nodes, self.layout.times, strict=True)
                for target, time in zip(self.layout.nodes, row, strict=True)
                if source != target
            }
        drives: dict[tuple[str, str], int] = {}
        for lane in self.layout.lanes if self.layout else ():
            ticks = max(1, math.ceil(self.exact_ticks(lane)))
            for way in lane.ways:
                drives[way] = min(ticks, drives.get(way, ticks))
        return drives

    def exact_ticks(self, lane: Lane) -> Fraction:
        """The ticks that a lane takes, before a time from length and speed is rounded up."""
        if lane.time is not None:
            return Fraction(self.clock.ticks(lane.time))
        speed = min(limit for limit in (self.fleet.speed, lane.max_speed) if limit is not None)
        return exact(lane.length or 0) / exact(speed) / SECONDS[self.time_unit] / self.clock.step


def typed_times(scenario: ScenarioData) -> Iterator[Typed]:
    yield from _work_times(scenario)
    layout, fleet, disturbances = scenario.layout, scenario.fleet, scenario.disturbances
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
    for index, event in enumerate(disturbances.events):
        for time in (event.start, event.end):
            yield time, ("disturbances", "events", index), ("event ", index + 1, ": a time")
    for name, source in (
        ("blockages", disturbances.blockages),
        ("breakdowns", disturbances.breakdowns),
    ):
        for time in source.duration if source else ():
            yield time, ("disturbances", name, "duration"), (name, ": duration")


def _work_times(scenario: ScenarioData) -> Iterator[Typed]:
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
