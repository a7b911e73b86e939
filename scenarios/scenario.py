"""A shop and its work, as immutable data. Times are in the scenario's unit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from layouts.layout import LOAD, UNLOAD, Lane, Layout, TravelMatrix
from layouts.parking import Parking, choose_parking
from scenarios.clock import SECONDS, Clock, exact
from scenarios.disturbances import Disturbances
from scenarios.validation import check_scenario
from scenarios.validation.times import typed_times

Objective = Literal["makespan", "tardiness"]


@dataclass(frozen=True)
class Operation:
    """One step of a job: its time on each machine that can do it, and the steps it follows."""

    name: str
    machines: Mapping[str, float]
    after: tuple[str, ...] = ()


@dataclass(frozen=True)
class Job:
    """One product to make. Setups depend on its `family`."""

    name: str
    operations: tuple[Operation, ...]
    release: float = 0
    due: float | None = None
    family: str | None = None


@dataclass(frozen=True)
class Machine:
    """A machine, which stands at the station of its name.

    `setups` maps (family before, family next) to a time. The family before is None for the
    machine's first operation, and a pair that is not listed takes no time. `downtime` lists
    planned stops as [start, end).
    """

    name: str
    setups: Mapping[tuple[str | None, str], float] = field(default_factory=dict)
    downtime: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Fleet:
    """The vehicles, which are all alike."""

    vehicles: int = 1
    speed: float | None = None
    handling_time: float = 0
    clearance: float | None = None
    start: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Genetics:
    """Parameters of the genetic algorithms; the defaults are Table 4 of Fu et al. (2025).

    None leaves the choice to the algorithm. The ranges bound the adaptive rates, and the
    baselines use the fixed rates.
    """

    population: int | None = None
    generations: int | None = None
    stagnation: int | None = None
    crossover: float = 0.45
    mutation: float = 0.075
    crossover_range: tuple[float, float] = (0.3, 0.6)
    mutation_range: tuple[float, float] = (0.05, 0.10)


@dataclass(frozen=True)
class Scenario:
    """Everything that a run needs. Make variants with `dataclasses.replace`."""

    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    layout: Layout | TravelMatrix | None = None
    fleet: Fleet = Fleet()
    disturbances: Disturbances = field(default_factory=Disturbances)
    objective: Objective = "makespan"
    genetics: Genetics = Genetics()
    name: str = "shop"
    time_unit: str = ""
    time_step: float | None = None

    def __post_init__(self) -> None:
        check_scenario(self)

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
