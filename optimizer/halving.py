"""Successive halving: all candidates get a few noisy runs, and only the better ones get more."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple, TypeVar

from scenarios.scenario import Objective
from sim.result.objective import Figures

Candidate = TypeVar("Candidate")


class Round(NamedTuple):
    """Each candidate is judged on so many `runs`, and the best are `kept`."""

    runs: int
    kept: int


def halving_rounds(candidates: int, runs: int) -> Iterator[Round]:
    """Half the candidates on twice the runs, until one is left."""
    while candidates > 2:
        candidates //= 2
        yield Round(runs, candidates)
        runs *= 2
    yield Round(runs, 1)


def successive_halving(
    candidates: Sequence[Candidate],
    rounds: Iterable[Round],
    simulate: Callable[[Sequence[Candidate], int], Sequence[Sequence[Figures]]],
    objective: Objective,
) -> Iterator[list[Candidate]]:
    """After each round, those that are kept, best first.

    `simulate` gives so many runs of each candidate, on the same seeds. One with fewer drops out.
    """
    for runs, kept in rounds:
        ranks = {
            number: mean_figures(own).rank(objective)
            for number, own in enumerate(simulate(candidates, runs))
            if len(own) == runs
        }
        candidates = [candidates[number] for number in sorted(ranks, key=ranks.__getitem__)[:kept]]
        if not candidates:
            return
        yield candidates


def mean_figures(runs: Sequence[Figures]) -> Figures:
    return Figures(*(fmean(value or 0 for value in values) for values in zip(*runs, strict=True)))
