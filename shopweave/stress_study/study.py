"""What a stress study found. Times are in the scenario's unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from layouts.layout import LaneKey
from scenarios.disturbances import Disturbances, Pattern
from scenarios.scenario import Scenario
from shopweave.stress_study.statistics import mean, mean_interval, percentile
from sim.result.model import Recovery, Result

FACTORS = ("layout", "vehicles", "rate", "recovery")
FLEET_TOLERANCE = 0.02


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
    """One plan under one kind of disturbance and recovery: at least one run, in seed order.

    `plan` is the undisturbed run, and its scenario has this case's layout and fleet. `tardiness`
    is empty without due dates. `lanes` is worst first; it leaves out the lanes that the plan never
    drives, which cost nothing, and on a large floor `unprobed` more that it drives least.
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
        return mean_interval(self.makespans)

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


@dataclass(frozen=True)
class Difference:
    """The makespan of case `a` minus that of case `b`, run by run on the same seeds.

    `a` and `b` index the study's cases, which differ in `factor` alone.
    """

    a: int
    b: int
    factor: str
    mean: float
    ci95: tuple[float, float] | None

    @property
    def significant(self) -> bool:
        return self.ci95 is not None and not self.ci95[0] <= 0 <= self.ci95[1]


@dataclass(frozen=True)
class FleetAdvice:
    """Of cases that differ in their fleet alone: the `best`, and the `smallest` within 2% of it."""

    smallest: StressCase
    best: StressCase


@dataclass(frozen=True)
class StressStudy:
    """Every case, each run with the seeds from `seed` up.

    `assumed_blockages` says that the default blockages stood in for the scenario's. An
    `interrupted` study holds the runs that finished, and leaves out a case that has none.
    """

    scenario: Scenario
    cases: tuple[StressCase, ...]
    runs: int
    seed: int = 0
    infeasible: tuple[Infeasible, ...] = ()
    worst_run: Result | None = None
    assumed_blockages: bool = False
    interrupted: bool = False

    @cached_property
    def varied(self) -> tuple[str, ...]:
        """The factors that tell the cases apart."""
        return tuple(f for f in FACTORS if len({getattr(case, f) for case in self.cases}) > 1)

    def label(self, case: StressCase, factors: Sequence[str] | None = None) -> str:
        """A case in a few words: by default those that tell it from the others."""
        words = {
            "layout": case.layout,
            "vehicles": f"{case.vehicles} vehicle{'' if case.vehicles == 1 else 's'}",
            "rate": f"{100 * case.rate:g}% {case.pattern}" if case.pattern else "no blockages",
            "recovery": case.recovery,
        }
        chosen = (self.varied or ("rate", "recovery")) if factors is None else factors
        return ", ".join(words[factor] for factor in chosen)

    def series(self, factor: str) -> list[list[StressCase]]:
        """The cases in groups, within which they differ in `factor` alone."""
        return [[self.cases[index] for index in group] for group in self._groups(factor)]

    @cached_property
    def differences(self) -> tuple[Difference, ...]:
        """A paired difference for every two cases that differ in one factor."""
        return tuple(
            self._difference(a, b, factor)
            for factor in self.varied
            for group in self._groups(factor)
            for b, a in combinations(group, 2)
        )

    @cached_property
    def fleets(self) -> tuple[FleetAdvice, ...]:
        """Advice for each layout, rate and recovery with which several fleet sizes were run."""
        return tuple(_advise(cases) for cases in self.series("vehicles") if len(cases) > 1)

    def _groups(self, factor: str) -> list[list[int]]:
        groups: dict[tuple[object, ...], list[int]] = {}
        for index, case in enumerate(self.cases):
            others = tuple(getattr(case, other) for other in FACTORS if other != factor)
            groups.setdefault(others, []).append(index)
        return list(groups.values())

    def _difference(self, a: int, b: int, factor: str) -> Difference:
        pairs = zip(self.cases[a].makespans, self.cases[b].makespans, strict=False)
        gaps = [one - other for one, other in pairs]
        return Difference(a, b, factor, mean(gaps), mean_interval(gaps))


def _advise(cases: Sequence[StressCase]) -> FleetAdvice:
    best = min(cases, key=lambda case: (case.mean, case.vehicles))
    close = [case for case in cases if case.mean <= best.mean * (1 + FLEET_TOLERANCE)]
    return FleetAdvice(min(close, key=lambda case: case.vehicles), best)
