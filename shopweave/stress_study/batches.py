"""The runs that a study sends to workers: several of one plan at a time."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from scenarios.disturbances import Disturbances
from shopweave.checking import checked
from shopweave.rerunning import Rerunner
from shopweave.stress_study.probes import effort
from shopweave.stress_study.work import Kind, Work
from shopweave_base.errors import InputError
from shopweave_base.threads import last_built
from sim.result.model import Recovery, Result

BATCH_EFFORT = 20_000  # Ten runs of a small shop, or a few of a shift.
LARGEST_BATCH = 10
PROBES_A_RUN = 5  # in cost

_rerunner = last_built(Rerunner)


class SentPlan:
    """A plan, pickled once for all its batches."""

    def __init__(self, result: Result, place: str) -> None:
        self.result = result
        # Two timed searches find different plans, whose runs must never be taken for each other.
        self.name = f"{place}.{hashlib.sha256(repr(result.genes).encode()).hexdigest()[:8]}"

    @cached_property
    def pickled(self) -> bytes:
        return pickle.dumps(self.result)


class Task(NamedTuple):
    """A run, known in the journal as `key`. One without a seed is a lane's probe."""

    key: str
    disturbances: Disturbances
    recovery: Recovery
    seed: int | None = None


class Batch(NamedTuple):
    """`keep` asks for whole results back."""

    plan: bytes
    tasks: tuple[Task, ...]
    keep: bool


class Figures(NamedTuple):
    """Of one run. `flat` says whether a battery ran flat in it."""

    makespan: float
    tardiness: float | None
    energy: float | None = None
    flat: bool = False


class Outcome(NamedTuple):
    """Figures and kept results, by key.

    A probe's figure is its makespan in ticks. A run whose events leave some job impossible has the
    reason in place of its figures.
    """

    figures: dict[str, Figures | int | str]
    results: dict[str, Result]


def simulate(
    work: Work,
    stage: str,
    kind: Kind,
    tasks: Iterable[tuple[SentPlan, list[Task]]],
    is_unsaved: Callable[[str], bool] | None = None,
) -> Iterator[tuple[str, Result]]:
    """Put each plan's tasks into the journal, and yield the results that are still to be saved."""
    batches: list[tuple[int, Batch]] = []
    earlier = 0
    for plan, own in tasks:
        todo = [
            task
            for task in own
            if task.key not in work.journal.entries or (is_unsaved and is_unsaved(task.key))
        ]
        earlier += len(own) - len(todo)
        size = max(1, min(LARGEST_BATCH, BATCH_EFFORT // effort(plan.result)))
        size *= PROBES_A_RUN if kind == "probe" else 1
        batches += [
            (first, Batch(plan.pickled, tuple(todo[first : first + size]), bool(is_unsaved)))
            for first in range(0, len(todo), size)
        ]
    # All plans advance together, so that an interrupted study can still compare them.
    ordered = [batch for _, batch in sorted(batches, key=lambda pair: pair[0])]
    for _, outcome in work.do(
        stage, kind, run_batch, ordered, earlier=earlier, pieces=lambda batch: len(batch.tasks)
    ):
        yield from outcome.results.items()
        work.journal.add(outcome.figures)


def run_batch(batch: Batch) -> Outcome:
    rerunner, outcome = _rerunner(batch.plan), Outcome({}, {})
    for key, disturbances, recovery, seed in batch.tasks:
        if seed is None:
            outcome.figures[key] = rerunner.makespan(disturbances, recovery)
            continue
        try:
            result = checked(rerunner.run(disturbances, seed, recovery), may_run_flat=True)
        except InputError as error:
            outcome.figures[key] = error.message
            continue
        flat = any(vehicle.flat is not None for vehicle in result.vehicles)
        outcome.figures[key] = Figures(result.makespan, result.tardiness, result.energy, flat)
        if batch.keep:
            outcome.results[key] = result
    return outcome
