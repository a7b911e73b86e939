"""The fields of a scenario and what follows from them, before anything is checked."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from functools import cached_property

from layouts.layout import LOAD, UNLOAD, Lane, Layout, TravelMatrix
from layouts.parking import Parking, choose_parking
from scenarios.calendars import HoursOff, Span, merged, weekly_stops
from scenarios.clock import Clock, exact
from scenarios.disturbances import Disturbances
from scenarios.elements import Fleet, Genetics, Job, Machine, Objective
from scenarios.typed_times import typed_times
from shopweave_base.times import SECONDS, TimeAxis, seconds_into_day
from shopweave_base.values import fraction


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

    @property
    def axis(self) -> TimeAxis:
        """Converts between the scenario's numbers and clock times."""
        return TimeAxis(self.time_unit, self.start)

    @cached_property
    def clock(self) -> Clock:
        """The tick: `time_step`, or the coarsest that is true to typed times and to lanes."""
        if self.time_step is not None:
            return Clock(fraction(self.time_step))
        lanes = self.layout.lanes if isinstance(self.layout, Layout) else ()
        measured = Counter((lane.length, lane.max_speed) for lane in lanes if lane.time is None)
        drives = Counter[Fraction]()
        for measures, count in measured.items():
            drives[self._drive_time(*measures)] += count
        return self.typed_clock.refined_for(drives)

    @cached_property
    def typed_clock(self) -> Clock:
        """The default tick, were it not for lanes with lengths."""
        return Clock.holding({time for time, _, _ in typed_times(self)} | self.calendar_times)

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
            return choose_parking(self.layout, self.used_stations, count, self.fleet.start)
        default = (self.layout.stations[self.used_stations[0]],) * count if self.layout else ()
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
        return self._drive_time(lane.length, lane.max_speed) / self.clock.step

    def _drive_time(self, length: float | None, max_speed: float | None) -> Fraction:
        speed = min(limit for limit in (self.fleet.speed, max_speed) if limit is not None)
        return exact(length or 0) / exact(speed) / SECONDS[self.time_unit]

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
        """A search's objective, which is in ticks and scaled weights, in the scenario's unit."""
        scale = self.weight_scale if self.objective == "tardiness" else 1
        return Clock(self.clock.step / scale).time(score)
