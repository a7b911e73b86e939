"""One case of a stress study, and its figures. Times are in the scenario's unit."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from layouts.layout import LaneKey
from scenarios.disturbances import Disturbances, Pattern
from shopweave.stress_study.statistics import Estimate, mean, mean_interval, percentile
from sim.result.model import Recovery, Result

TAIL_RUNS = 60  # With fewer, even the worst run may well lie below the 95th percentile.


@dataclass(frozen=True)
class LaneCost:
    """The makespan that one blockage of a lane adds: `delay` on average, and `worst` seen."""

    lane: LaneKey
    delay: float
    worst: float


@dataclass(frozen=True)
class CutLane:
    """A lane without which no vehicle can get from the load station to `stations` and back."""

    lane: LaneKey
    stations: tuple[str, ...]


@dataclass(frozen=True)
class Infeasible:
    """A layout and fleet size for which no plan can be made."""

    layout: str
    vehicles: int
    reason: str


@dataclass(frozen=True)
class StressCase:
    """One layout and fleet under one disturbance and recovery: at least one run, in seed order.

    The `plans`, one a replicate, take turns at the runs. `plan` is the undisturbed run of the best,
    and its scenario has this case's layout and fleet. `tardiness` is empty without due dates.
    `lanes` is worst first; it leaves out the lanes that `plan` never drives, which cost nothing,
    and on a large floor `unprobed` more that it drives least. With batteries, each run has its
    `energy`, and whether a vehicle ran `flat`.
    """

    layout: str
    recovery: Recovery
    disturbances: Disturbances
    plan: Result
    makespans: tuple[float, ...]
    tardiness: tuple[float, ...] = ()
    lanes: tuple[LaneCost, ...] = ()
    unprobed: int = 0
    cut_lanes: tuple[CutLane, ...] = ()
    plans: tuple[Result, ...] = ()
    by: float | None = None
    energy: tuple[float, ...] = ()
    flat: tuple[bool, ...] = ()

    @property
    def vehicles(self) -> int:
        return len(self.plan.scenario.vehicles)

    @property
    def rate(self) -> float:
        return self.disturbances.blockages.rate if self.disturbances.blockages else 0.0

    @property
    def pattern(self) -> Pattern | None:
        return self.disturbances.blockages.pattern if self.disturbances.blockages else None

    @property
    def planned_makespan(self) -> float:
        return self.plan.makespan

    @cached_property
    def mean(self) -> float:
        return mean(self.makespans)

    @cached_property
    def ci95(self) -> tuple[float, float] | None:
        """The 95% interval of the mean; a single run has none."""
        return mean_interval(self.makespans, len(self.plans))

    @property
    def median(self) -> float:
        return percentile(self.makespans, 50)

    @property
    def p95(self) -> float:
        return percentile(self.makespans, 95)

    @property
    def worst(self) -> float:
        return max(self.makespans)

    @property
    def loss_percent(self) -> float:
        """How far the mean lies above the plan."""
        return 100 * (self.mean / self.planned_makespan - 1) if self.planned_makespan else 0.0

    @property
    def mean_tardiness(self) -> float | None:
        return mean(self.tardiness) if self.tardiness else None

    @property
    def mean_energy(self) -> float | None:
        return mean(self.energy) if self.energy else None

    @property
    def flat_runs(self) -> int | None:
        """How many runs are not valid, as a battery ran flat."""
        return sum(self.flat) if self.flat else None

    @property
    def on_time(self) -> float | None:
        """The share of the runs that finish `by` that time, which none does that ran flat."""
        by, runs = self.by, zip_longest(self.makespans, self.flat)
        return None if by is None else mean([end <= by and not flat for end, flat in runs])

    @property
    def shows_tail(self) -> bool:
        """Whether there are runs enough to speak of 19 in 20."""
        return len(self.makespans) >= TAIL_RUNS

    def values(self, measure: str) -> tuple[float, ...]:
        """Each run's "makespan", "tardiness" or "energy"."""
        return {"makespan": self.makespans, "tardiness": self.tardiness, "energy": self.energy}[
            measure
        ]

    def minus(self, other: StressCase, measure: str = "makespan") -> Estimate:
        """Run by run on the same seeds, with an interval that covers the search too."""
        pairs = zip(self.values(measure), other.values(measure), strict=False)
        gaps = [one - another for one, another in pairs]
        return Estimate(mean(gaps), mean_interval(gaps, len(self.plans)))
