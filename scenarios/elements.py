"""The jobs, machines, fleet and search settings of a scenario. Times are in its unit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from scenarios.calendars import Calendar
from shopweave_base.times import Time

Objective = Literal["makespan", "tardiness", "energy"]


@dataclass(frozen=True)
class Operation:
    """One step of a job: its time on each machine that can do it, and the steps it follows.

    Setups know it by its own `family`, or else by its job's. `setup` is spent on top of the
    families' setup, by machine. Its part goes on no sooner than `wait` after its end. `pausable`
    overrides the machine's.
    """

    name: str
    machines: Mapping[str, Time]
    after: tuple[str, ...] = ()
    family: str | None = None
    setup: Mapping[str, Time] = field(default_factory=dict)
    wait: Time = 0
    pausable: bool | None = None

    def pauses_on(self, machine: Machine) -> bool:
        return machine.pausable if self.pausable is None else self.pausable


@dataclass(frozen=True)
class Job:
    """One product to make. Setups depend on its `family`, and `weight` multiplies its tardiness.

    The stations `origin` and `destination` stand in for load and unload. A job that has both needs
    no operations, and is then only carried. `carriers` are the vehicle types that may carry it.
    """

    name: str
    operations: tuple[Operation, ...]
    release: Time = 0
    due: Time | None = None
    family: str | None = None
    weight: float = 1
    origin: str | None = None
    destination: str | None = None
    carriers: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Machine:
    """A machine, which stands at the station of its name.

    `setups` maps (family before, family next) to a time. The family before is None for the
    machine's first operation, and a pair that is not listed takes no time. `downtime` lists
    planned stops as [start, end), to which the `calendar` adds its hours off. If `pausable`, work
    stops for those and goes on afterwards. `setups` already holds the `changeover` between unlike
    families, which is kept for those that a replan adds.
    """

    name: str
    setups: Mapping[tuple[str | None, str], Time] = field(default_factory=dict)
    downtime: tuple[tuple[Time, Time], ...] = ()
    calendar: Calendar | None = None
    pausable: bool = False
    changeover: float = field(default=0, compare=False)


@dataclass(frozen=True)
class Battery:
    """`capacity`, `start` and `reserve` are amounts of energy, the others energy per time unit."""

    capacity: float
    drive: float
    charge: float = 0
    start: float | None = None
    reserve: float = 0
    loaded: float | None = None
    idle: float = 0

    @property
    def first_level(self) -> float:
        return self.capacity if self.start is None else self.start

    @property
    def loaded_draw(self) -> float:
        return self.drive if self.loaded is None else self.loaded


@dataclass(frozen=True)
class VehicleType:
    """Like vehicles. None stands for the fleet's value, and `slowness` multiplies lane times."""

    name: str
    vehicles: int = 1
    slowness: float = 1
    speed: float | None = None
    handling_time: Time | None = None
    clearance: Time | None = None
    battery: Battery | None = None
    spacing: float | None = None


@dataclass(frozen=True)
class Fleet:
    """The vehicles. With `types`, they are numbered in that order, and `vehicles` is their sum."""

    vehicles: int = 1
    speed: float | None = None
    handling_time: Time = 0
    clearance: Time | None = None
    start: tuple[str, ...] | None = None
    battery: Battery | None = None
    spacing: float | None = None
    types: tuple[VehicleType, ...] = ()

    def types_in_use(self) -> tuple[VehicleType, ...]:
        """Those that have vehicles, with the fleet's values filled in; or one without a name."""
        shared = ("speed", "handling_time", "clearance", "battery", "spacing")
        return tuple(
            replace(kind, **{k: getattr(self, k) for k in shared if getattr(kind, k) is None})
            for kind in self.types or [VehicleType("", self.vehicles)]
            if kind.vehicles or not self.types
        )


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
