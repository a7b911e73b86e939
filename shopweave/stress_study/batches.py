"""The work that a stress study sends to workers: several runs of one plan at a time."""

from __future__ import annotations

from typing import NamedTuple

from scenarios.disturbances import Disturbances
from shopweave.checking import checked
from shopweave.rerunning import Rerunner
from shopweave_base.threads import last_built
from sim.result.model import Recovery, Result

_rerunner = last_built(Rerunner)


class Task(NamedTuple):
    """A run, known in the journal as `key`. One without a seed is a lane's probe."""

    key: str
    disturbances: Disturbances
    recovery: Recovery
    seed: int | None = None


class Batch(NamedTuple):
    """`plan` is a Result, pickled once for all its batches. `keep` asks for whole results back."""

    plan: bytes
    tasks: tuple[Task, ...]
    keep: bool


class Outcome(NamedTuple):
    """By key: a run's (makespan, tardiness) or a probe's makespan in ticks, and kept results."""

    figures: dict[str, tuple[float, float | None] | int]
    results: dict[str, Result]


def run_batch(batch: Batch) -> Outcome:
    rerunner, outcome = _rerunner(batch.plan), Outcome({}, {})
    for key, disturbances, recovery, seed in batch.tasks:
        if seed is None:
            outcome.figures[key] = rerunner.makespan(disturbances, recovery)
            continue
        result = checked(rerunner.run(disturbances, seed, recovery))
        outcome.figures[key] = result.makespan, result.tardiness
        if batch.keep:
            outcome.results[key] = result
    return outcome
