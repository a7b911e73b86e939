"""What a stress study found. Times are in the scenario's unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from scenarios.scenario import Scenario
from shopweave.stress_study.cases import Infeasible, StressCase
from shopweave.stress_study.reasons import reason
from shopweave.stress_study.recommending import FLEET_TOLERANCE, Choice, choose
from sim.result.model import Result

FACTORS = ("layout", "vehicles", "rate", "recovery")


@dataclass(frozen=True)
class Recommendation:
    """The `case` to choose, as an index into the study's cases."""

    case: int
    reason: str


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

    @cached_property
    def choice(self) -> Choice | None:
        return choose(self.cases) if self.cases else None

    @cached_property
    def recommendation(self) -> Recommendation | None:
        """The cheapest case that no other clearly beats; None while there is no case."""
        if (choice := self.choice) is None:
            return None
        index = next(index for index, case in enumerate(self.cases) if case is choice.chosen)
        alone = ["layout", "vehicles"] if choice.chosen.vehicles else []
        factors = alone if choice.rival is None else [f for f in self.varied if f != "rate"]
        return Recommendation(index, reason(choice, lambda case: self.label(case, factors)))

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
            Difference(a, b, factor, *self.cases[a].minus(self.cases[b]))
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


def _advise(cases: Sequence[StressCase]) -> FleetAdvice:
    best = min(cases, key=lambda case: (case.mean, case.vehicles))
    close = [case for case in cases if case.mean <= best.mean * (1 + FLEET_TOLERANCE)]
    return FleetAdvice(min(close, key=lambda case: case.vehicles), best)
