"""The jobs, machines, fleet and search settings of a scenario. Times are in its unit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from scenarios.calendars import Calendar

Objective = Literal["makespan", "tardiness"]


@dataclass(frozen=True)
class Operation:
    """One step of a job: its time on each machine that can do it, and the steps it follows.

    Setups know it by its own `family`, or else by its job's. `setup` is spent on top of the
    families' setup, by machine. Its part goes on no sooner than `wait` after its end. `pausable`
    overrides the machine's.
    """

    name: str
    machines: Mapping[str, float]
    after: tuple[str, ...] = ()
    family: str | None = None
    setup: Mapping[str, float] = field(default_factory=dict)
    wait: float = 0
    pausable: bool | None = None

    def pauses_on(self, machine: Machine) -> bool:
        return machine.pausable if self.pausable is None else self.pausable


@dataclass(frozen=True)
class Job:
    """One product to make. Setups depend on its `family`, and `weight` multiplies its tardiness.

    The stations `origin` and `destination` stand in for load and unload. A job that has both needs
    no operations, and is then only carried.
    """

    name: str
    operations: tuple[Operation, ...]
    release: float = 0
    due: float | None = None
    family: str | None = None
    weight: float = 1
    origin: str | None = None
    destination: str | None = None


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
    setups: Mapping[tuple[str | None, str], float] = field(default_factory=dict)
    downtime: tuple[tuple[float, float], ...] = ()
    calendar: Calendar | None = None
    pausable: bool = False
    changeover: float = field(default=0, compare=False)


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
