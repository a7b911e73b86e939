"""Which of two results is the better. Whatever compares runs, plans or cases asks here.

A flat battery is worse than anything. Then come tardiness, unless the objective is the makespan;
energy, if that is the objective; and the makespan. Compiled code gets this order packed into a
`Score`, by `sim.problem.score`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from scenarios.scenario import Objective
from sim.result.model import Result

# What each objective minimises, the weightiest first.
MEASURES: dict[Objective, tuple[Objective, ...]] = {
    "makespan": ("makespan",),
    "tardiness": ("tardiness", "makespan"),
    "energy": ("tardiness", "energy", "makespan"),
}


class Figures(NamedTuple):
    """What a run is judged by. Means over runs are figures too, with `flat` as a share.

    There is no `tardiness` without due dates, and no `energy` without batteries.
    """

    makespan: float
    tardiness: float | None = None
    energy: float | None = None
    flat: float = False

    @classmethod
    def of(cls, result: Result) -> Figures:
        return cls(result.makespan, result.tardiness, result.energy, ran_flat(result))

    def value(self, measure: Objective) -> float:
        return getattr(self, measure) or 0

    def rank(self, objective: Objective) -> tuple[float, ...]:
        """The smaller is the better."""
        return self.flat, *map(self.value, MEASURES[objective])


def rank(result: Result) -> tuple[float, ...]:
    """By its scenario's objective; the smaller is the better."""
    return Figures.of(result).rank(result.scenario.objective)


def deciding_measure(objective: Objective, runs: Iterable[Figures]) -> Objective:
    """The one measure that tells these runs apart: tardiness does only if some job is late."""
    first, *others = MEASURES[objective]
    is_idle = first == "tardiness" and not any(run.tardiness for run in runs)
    return others[0] if is_idle else first


def ran_flat(result: Result) -> bool:
    return any(vehicle.flat is not None for vehicle in result.vehicles)
