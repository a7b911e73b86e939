"""One case of a study, and its figures. Times are in the scenario's unit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any

from layouts.layout import LaneKey
from scenarios.disturbances import Disturbances, Pattern
from scenarios.scenario import Objective
from shopweave.studies.statistics import Estimate, estimate, mean, percentile
from sim.result.model import Recovery, Result
from sim.result.objective import Figures

FACTORS = ("layout", "vehicles", "rate", "recovery")  # beside the varied keys
TAIL_RUNS = 60  # With fewer, even the worst run may well lie below the 95th percentile.


@dataclass(frozen=True)
class LaneCost:
    """The makespan that one blockage of a lane adds: `delay` on average, and `worst` seen.

    `objective_delay` is what it adds on average to the measure by which the study judges.
    """

    lane: LaneKey
    delay: float
    worst: float
    objective_delay: float = 0
    objective_ci95: tuple[float, float] | None = None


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
    varied: Mapping[str, object] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class StressCase:
    """One layout and fleet under one disturbance and recovery: at least one run, in seed order.

    The `plans`, one a replicate, take turns at the runs. `plan` is the undisturbed run of the best,
    and its scenario has this case's layout and fleet. `tardiness` is empty without due dates.
    `lanes` is worst first; it leaves out the lanes that `plan` never drives, which cost nothing,
    and on a large floor `unprobed` more that it drives least. With batteries, each run has its
    `energy`, and whether a vehicle ran `flat`; with due dates, the names of its `late` jobs.
    `varied` has the value of each varied key, and `levels` its place in that key's list.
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
    late: tuple[tuple[str, ...], ...] = ()
    varied: Mapping[str, object] = field(default_factory=dict, hash=False)
    levels: tuple[int, ...] = ()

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
        return estimate(self.makespans, len(self.plans)).ci95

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
    def late_jobs(self) -> float | None:
        """The mean number a run."""
        return mean([len(jobs) for jobs in self.late]) if self.late else None

    @property
    def late_runs(self) -> dict[str, int]:
        """For each job that was ever late, in how many runs; the most first."""
        return dict(Counter(job for jobs in self.late for job in jobs).most_common())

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
        """Each run's "makespan", "tardiness" or "energy"; none if the shop has no such thing."""
        return self.makespans if measure == "makespan" else getattr(self, measure)

    def figures(self) -> list[Figures]:
        runs = zip_longest(self.makespans, self.tardiness, self.energy, self.flat)
        return [Figures(end, late, energy, bool(flat)) for end, late, energy, flat in runs]

    def planned(self, measure: Objective) -> float:
        return Figures.of(self.plan).value(measure)

    def estimate(self, measure: Objective) -> Estimate:
        """The mean, with an interval that ends at 0: tardiness is often none, and never less."""
        centre, ci95 = estimate(self.values(measure), len(self.plans))
        return Estimate(centre, ci95 and (max(0, ci95[0]), ci95[1]))

    def gaps(self, other: StressCase, measure: str) -> list[float]:
        """This case minus the other, on each seed that both have run."""
        pairs = zip(self.values(measure), other.values(measure), strict=False)
        return [one - another for one, another in pairs]

    def minus(self, other: StressCase, measure: str = "makespan") -> Estimate:
        """Run by run on the same seeds, with an interval that covers the search too."""
        return estimate(self.gaps(other, measure), len(self.plans))

    def setting(self, factor: str) -> Any:
        """Its value of one of `FACTORS`, or of a varied key."""
        return self.varied[factor] if factor in self.varied else getattr(self, factor)


def telling_factors(cases: Sequence[StressCase]) -> tuple[str, ...]:
    """Those that tell the cases apart. A fleet size or rate that follows from a key is none."""
    combinations = len({case.levels for case in cases})
    factors = [
        factor
        for factor in FACTORS
        if len({(case.levels, getattr(case, factor)) for case in cases}) > combinations
    ]
    keys = enumerate(cases[0].varied if cases else ())
    return *factors, *(key for n, key in keys if len({case.levels[n] for case in cases}) > 1)
