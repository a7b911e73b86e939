"""What happened in one run: the only thing that simulator, checker and viewer share.

Times are in the scenario's unit.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from scenarios.disturbances import Blockage
from scenarios.scenario import Scenario

Recovery = Literal["wait", "reroute", "reschedule"]


@dataclass(frozen=True)
class OperationRun:
    """An operation on its machine.

    `setup` is the (start, end) of the changeover before it, if that took time. `work` is the
    processing time, where noise made it differ from the scenario's. A breakdown pauses an
    operation or a setup, and so does planned downtime, if it is pausable or a disturbance has
    pushed it there.
    """

    job: str
    operation: str
    machine: str
    start: float
    end: float
    setup: tuple[float, float] | None = None
    work: float | None = None


@dataclass(frozen=True)
class Transport:
    """A part carried between two nodes, from the start of loading to the end of unloading.

    `after` is None for a part from its job's origin, and `before` for one bound for its
    destination.
    """

    job: str
    after: str | None
    before: str | None
    vehicle: str
    source: str
    target: str
    pickup: float
    dropoff: float


@dataclass(frozen=True, slots=True)
class Visit:
    """A vehicle's stay on a node; the last one of a route has no `depart`."""

    node: str
    arrive: float
    depart: float | None


@dataclass(frozen=True)
class VehicleRun:
    """Every node that a vehicle passed, from time 0."""

    name: str
    route: tuple[Visit, ...]


@dataclass(frozen=True)
class Breakdown:
    """A machine that is broken in [start, end)."""

    machine: str
    start: float
    end: float


@dataclass(frozen=True)
class Reroute:
    """A vehicle's way to its next stop, before and after the dispatcher changed it.

    Both lists begin at the node that the vehicle stood on or was driving to.
    """

    time: float
    vehicle: str
    old: tuple[str, ...]
    new: tuple[str, ...]


@dataclass(frozen=True)
class Genes:
    """The chromosome behind a plan, from which the plan can be run again.

    Its routes keep off the `avoided` ways (from, to), which only a recovery may drive.
    """

    order: tuple[int, ...]
    machines: tuple[int, ...]
    vehicles: tuple[int, ...]
    avoided: tuple[tuple[str, str], ...] | None = None


@dataclass(frozen=True)
class Progress:
    """The best value of the objective after a generation, which is counted from 0."""

    generation: int
    seconds: float
    best: float


@dataclass(frozen=True)
class Search:
    """How the plan was found.

    `evaluations` counts every schedule that was scored, and `simulations` those run in SimPy.
    """

    algorithm: str
    seed: int
    workers: int
    time_limit: float | None
    generation_limit: int | None
    robust: bool
    generations: int
    evaluations: int
    simulations: int
    seconds: float
    stopped_by: Literal["generations", "time", "stagnation", "bound", "interrupt"]
    convergence: tuple[Progress, ...]


@dataclass(frozen=True)
class Result:
    """One simulated run of a plan.

    `scenario.disturbances` are those that this run met, drawn with `seed`. `recovery` is None
    for an undisturbed run, whatever its scenario lists. `lower_bound` bounds the makespan,
    and `tardiness_bound` the tardiness of a search that minimised it.
    """

    scenario: Scenario
    makespan: float
    planned_makespan: float
    operations: tuple[OperationRun, ...]
    transports: tuple[Transport, ...]
    vehicles: tuple[VehicleRun, ...]
    blockages: tuple[Blockage, ...] = ()
    breakdowns: tuple[Breakdown, ...] = ()
    reroutes: tuple[Reroute, ...] = ()
    tardiness: float | None = None
    planned_tardiness: float | None = None
    seed: int = 0
    recovery: Recovery | None = None
    lower_bound: float | None = None
    genes: Genes | None = None
    search: Search | None = None
    tardiness_bound: float | None = None
