"""What a stress study found. Times are in the scenario's unit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from scenarios.scenario import Objective, Scenario
from shopweave.studies.cases import Infeasible, StressCase, telling_factors
from shopweave.studies.statistics import Estimate
from shopweave.studies.units import Units, way_to_tell
from shopweave.studies.verdicts import Choice, Verdict
from shopweave.wording import count
from sim.result.model import Result


@dataclass(frozen=True)
class Recommendation:
    """The `case` to choose, as an index into the study's cases."""

    case: int
    reason: str


@dataclass(frozen=True)
class Difference:
    """The makespan of case `a` minus that of case `b`, run by run on the same seeds.

    `a` and `b` index the study's cases, which differ in `factor` alone. `objective_mean` is the
    same difference in the measure by which the study judges.
    """

    a: int
    b: int
    factor: str
    mean: float
    ci95: tuple[float, float] | None
    objective_mean: float = 0
    objective_ci95: tuple[float, float] | None = None

    @property
    def significant(self) -> bool:
        return Estimate(self.mean, self.ci95).significant


@dataclass(frozen=True)
class FleetAdvice:
    """Of cases that differ in their fleet alone: the `best`, and the `smallest` that none beats."""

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
        return telling_factors(self.cases)

    @cached_property
    def choice(self) -> Choice | None:
        return Choice(self.cases) if self.cases else None

    @property
    def judged_by(self) -> Objective:
        """The measure of the recommendation, the differences and the lanes' ranking."""
        return self.choice.measure if self.choice else self.scenario.objective

    @cached_property
    def units(self) -> Units:
        longest = max((case.worst for case in self.cases), default=0)
        return Units.of(self.scenario, self.judged_by, longest)

    @cached_property
    def recommendation(self) -> Recommendation | None:
        """The cheapest case that no other clearly beats; None while there is no case."""
        if (choice := self.choice) is None:
            return None
        index = next(index for index, case in enumerate(self.cases) if case is choice.chosen)
        factors = [factor for factor in self.varied if factor != "rate"]
        factors = factors or ["layout", "vehicles"] * bool(choice.chosen.vehicles)
        reason = _reason(choice, self.units, lambda case: self.label(case, factors))
        return Recommendation(index, reason)

    def label(self, case: StressCase, factors: Sequence[str] | None = None) -> str:
        """A case in a few words: by default those that tell it from the others."""
        words = {
            "layout": case.layout,
            "vehicles": count(case.vehicles, "vehicle"),
            "rate": f"{100 * case.rate:g}% {case.pattern}" if case.pattern else "no blockages",
            "recovery": case.recovery,
            **{key: f"{key}={value}" for key, value in case.varied.items()},
        }
        chosen = (self.varied or ("rate", "recovery")) if factors is None else factors
        return ", ".join(words[factor] for factor in chosen)

    def series(self, factor: str) -> list[list[StressCase]]:
        """The cases in groups, within which they differ in `factor` alone."""
        return [[self.cases[index] for index in group] for group in self._groups(factor)]

    @cached_property
    def differences(self) -> tuple[Difference, ...]:
        """A paired difference for every two cases that differ in one factor."""
        cases, measure = self.cases, self.judged_by
        return tuple(
            Difference(a, b, factor, *cases[a].minus(cases[b]), *cases[a].minus(cases[b], measure))
            for factor in self.varied
            for group in self._groups(factor)
            for b, a in combinations(group, 2)
        )

    @cached_property
    def fleets(self) -> tuple[FleetAdvice, ...]:
        """The recommendation's rule, applied to each series of fleet sizes by itself."""
        return tuple(self._advice(cases) for cases in self.series("vehicles") if len(cases) > 1)

    def _advice(self, cases: Sequence[StressCase]) -> FleetAdvice:
        choice = Choice(cases, self.judged_by)
        best = min(choice.options, key=lambda case: case.minus(choice.chosen, choice.measure).mean)
        return FleetAdvice(choice.chosen, best)

    def _groups(self, factor: str) -> list[list[int]]:
        groups: dict[str, list[int]] = {}
        for index, case in enumerate(self.cases):
            others = [case.setting(other) for other in self.varied if other != factor]
            groups.setdefault(repr(others), []).append(index)
        return list(groups.values())


def _reason(choice: Choice, units: Units, label: Callable[[StressCase], str]) -> str:
    """Why not a cheaper case, why not a dearer one, and what a dearer one must save."""
    name = label(choice.chosen)
    if choice.rival is None and choice.ran_flat:
        return f"Choose {name}: in every other case, batteries run flat more often."
    if choice.rival is None:
        return f"One option was tried{f' ({name})' * bool(name)}, so there is nothing to choose."
    # A cheaper case may have lost to another one than the chosen.
    cheaper = [each for each in choice.cheaper if each.pays][:1] or choice.cheaper[:1]
    dearer = (choice.undecided or choice.dearer)[:1]
    clauses = [f"against {label(each.base)}, it {units.saving(each.gain)}" for each in cheaper]
    clauses += [_against_dearer(each, units, label(each.other)) for each in dearer]
    sentences = [f"Choose {name}{' for now' * bool(choice.undecided)}: {'; '.join(clauses)}."]
    for verdict in [each for each in (*dearer, *cheaper) if not each.is_free][:1]:
        what = "larger fleet" if verdict.other.vehicles > verdict.base.vehicles else "dearer case"
        sentences.append(f"A {what} must save {units.tolerance(verdict)}.")
    return " ".join(sentences)


def _against_dearer(verdict: Verdict, units: Units, name: str) -> str:
    change = units.saving(verdict.gain)
    if verdict.gain.ci95 == (0, 0):
        return f"no clear difference from {name}, which does alike in every run"
    if verdict.is_undecided:
        return f"too few runs to tell it from {name}, which {change}; {way_to_tell(verdict)}"
    if verdict.gain.significant and 0 < verdict.gain.mean <= verdict.tolerance:
        return f"the best case, {name}, {change}, which is too little"
    if verdict.is_clear:
        return f"against {name}, it {units.saving(-verdict.gain)}"
    return f"no clear difference from {name}, which {change}"
