"""Multiplicative weights, which approach the linear programming bound on shared work.

The busiest resource ends no sooner than any weighted mean of all resources' ends. That mean is
least if all work goes where it is cheapest by weight. Weight then shifts to what is overloaded.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from optimizer.bounds.budget import EFFORT, Budget

Floats = NDArray[np.float64]


def weigh(
    cheapest_ends: Callable[[Floats], Floats],
    weights: Floats,
    bound: int,
    budget: Budget,
    rounds: int = EFFORT.rounds,
) -> tuple[float, Floats]:
    """The highest weighted mean found, and its weights. Gives up once `bound` is out of reach."""
    best, total = (-math.inf, weights), np.zeros_like(weights)
    for done in range(rounds):
        ends = cheapest_ends(weights)
        mean = float(ends @ weights / weights.sum())
        if mean > best[0]:
            best = mean, weights
        # The rounds' average is a way to split the work, so no weights prove more than its ends.
        total += ends
        if total.max() / (done + 1) <= max(bound, best[0]) or budget.expired:
            break
        overload = np.clip(ends / max(mean, 1) - 1, -1, 1)
        weights = weights * np.exp(EFFORT.first_step * EFFORT.decay**done * overload)
    return best


def round_up(ticks: float) -> int:
    return math.ceil(ticks * (1 - 1e-9) - 1e-6)  # Rounding error must not push it up a tick.
