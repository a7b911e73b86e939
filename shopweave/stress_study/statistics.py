"""Estimates from a sample of runs."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple


class Estimate(NamedTuple):
    """A mean and its 95% interval; one run has none."""

    mean: float
    ci95: tuple[float, float] | None

    @property
    def significant(self) -> bool:
        return self.ci95 is not None and not self.ci95[0] <= 0 <= self.ci95[1]

    def __neg__(self) -> Estimate:
        return Estimate(-self.mean, self.ci95 and (-self.ci95[1], -self.ci95[0]))


def mean(values: Sequence[float]) -> float:
    return float(statistics.mean(values))


def mean_interval(values: Sequence[float], replicates: int = 1) -> tuple[float, float] | None:
    """Student's 95% interval of the mean of runs at which so many replicates took turns.

    Runs of one replicate share its plan, so only the replicates' means are independent. A few
    means can agree by chance, so the interval is never narrower than that of the runs themselves.
    """
    if len(values) < 2:
        return None
    replicates = max(1, replicates)
    means = [mean(values[turn::replicates]) for turn in range(min(replicates, len(values)))]
    half = max(_half_width(values), _half_width(means) if len(means) > 1 else 0)
    return mean(values) - half, mean(values) + half


def _half_width(values: Sequence[float]) -> float:
    from scipy.special import stdtrit  # A fraction of the import time of scipy.stats.

    error = statistics.stdev(values) / math.sqrt(len(values))
    return float(stdtrit(len(values) - 1, 0.975)) * error


def percentile(values: Sequence[float], percent: int) -> float:
    """Interpolated between neighbours, as numpy and spreadsheets do."""
    if len(values) < 2:
        return values[0]
    return statistics.quantiles(values, n=100, method="inclusive")[percent - 1]
