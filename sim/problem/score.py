"""The order of `sim.result.objective` in two integers, which is how compiled code compares."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, shared
from sim.problem.shop import Shop

# Objectives from which on a plan for the least energy misses a due date, and any plan lets a
# battery run flat. The tardiness or the energy that is lacking is added.
LATE = 1 << 54
FLAT = 1 << 56


class Score(NamedTuple):
    """A schedule's worth in ticks and whole units of energy; the smaller is the better."""

    objective: int
    makespan: int


@shared
def with_energy(shop: Shop, objective: int, drawn: int, lacking: int) -> int:
    """An objective in ticks, once it is known what the batteries gave and what they lacked."""
    if lacking > 0:
        return FLAT + lacking
    if shop.minimise_energy:
        return LATE + objective if objective > 0 else drawn
    return objective


def score_of(shop: Shop, finish: Sequence[int] | Ints, drawn: int, lacking: int) -> Score:
    """Given when each task ends, and what the batteries gave and lacked."""
    completion = shop.completion(finish)
    makespan = int(completion.max())
    tardiness = int(np.maximum(completion - shop.due, 0) @ shop.weight)
    in_ticks = tardiness if shop.minimise_tardiness else makespan
    return Score(with_energy(shop, in_ticks, drawn, lacking), makespan)
