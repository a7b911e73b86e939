"""One variant's part in a stress study: the runs that its plans need, and the cases they make."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product, takewhile
from typing import Any

from shopweave.stress_study.batches import Figures, SentPlan, Task
from shopweave.stress_study.cases import Infeasible, LaneCost, StressCase
from shopweave.stress_study.cuts import find_cut_lanes
from shopweave.stress_study.design import Design
from shopweave.stress_study.probes import Probe, Survey
from sim.result.model import Recovery, Result
from sim.result.objective import rank


class PlanRuns:
    """The plans of the `number`th variant, which take turns at the seeds.

    Lanes are ranked on the best of them, whatever the rate.
    """

    def __init__(self, design: Design, number: int, plans: Sequence[Result]) -> None:
        self._design, self._number, self._variant = design, number, design.variants[number]
        self._plans = [SentPlan(plan, str(number)) for plan in plans]
        self._best = min(self._plans, key=lambda plan: rank(plan.result))
        self._kinds = list(product(self._variant.disturbances, design.recoveries))
        seeds = range(design.search.seed, design.search.seed + design.runs)
        self._tasks = [
            [
                Task(self._key(turn, recovery, kind, seed), disturbances, recovery, seed)
                for turn, seed in enumerate(seeds)
            ]
            for (kind, disturbances), recovery in product(
                enumerate(self._variant.disturbances), design.recoveries
            )
        ]
        self._survey = Survey(self._best.result, design.runs, design.search.seed)

    def runs(self) -> Iterator[tuple[SentPlan, list[Task]]]:
        for tasks, (turn, plan) in product(self._tasks, enumerate(self._plans)):
            yield plan, tasks[turn :: len(self._plans)]

    def probes(self) -> Iterator[tuple[SentPlan, list[Task]]]:
        survey = self._survey
        for recovery in self._design.recoveries:
            keys = self._probe_keys(recovery)
            yield self._best, [Task(keys[p], survey.disturbances(p), recovery) for p in keys]

    def file_names(self) -> dict[str, str]:
        """Where each kept run goes. A name starts with its case's number, which makes it unique."""
        layout = re.sub(r"\W+", "-", self._variant.layout)[-30:].strip("-")
        return {
            run.key: f"case{case}-{layout}-{run.recovery}-seed{run.seed:04}.json"
            for case, tasks in enumerate(self._tasks, self._number * len(self._kinds) + 1)
            for run in tasks
        }

    def failures(self, finished: Mapping[str, Any]) -> Iterator[Infeasible]:
        """For each case that has one, why a run could not be finished."""
        for tasks in self._tasks:
            if reason := _failure(tasks, finished):
                vehicles = len(self._variant.scenario.vehicles)
                yield Infeasible(self._variant.layout, vehicles, reason)

    def cases(self, finished: Mapping[str, Any]) -> Iterator[StressCase]:
        """Each case with its runs up to the first unfinished one, so that seeds stay paired."""
        cut_lanes = find_cut_lanes(self._variant.scenario)
        for (disturbances, recovery), tasks in zip(self._kinds, self._tasks, strict=True):
            keys = takewhile(finished.__contains__, (task.key for task in tasks))
            if not _failure(tasks, finished) and (runs := [Figures(*finished[k]) for k in keys]):
                yield StressCase(
                    layout=self._variant.layout,
                    recovery=recovery,
                    disturbances=disturbances,
                    plan=self._best.result,
                    makespans=tuple(run.makespan for run in runs),
                    tardiness=tuple(run.tardiness for run in runs if run.tardiness is not None),
                    lanes=self._ranking(recovery, finished),
                    unprobed=self._survey.unprobed,
                    cut_lanes=cut_lanes,
                    plans=tuple(plan.result for plan in self._plans),
                    by=self._design.by,
                    energy=tuple(run.energy for run in runs if run.energy is not None),
                    flat=tuple(run.flat for run in runs if run.energy is not None),
                )

    def _ranking(self, recovery: Recovery, finished: Mapping[str, Any]) -> tuple[LaneCost, ...]:
        keys = self._probe_keys(recovery)
        if not all(key in finished for key in keys.values()):
            return ()
        return self._survey.ranking({probe: finished[key] for probe, key in keys.items()})

    def _key(self, turn: int, recovery: Recovery, kind: int, seed: int) -> str:
        return f"{self._plans[turn % len(self._plans)].name} {recovery} {kind} {seed}"

    def _probe_keys(self, recovery: Recovery) -> dict[Probe, str]:
        return {
            p: f"{self._best.name} {recovery} {p.lane!a} {p.start}" for p in self._survey.probes
        }


def _failure(tasks: list[Task], finished: Mapping[str, Any]) -> str | None:
    figures = (finished.get(task.key) for task in tasks)
    return next((figure for figure in figures if isinstance(figure, str)), None)
