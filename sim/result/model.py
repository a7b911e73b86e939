"""What happened in one run: the only thing that simulator, checker and viewer share.

Times are in the scenario's unit.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from scenarios.disturbances import Blockage
from scenarios.scenario import Scenario

Recovery = Literal["wait", "reroute", "dispatch", "reschedule"]
DEFAULT_RECOVERY: Recovery = "dispatch"
RECOVERY_VERSION = 2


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
class AbandonedRun(OperationRun):
    """An attempt at an operation that was `given_up`. If only its setup ran, `start` is `end`."""

    given_up: float = 0


@dataclass(frozen=True)
class Transport:
    """A part carried between two nodes, from the start of loading to the end of unloading.

    `after` is None for a part from its job's origin, and `before` for one bound for its
    destination. A part that is carried on to another machine has a row for each leg.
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
class Charge:
    """A vehicle has the charger on `node` in [start, end)."""

    node: str
    start: float
    end: float


@dataclass(frozen=True)
class VehicleRun:
    """Every node that a vehicle passed, from time 0.

    Only one with a battery has `charges`. If it ran `flat`, that is when it began to draw on its
    reserve. The run then goes on as if it had not, and is not valid.
    """

    name: str
    route: tuple[Visit, ...]
    type: str | None = None
    charges: tuple[Charge, ...] | None = None
    flat: float | None = None


@dataclass(frozen=True)
class Quickest:
    """The quickest plan that a search for the least energy found."""

    makespan: float
    energy: float


@dataclass(frozen=True)
class Breakdown:
    """A machine that is broken in [start, end). One that is lost for good ends with the run."""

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

    Its routes keep off the `avoided` ways (from, to), which only a recovery may drive. A vehicle
    rests until it must leave to `fetch` a transport's part at that tick.
    """

    order: tuple[int, ...]
    machines: tuple[int, ...]
    vehicles: tuple[int, ...]
    avoided: tuple[tuple[str, str], ...] | None = None
    fetch: tuple[int, ...] | None = None


@dataclass(frozen=True)
class Progress:
    """The best value of the objective after a generation, which is counted from 0.

    Where the objective is another, that plan's `makespan` is given too, as it breaks ties.
    """

    generation: int
    seconds: float
    best: float
    makespan: float | None = None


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
class MovedJob:
    """When a job was to be complete, and when it now is."""

    job: str
    old: float
    new: float


@dataclass(frozen=True)
class MovedOperation:
    """The machine that an operation had, and the one that it now has."""

    job: str
    operation: str
    old: str
    new: str


@dataclass(frozen=True)
class Replan:
    """All that had not begun by `time` was planned anew, unless the old plan was `kept`.

    The new plan knew the scenario's first `known_events`. Earlier operations ran with `noise`.
    """

    time: float
    old_makespan: float
    kept: bool = False
    added: tuple[str, ...] = ()
    cancelled: tuple[str, ...] = ()
    moved_jobs: tuple[MovedJob, ...] = ()
    moved_operations: tuple[MovedOperation, ...] = ()
    known_events: int = 0
    noise: float = 0


@dataclass(frozen=True)
class Result:
    """One simulated run of a plan.

    `scenario.disturbances` are those that this run met, drawn with `seed`. `recovery` is None
    for an undisturbed run, whatever its scenario lists. `lower_bound` bounds the makespan,
    and `tardiness_bound` the tardiness of a search that minimised it. After `replans`, the
    `genes` plan what follows the last one that did not keep the old plan. `energy` is all that
    the batteries gave. `recovery_version` only records which generation of the recoveries made a
    disturbed run: simulating it again uses today's.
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
    abandoned: tuple[AbandonedRun, ...] = ()
    replans: tuple[Replan, ...] = ()
    energy: float | None = None
    quickest: Quickest | None = None
    recovery_version: int | None = None

    @property
    def cancelled(self) -> dict[str, float]:
        """When jobs were cancelled. The scenario still has those that had begun."""
        times: dict[str, float] = {}
        for replan in self.replans:
            times = {job: time for job, time in times.items() if job not in replan.added}
            times = dict.fromkeys(replan.cancelled, replan.time) | times
        return times


def with_findings(run: Result, plan: Result) -> Result:
    """Add to a run what the search behind `plan` found out about their scenario."""
    return replace(
        run,
        search=plan.search,
        lower_bound=plan.lower_bound,
        tardiness_bound=plan.tardiness_bound,
        quickest=plan.quickest,
    )
