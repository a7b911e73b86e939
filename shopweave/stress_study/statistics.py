"""Estimates from a sample of runs."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence


def mean(values: Sequence[float]) -> float:
    return float(statistics.mean(values))


def mean_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """Student's 95% interval of the mean; one value has none."""
    from scipy.special import stdtrit  # A fraction of the import time of scipy.stats.

    if len(values) < 2:
        return None
    error = statistics.stdev(values) / math.sqrt(len(values))
    centre, half = mean(values), float(stdtrit(len(values) - 1, 0.975)) * error
    return centre - half, centre + half


def percentile(values: Sequence[float], percent: int) -> float:
    """Interpolated between neighbours, as numpy and spreadsheets do."""
    if len(values) < 2:
        return values[0]
    return statistics.quantiles(values, n=100, method="inclusive")[percent - 1]
