"""The statistics of the paper's Tables 5 and 6, and the curves of its Figure 5."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

SIGNIFICANCE = 0.05
EFFECTS = ((0.8, "large"), (0.5, "medium"), (0.2, "small"), (0.0, "negligible"))
CURVE_POINTS = 201


@dataclass(frozen=True)
class Summary:
    """A sample in seven figures. `std` and `variance` divide by n - 1, so one run has neither."""

    mean: float
    best: float
    worst: float
    median: float
    std: float | None
    variance: float | None
    iqr: float


@dataclass(frozen=True)
class WelchTest:
    """Sample `a` minus sample `b`, so a negative `difference`, `t` or `cohens_d` favours `a`.

    `percent` is the difference as a share of b's mean. A figure that is undefined is None, and
    `verdict` gives the answer in words either way.
    """

    a: str
    b: str
    difference: float
    percent: float | None
    t: float | None
    p: float | None
    cohens_d: float | None
    verdict: str


@dataclass(frozen=True)
class Curve:
    """The mean and standard deviation, over runs, of the best value found by each `x`."""

    x: tuple[float, ...]
    mean: tuple[float, ...]
    std: tuple[float, ...]


def summarise(values: Sequence[float]) -> Summary:
    lower, median, upper = np.percentile(values, [25, 50, 75]).tolist()
    # The standard library sums exactly, so equal decimals have a variance of exactly 0.
    variance = float(statistics.variance(values)) if len(values) > 1 else None
    std = None if variance is None else math.sqrt(variance)
    mean = float(statistics.mean(values))
    return Summary(mean, min(values), max(values), median, std, variance, upper - lower)


def percent_change(value: float, reference: float) -> float | None:
    return 100 * (value - reference) / reference if reference else None


def welch_test(a: str, first: Sequence[float], b: str, second: Sequence[float]) -> WelchTest:
    """Welch's two-sided t-test, and Cohen's d with the pooled standard deviation."""
    from scipy.stats import ttest_ind_from_stats  # Takes most of a second to import.

    one, other = summarise(first), summarise(second)
    difference = one.mean - other.mean
    gap = (a, b, difference, percent_change(one.mean, other.mean))
    better = a if difference < 0 else b
    if one.std is None or other.std is None:
        return WelchTest(*gap, None, None, None, "no test: it needs two runs of each")
    if one.std == other.std == 0:
        if difference == 0:
            return WelchTest(*gap, 0.0, 1.0, 0.0, "the same in every run (no variance)")
        return WelchTest(*gap, None, 0.0, None, f"{better} is better in every run (no variance)")
    n, m = len(first), len(second)
    t, p = ttest_ind_from_stats(one.mean, one.std, n, other.mean, other.std, m, equal_var=False)
    d = difference / math.sqrt(((n - 1) * one.std**2 + (m - 1) * other.std**2) / (n + m - 2))
    effect = next(name for least, name in EFFECTS if abs(d) >= least)
    significant = p < SIGNIFICANCE
    verdict = f"{better} is better, {effect} effect" if significant else "no significant difference"
    return WelchTest(*gap, float(t), float(p), d, verdict)


def mean_curve(runs: Sequence[Sequence[tuple[float, float]]], whole: bool) -> Curve:
    """Average runs of (x, best so far), from where all have a value; one that ended stays flat."""
    start, end = max(run[0][0] for run in runs), max(run[-1][0] for run in runs)
    grid = np.linspace(start, end, CURVE_POINTS)
    grid = np.unique(grid.round() if whole else grid)
    rows = []
    for run in runs:
        x, best = np.array(run, float).T
        rows.append(best[np.searchsorted(x, grid, side="right") - 1])
    std = np.std(rows, axis=0, ddof=1) if len(rows) > 1 else np.zeros_like(grid)
    return Curve(*(tuple(line.tolist()) for line in (grid, np.mean(rows, axis=0), std)))
