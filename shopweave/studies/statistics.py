"""The statistics of all studies: estimates from runs, and the tests and curves of the paper."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

SIGNIFICANCE = 0.05
EFFECTS = ((0.8, "large"), (0.5, "medium"), (0.2, "small"), (0.0, "negligible"))
CURVE_POINTS = 201
USUAL_SAMPLE = 30  # runs, from which on Student's t hardly shrinks


class Estimate(NamedTuple):
    """A mean and its 95% interval; one run has none."""

    mean: float
    ci95: tuple[float, float] | None

    @property
    def margin(self) -> float:
        """Half the interval's width."""
        return math.inf if self.ci95 is None else (self.ci95[1] - self.ci95[0]) / 2

    @property
    def significant(self) -> bool:
        return self.ci95 is not None and not self.ci95[0] <= 0 <= self.ci95[1]

    def __neg__(self) -> Estimate:
        return Estimate(-self.mean, self.ci95 and (-self.ci95[1], -self.ci95[0]))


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


def mean(values: Sequence[float]) -> float:
    return float(statistics.mean(values))


def percentile(values: Sequence[float], percent: int) -> float:
    """Interpolated between neighbours, as numpy and spreadsheets do."""
    if len(values) < 2:
        return values[0]
    return statistics.quantiles(values, n=100, method="inclusive")[percent - 1]


def estimate(values: Sequence[float], replicates: int = 1, comparisons: int = 1) -> Estimate:
    """The mean of runs at which so many replicates took turns, with Student's interval.

    Runs of one replicate share its plan, so only the replicates' means are independent. A few
    means can agree by chance, so the interval is never narrower than that of the runs themselves.
    The intervals of so many `comparisons` hold all together 19 times in 20 (Bonferroni).
    """
    centre = mean(values)
    if len(values) < 2:
        return Estimate(centre, None)
    margin = max(
        student(len(sample), comparisons) * statistics.stdev(sample) / math.sqrt(len(sample))
        for sample in (values, _replicate_means(values, replicates))
        if len(sample) > 1
    )
    return Estimate(centre, (centre - margin, centre + margin))


def runs_for_margin(
    margin: float, values: Sequence[float], replicates: int = 1, comparisons: int = 1
) -> int | None:
    """About how many runs like these would narrow their `estimate` to this margin.

    None if no number would, since the replicates' plans differ by more, and each keeps its plan.
    """
    from scipy.special import fdtri

    runs, means = len(values), _replicate_means(values, replicates)
    if runs < 2:
        return USUAL_SAMPLE
    of_runs, of_plans = statistics.variance(values), 0.0
    if 1 < len(means) < runs:  # an analysis of variance
        between = statistics.variance(means) * runs / len(means)
        squares = [(value - means[run % len(means)]) ** 2 for run, value in enumerate(values)]
        within = sum(squares) / (runs - len(means))
        of_runs = max(of_runs, between)
        if between > within * fdtri(len(means) - 1, runs - len(means), 1 - SIGNIFICANCE):
            of_runs, of_plans = within, (between - within) / runs
    sample = len(means) if 1 < len(means) < runs else USUAL_SAMPLE
    room = (margin / student(sample, comparisons)) ** 2 - of_plans
    if room <= 0:
        return None
    needed = max(of_runs / room, 1.5 * runs, USUAL_SAMPLE)  # A few runs understate a long tail.
    step: int = 10 ** max(1, int(math.log10(needed)) - 1)
    return math.ceil(needed / step) * step


def student(sample: int, comparisons: int = 1) -> float:
    """The standard errors that a 95% interval reaches each way, from a sample of this size."""
    from scipy.special import stdtrit  # A fraction of the import time of scipy.stats.

    return float(stdtrit(sample - 1, 1 - SIGNIFICANCE / 2 / max(1, comparisons)))


def _replicate_means(values: Sequence[float], replicates: int) -> list[float]:
    return [mean(values[turn::replicates]) for turn in range(min(replicates, len(values)))]


def summarise(values: Sequence[float]) -> Summary:
    lower, median, upper = np.percentile(values, [25, 50, 75]).tolist()
    # The standard library sums exactly, so equal decimals have a variance of exactly 0.
    variance = float(statistics.variance(values)) if len(values) > 1 else None
    std = None if variance is None else math.sqrt(variance)
    return Summary(mean(values), min(values), max(values), median, std, variance, upper - lower)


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
