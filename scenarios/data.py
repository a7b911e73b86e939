"""The fields of a scenario and what follows from them, before anything is checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from layouts.layout import LOAD, UNLOAD, Lane, LaneKey, Layout, TravelMatrix, Zone
from layouts.parking import Parking
from scenarios.calendars import HoursOff, Span, merged, weekly_stops
from scenarios.clock import Clock, exact
from scenarios.disturbances import Disturbances
from scenarios.elements import Fleet, Genetics, Job, Machine, Objective, VehicleType
from scenarios.fleet.parking import park_fleet
from scenarios.fleet.specs import (
    VehicleSpec,
    build_spec,
    energy_scale,
    lane_capacities,
    measured_times,
    slowed_times,
    unrounded_ticks,
)
from scenarios.time_fields import typed_times
from shopweave_base.times import SECONDS, TimeAxis, seconds_into_day
from shopweave_base.values import fraction

if TYPE_CHECKING:
    from layouts.floor_graph import FloorGraph
    from scenarios.fleet.reach import Reach


class Source(NamedTuple):
    """The YAML that a scenario was loaded from. Only it still has the lots, counts and units."""

    text: str
    path: Path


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
    start: datetime | None = None
    source: Source | None = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def axis(self) -> TimeAxis:
        """Converts between the scenario's numbers and clock times."""
        return TimeAxis(self.time_unit, self.start)

    @cached_property
    def clock(self) -> Clock:
        """The tick: `time_step`, or the coarsest that is true to typed times and to lanes."""
        if self.time_step is not None:
            return Clock(fraction(self.time_step))
        return self.typed_clock.refined_for(measured_times(self.layout, self.types, self.time_unit))

    @cached_property
    def typed_clock(self) -> Clock:
        """The default tick, were it not for lanes with lengths."""
        slowed = slowed_times(self.layout, self.types)
        return Clock.holding(self.stated_times | self.calendar_times | slowed)

    @cached_property
    def stated_times(self) -> set[float]:
        return {time for time, _, _ in typed_times(self)}

    @cached_property
    def vehicles(self) -> tuple[str, ...]:
        """The vehicles' names; a shop without a layout has none."""
        count = 0 if self.layout is None else self.fleet.vehicles
        return tuple(f"AGV{number + 1}" for number in range(count))

    @cached_property
    def used_stations(self) -> tuple[str, ...]:
        """The stations that a part may visit. Vehicles gather near the first: load, if any."""
        if self.layout is None:
            return ()
        used = {name for job in self.jobs for step in job.operations for name in step.machines}
        machines = [machine.name for machine in self.machines if machine.name in used]
        load = [LOAD] if LOAD in self.layout.stations else []
        origins, destinations = zip(*map(self.ends, self.jobs), strict=True)
        return tuple(dict.fromkeys(filter(None, [*load, *origins, *machines, *destinations])))

    def ends(self, job: Job) -> tuple[str, str | None]:
        """The stations at which a job's parts enter and leave. Without one, they stay."""
        unload = UNLOAD if self.layout and UNLOAD in self.layout.stations else None
        return job.origin or LOAD, job.destination or unload

    @cached_property
    def parking(self) -> Parking:
        """Where each vehicle starts and rests. On a matrix, vehicles stay where they drop."""
        count = len(self.vehicles)
        if isinstance(self.layout, Layout):
            return park_fleet(self.layout, self.used_stations, self.fleet)
        default = (self.layout.stations[self.used_stations[0]],) * count if self.layout else ()
        return Parking(self.fleet.start or default, (None,) * count, ())

    @cached_property
    def types(self) -> tuple[VehicleType, ...]:
        return self.fleet.types_in_use()

    @cached_property
    def specs(self) -> tuple[VehicleSpec, ...]:
        """Each of `types`, in ticks."""
        measures = (self.clock, self.time_unit, self.energy_scale)
        return tuple(build_spec(kind, self.layout, *measures) for kind in self.types)

    @cached_property
    def vehicle_specs(self) -> tuple[VehicleSpec, ...]:
        """For each vehicle."""
        pairs = zip(self.types, self.specs, strict=True) if self.layout else ()
        return tuple(spec for kind, spec in pairs for _ in range(kind.vehicles))

    def spec_of(self, vehicle: str) -> VehicleSpec:
        """By name. An edited result may have a vehicle too many, which passes for the first."""
        known = vehicle in self.vehicles
        return self.vehicle_specs[self.vehicles.index(vehicle)] if known else self.specs[0]

    @cached_property
    def reach(self) -> tuple[Reach, ...]:
        """For each vehicle. Those of a type that start and rest alike share theirs."""
        from scenarios.fleet.reach import Reach

        floor, parking, shared = self.layout, self.parking, dict[object, Reach]()
        keys = list(zip(self.vehicle_specs, parking.starts, parking.bays, strict=True))
        for vehicle, key in enumerate(keys):
            if floor and key not in shared:
                shared[key] = Reach(floor, key[0], parking, vehicle)
        return tuple(shared[key] for key in keys)

    def can_carry(self, vehicle: int, job: Job, source: str, target: str) -> bool:
        """Whether it may take the job's part between these nodes, and can on a full battery."""
        allowed = job.carriers is None or self.vehicle_specs[vehicle].name in job.carriers
        return allowed and self.reach[vehicle].can_make(source, target)

    @property
    def has_batteries(self) -> bool:
        return self.layout is not None and any(kind.battery for kind in self.types)

    @cached_property
    def energy_scale(self) -> int:
        """How many of the whole units in `specs` make one of the scenario's."""
        batteries = (kind.battery for kind in self.types if kind.battery and self.layout)
        return energy_scale(batteries, self.clock)

    def energy(self, units: int) -> float:
        return Clock(Fraction(1, self.energy_scale)).time(units)

    @cached_property
    def clearance_ticks(self) -> int:
        """The most ticks that any vehicle needs between itself and the next at a node."""
        return max(spec.clearance for spec in self.specs)

    @cached_property
    def drive_ticks(self) -> Mapping[tuple[str, str], int]:
        """The fewest ticks of any type, for every direction that can be driven in one go."""
        first, *others = self.specs
        drives = dict(first.drive_ticks)
        for way, ticks in (item for spec in others for item in spec.drive_ticks.items()):
            drives[way] = min(ticks, drives.get(way, ticks))
        return drives

    @cached_property
    def floor_graph(self) -> FloorGraph:
        """Of `drive_ticks`. Each of `specs` has the graph of its own type."""
        first, *others = self.specs
        return (replace(first, drive_ticks=self.drive_ticks) if others else first).floor_graph

    def exact_ticks(self, lane: Lane) -> Fraction:
        """The ticks that a lane takes the quickest type, before they are rounded up."""
        kinds = [kind for kind in self.types if lane.admits(kind.name)]
        ticks = (unrounded_ticks(kind, lane, self.clock, self.time_unit) for kind in kinds)
        return min(ticks, default=Fraction())

    @cached_property
    def lane_capacity(self) -> Mapping[LaneKey, int]:
        """The lanes that hold more than one vehicle, named as by `Layout.lane_of`."""
        return lane_capacities(self.layout, self.types) if isinstance(self.layout, Layout) else {}

    @cached_property
    def zones(self) -> Mapping[str, Zone]:
        """The zones that cannot hold the whole fleet."""
        floor = self.layout
        return floor.zones_limiting(len(self.vehicles)) if isinstance(floor, Layout) else {}

    @property
    def has_fleet_rules(self) -> bool:
        """Whether routes must heed batteries, zones or lanes that several vehicles share."""
        return bool(self.has_batteries or self.zones or self.lane_capacity)

    @cached_property
    def calendar_times(self) -> set[float]:
        """When calendars stop and resume work: all that a tick must hold to be true to them."""
        start, seconds = self.start, set[int]()
        if start is None:
            return set()
        for calendar in {machine.calendar for machine in self.machines if machine.calendar}:
            seconds.update(*weekly_stops(calendar, start))
            for shift in calendar.shifts if calendar.holidays else ():
                seconds.update(end - seconds_into_day(start) for end in shift)
        return {each / SECONDS[self.time_unit] for each in seconds}

    @cached_property
    def hours_off(self) -> Mapping[str, HoursOff]:
        """For each machine that has a calendar."""
        if self.start is None:
            return {}
        tick = self.clock.step * SECONDS[self.time_unit]
        calendars = {m.name: m.calendar for m in self.machines if m.calendar}
        shared = {each: HoursOff(each, self.start, tick) for each in calendars.values()}
        return {name: shared[calendar] for name, calendar in calendars.items()}

    def planned_stops(self, machine: Machine, until: int) -> list[Span]:
        """Its downtime and hours off that start before the tick `until`: in ticks, and merged."""
        stops = [(self.clock.ticks(a), self.clock.ticks(b)) for a, b in machine.downtime]
        if hours := self.hours_off.get(machine.name):
            stops += hours.until(until + hours.week)  # so that the last one has its true end
        return [stop for stop in merged(stops) if stop[0] < until]

    @cached_property
    def weight_scale(self) -> int:
        """The power of ten that makes the weights whole, or else gives each four digits."""
        weights, scale = [exact(weight) for weight in {job.weight for job in self.jobs}], 1
        while any((w * scale).denominator > 1 and w * scale < 1000 for w in weights):
            scale *= 10
        return scale

    def objective_value(self, score: int) -> float:
        """A search's objective, which is in whole units and scaled weights, as users count it."""
        if self.objective == "energy":
            return self.energy(score)
        scale = self.weight_scale if self.objective == "tardiness" else 1
        return Clock(self.clock.step / scale).time(score)
