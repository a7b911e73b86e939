"""What a comparison of algorithms found. Times are in the scenario's unit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from statistics import fmean
from typing import Literal

from scenarios.scenario import Scenario
from shopweave.studies.statistics import (
    Curve,
    Summary,
    WelchTest,
    mean_curve,
    percent_change,
    summarise,
    welch_test,
)
from shopweave.studies.units import Units
from sim.result.model import Genes, Recovery, Search

Axis = Literal["generation", "seconds"]

ALGORITHMS = ("iga-ls", "iga", "two-stage", "ga")


@dataclass(frozen=True)
class Trial:
    """One search, whose schedule passed the checker.

    `value` is that of the scenario's objective, and `disturbed` is the value that the same plan
    reached under the scenario's disturbances, if it has any.
    """

    value: float
    makespan: float
    disturbed: float | None
    lower_bound: float | None
    search: Search
    genes: Genes


@dataclass(frozen=True)
class AlgorithmRuns:
    """One algorithm's finished trials, at least one, in seed order."""

    trials: tuple[Trial, ...]

    @property
    def values(self) -> tuple[float, ...]:
        """Each run's value of the scenario's objective."""
        return tuple(trial.value for trial in self.trials)

    @property
    def makespans(self) -> tuple[float, ...]:
        return tuple(trial.makespan for trial in self.trials)

    @property
    def disturbed_values(self) -> tuple[float, ...]:
        return tuple(trial.disturbed for trial in self.trials if trial.disturbed is not None)

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.values)

    @cached_property
    def disturbed(self) -> Summary | None:
        return summarise(self.disturbed_values) if self.disturbed_values else None

    @property
    def loss_percent(self) -> float | None:
        """How far the disturbed mean lies above the undisturbed one."""
        return percent_change(self.disturbed.mean, self.summary.mean) if self.disturbed else None

    @property
    def evaluations(self) -> float:
        """The mean number of schedules that a run scored."""
        return fmean(trial.search.evaluations for trial in self.trials)

    @property
    def seconds(self) -> float:
        """The mean time of a search."""
        return fmean(trial.search.seconds for trial in self.trials)

    def curve(self, axis: Axis) -> Curve:
        runs = [
            [(getattr(step, axis), step.best) for step in trial.search.convergence]
            for trial in self.trials
        ]
        return mean_curve(runs, whole=axis == "generation")


@dataclass(frozen=True)
class Comparison:
    """Repeated runs of several algorithms on one scenario, with seeds from `seed` up.

    `runs` is the number asked of each algorithm. An `interrupted` comparison holds those that
    finished, and leaves out an algorithm that has none.
    """

    scenario: Scenario
    algorithms: Mapping[str, AlgorithmRuns]
    runs: int
    seed: int = 0
    time: float | None = None
    generations: int | None = None
    recovery: Recovery = "reroute"
    interrupted: bool = False

    @property
    def axis(self) -> Axis:
        """What the algorithms had equal amounts of, and so the x of their curves."""
        return "generation" if self.time is None else "seconds"

    @property
    def units(self) -> Units:
        longest = max((max(runs.makespans) for runs in self.algorithms.values()), default=0)
        return Units.of(self.scenario, self.scenario.objective, longest)

    @property
    def lower_bound(self) -> float | None:
        """No makespan can be below this."""
        bounds = [trial.lower_bound for runs in self.algorithms.values() for trial in runs.trials]
        return max((bound for bound in bounds if bound is not None), default=None)

    @cached_property
    def tests(self) -> tuple[WelchTest, ...]:
        """A test of the objective for each pair of algorithms."""
        pairs = combinations(self.algorithms.items(), 2)
        return tuple(welch_test(a, one.values, b, other.values) for (a, one), (b, other) in pairs)
