"""The runs that a study sends to workers, a few of one plan at a time, and their cases."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple

from layouts.layout import Layout
from scenarios.disturbances import Disturbances
from shopweave.checking import checked
from shopweave.rerunning import Rerunner
from shopweave.studies.cases import StressCase
from shopweave.studies.runner import Kind, Runner
from shopweave_base.errors import InputError
from shopweave_base.threads import last_built
from sim.analysis import job_ends
from sim.result.model import Recovery, Result
from sim.result.objective import Figures

BATCH_EFFORT = 20_000  # Ten runs of a small shop, or a few of a shift.
LARGEST_BATCH = 10
PROBES_A_RUN = 5  # in cost

_rerunner = last_built(Rerunner)


class Task(NamedTuple):
    """A run, known in the journal as `key`. One without a seed is a lane's probe."""

    key: str
    disturbances: Disturbances
    recovery: Recovery
    seed: int | None = None


@dataclass(frozen=True)
class Sample:
    """A `case` that has its plans but no runs yet, and the `seeds` at which they take turns."""

    name: str
    case: StressCase
    seeds: range

    @cached_property
    def tasks(self) -> list[Task]:
        case, names = self.case, [plan_name(plan) for plan in self.case.plans]
        keys = (f"{self.name} {names[turn % len(names)]} {s}" for turn, s in enumerate(self.seeds))
        return [
            Task(key, case.disturbances, case.recovery, seed)
            for key, seed in zip(keys, self.seeds, strict=True)
        ]

    def tasks_by_plan(self) -> list[tuple[Result, list[Task]]]:
        tasks, plans = self.tasks, self.case.plans
        return [(plan, tasks[turn :: len(plans)]) for turn, plan in enumerate(plans)]

    def failure(self, entries: Mapping[str, Any]) -> str | None:
        """Why a run could not be finished."""
        runs = (entries.get(task.key) for task in self.tasks)
        return next((run for run in runs if isinstance(run, str)), None)

    def finished(self, entries: Mapping[str, Any]) -> StressCase | None:
        """The case with its runs up to the first unfinished one, so that seeds stay paired."""
        keys = list(takewhile(entries.__contains__, (task.key for task in self.tasks)))
        if not keys or self.failure(entries):
            return None
        runs = [read_figures(entries[key]) for key in keys]
        tardiness = tuple(run.tardiness for run in runs if run.tardiness is not None)
        energy = tuple(run.energy for run in runs if run.energy is not None)
        return replace(
            self.case,
            makespans=tuple(run.makespan for run in runs),
            tardiness=tardiness,
            late=tuple(tuple(entries[key]["late"]) for key in keys if tardiness),
            energy=energy,
            flat=tuple(bool(run.flat) for run in runs if energy),
        )


class _Batch(NamedTuple):
    """`keep` asks for whole results back."""

    plan: bytes
    tasks: tuple[Task, ...]
    keep: bool


class _Outcome(NamedTuple):
    """By key. A run whose events leave some job impossible has the reason as its entry."""

    entries: dict[str, object]
    results: dict[str, Result]


def simulate(
    runner: Runner,
    stage: str,
    kind: Kind,
    tasks: Iterable[tuple[Result, list[Task]]],
    is_unsaved: Callable[[str], bool] | None = None,
) -> Iterator[tuple[str, Result]]:
    """Put each plan's tasks into the journal, and yield the results that are still to be saved."""
    batches: list[tuple[int, _Batch]] = []
    earlier = 0
    for plan, own in tasks:
        todo = [
            task
            for task in own
            if task.key not in runner.journal.entries or (is_unsaved and is_unsaved(task.key))
        ]
        earlier += len(own) - len(todo)
        size = max(1, min(LARGEST_BATCH, BATCH_EFFORT // run_effort(plan)))
        size *= PROBES_A_RUN if kind == "probe" else 1
        pickled = pickle.dumps(plan) if todo else b""
        batches += [
            (first, _Batch(pickled, tuple(todo[first : first + size]), bool(is_unsaved)))
            for first in range(0, len(todo), size)
        ]
    # All plans advance together, so that an interrupted study can still compare them.
    ordered = [batch for _, batch in sorted(batches, key=lambda pair: pair[0])]
    for _, outcome in runner.do(
        stage, kind, _run_batch, ordered, earlier=earlier, pieces=lambda batch: len(batch.tasks)
    ):
        yield from outcome.results.items()
        runner.journal.add(outcome.entries)


def read_figures(entry: Mapping[str, Any]) -> Figures:
    return Figures(*entry["figures"])


def plan_name(plan: Result) -> str:
    """Two timed searches find different plans, whose runs must never be taken for each other."""
    return hashlib.sha256(repr(plan.genes).encode()).hexdigest()[:8]


def run_effort(plan: Result) -> int:
    """A measure of the cost of one run: what the plan does, and the lanes that may be blocked."""
    layout = plan.scenario.layout
    lanes = len(layout.lanes) if isinstance(layout, Layout) else 0
    return lanes + len(plan.operations) + sum(len(vehicle.route) for vehicle in plan.vehicles)


def _run_batch(batch: _Batch) -> _Outcome:
    rerunner, outcome = _rerunner(batch.plan), _Outcome({}, {})
    for key, disturbances, recovery, seed in batch.tasks:
        if seed is None:
            outcome.entries[key] = {"figures": Figures.of(rerunner.run(disturbances, 0, recovery))}
            continue
        try:
            result = checked(rerunner.run(disturbances, seed, recovery), may_run_flat=True)
        except InputError as error:
            outcome.entries[key] = error.message
            continue
        late = [job.name for job in job_ends(result) if job.tardiness] if result.tardiness else []
        outcome.entries[key] = {"figures": Figures.of(result), "late": late}
        if batch.keep:
            outcome.results[key] = result
    return outcome
