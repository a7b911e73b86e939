"""One plan's part in a stress study: the runs that it needs, and the cases that they make."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Mapping
from itertools import product, takewhile
from typing import Any

from scenarios.disturbances import Disturbances
from shopweave.stress_study.batches import Task
from shopweave.stress_study.cuts import find_cut_lanes
from shopweave.stress_study.design import Design, Variant
from shopweave.stress_study.probes import Probe, Survey
from shopweave.stress_study.study import LaneCost, StressCase
from sim.result.model import Recovery, Result


class PlanRuns:
    """The plan of the `number`th variant. The lane ranking does not depend on the rate."""

    def __init__(self, design: Design, number: int, plan: Result) -> None:
        self.plan = plan
        self._variant: Variant = design.variants[number]
        self._recoveries = design.recoveries
        self._seeds = range(design.search.seed, design.search.seed + design.runs)
        self._survey = Survey(plan, design.runs)
        self._cut_lanes = find_cut_lanes(plan.scenario)
        # Two timed searches find different plans, whose runs must never be taken for each other.
        self._name = f"{number}.{hashlib.sha256(repr(plan.genes).encode()).hexdigest()[:8]}"
        self._number = number

    def runs(self) -> Iterator[Task]:
        for disturbances, recovery in product(self._variant.disturbances, self._recoveries):
            for seed in self._seeds:
                yield Task(self._key(disturbances, recovery, seed), disturbances, recovery, seed)

    def probes(self) -> Iterator[Task]:
        for recovery, probe in product(self._recoveries, self._survey.probes):
            yield Task(self._probe_key(recovery, probe), self._survey.disturbances(probe), recovery)

    def file_name(self, run: Task) -> str:
        """Where a kept run goes: it starts with its case's number, which makes it unique."""
        kinds = list(product(self._variant.disturbances, self._recoveries))
        case = self._number * len(kinds) + kinds.index((run.disturbances, run.recovery)) + 1
        layout = re.sub(r"\W+", "-", self._variant.layout)[-30:].strip("-")
        return f"case{case}-{layout}-{run.recovery}-seed{run.seed:04}.json"

    def cases(self, finished: Mapping[str, Any]) -> Iterator[StressCase]:
        """Each case with its runs up to the first unfinished one, so that seeds stay paired."""
        for disturbances, recovery in product(self._variant.disturbances, self._recoveries):
            keys = (self._key(disturbances, recovery, seed) for seed in self._seeds)
            if runs := [finished[key] for key in takewhile(finished.__contains__, keys)]:
                yield StressCase(
                    layout=self._variant.layout,
                    recovery=recovery,
                    disturbances=disturbances,
                    plan=self.plan,
                    makespans=tuple(makespan for makespan, _ in runs),
                    tardiness=tuple(tardiness for _, tardiness in runs if tardiness is not None),
                    lanes=self._ranking(recovery, finished),
                    unprobed=self._survey.unprobed,
                    cut_lanes=self._cut_lanes,
                )

    def _ranking(self, recovery: Recovery, finished: Mapping[str, Any]) -> tuple[LaneCost, ...]:
        keys = {probe: self._probe_key(recovery, probe) for probe in self._survey.probes}
        if not all(key in finished for key in keys.values()):
            return ()
        return self._survey.ranking({probe: finished[key] for probe, key in keys.items()})

    def _key(self, disturbances: Disturbances, recovery: Recovery, seed: int) -> str:
        return f"{self._name} {recovery} {self._variant.disturbances.index(disturbances)} {seed}"

    def _probe_key(self, recovery: Recovery, probe: Probe) -> str:
        return f"{self._name} {recovery} {probe.lane!a} {probe.start}"
