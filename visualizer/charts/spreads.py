"""How samples of runs are spread: as histograms, as box plots, or as their means' intervals."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection

from visualizer.charts.curves import series_colours
from visualizer.charts.sheet import FOOT, Sheet, Tip, box, house_style, padded
from visualizer.palette import ACCENT, CLOSED, INK, LOOKS, PAPER, Key, blend
from visualizer.times import TimeFormat

MOST_BINS = 60
BARS = Key("Runs", LOOKS["handling"].colour)
MARKS = (Key("Plan", INK, "^"), Key("Mean", ACCENT, "o"), Key("95th percentile", CLOSED, "D"))


class Sample(NamedTuple):
    label: str
    values: Sequence[float]
    planned: float
    mean: float
    p95: float | None


@house_style()
def histograms(samples: Sequence[Sample], axis: str, times: TimeFormat) -> str:
    """A row for each sample on one scale, with its plan, mean and any p95 marked below."""
    pitch = min(170, max(34, 420 / len(samples)))
    keys = MARKS if all(sample.p95 is not None for sample in samples) else MARKS[:-1]
    sheet = Sheet(f"Distribution of {axis}", FOOT + pitch * len(samples), (BARS, *keys))
    axes = sheet.rows([sample.label for sample in samples], room=330)
    values = sorted({value for sample in samples for value in (*sample.values, sample.planned)})
    grain, size = _bins(values)
    first = values[0] - grain / 2
    low, high = padded(values, 0.03)
    axes.set_xlim(min(low, first - size), max(high, values[-1] + size))
    sheet.scale(axes.xaxis, axis, whole=grain >= 1, times=times)
    base, boxes, tips = 0.5 - 13 / pitch, [], []
    for row, sample in enumerate(samples):
        counts = Counter(int((value - first) / size) for value in sample.values)
        tallest = max(counts.values())
        for index, runs in sorted(counts.items()):
            start, high = first + index * size, max(1.5 / pitch, (base + 0.44) * runs / tallest)
            boxes.append(box(start + size * 0.04, start + size * 0.96, row + base - high / 2, high))
            ends = dict.fromkeys(map(times.length, (start + grain / 2, start + size - grain / 2)))
            tips.append(Tip(f"{' to '.join(ends)}\n{runs:,} of {len(sample.values):,} runs"))
    bars = PolyCollection(boxes, facecolor=BARS.colour, linewidth=0, urls=sheet.explain(tips))
    axes.add_collection(bars, autolim=False)
    rows = np.arange(len(samples)) + base
    axes.hlines(rows, *axes.get_xlim(), color=BARS.colour, lw=0.5)
    figures = zip(*((s.planned, s.mean, s.p95) for s in samples), strict=True)
    for key, xs, area in zip(keys, figures, (80, 44, 24), strict=False):
        marks = axes.scatter(xs, rows + 6 / pitch, area, key.colour, marker=key.mark, zorder=3)
        marks.set(edgecolor=PAPER, linewidth=0.6)
        marks.set_urls(sheet.explain(Tip(f"{key.label}: {times.length(x)}") for x in xs))
    return sheet.svg()


@house_style()
def box_plots(
    samples: Mapping[str, Sequence[float]], axis: str, times: TimeFormat, group: int = 1
) -> str:
    """Tukey's boxes with every run as a dot. Each `group` of neighbours shares a colour."""
    keys = (Key("Middle half", "#C9D1D9"), Key("Median", INK, "-"), Key("Mean", INK, "D"))
    height = FOOT + 46 * len(samples)
    sheet = Sheet(f"Box plots of {axis}", height, (*keys, Key("A run", "#7B8794", ".")))
    axes = sheet.rows(list(samples))
    low, high = padded(value for values in samples.values() for value in values)
    axes.set_xlim(low, high)
    sheet.scale(axes.xaxis, axis, whole=high - low >= 5, times=times)
    colours = series_colours(len(samples))
    for row, (label, values) in enumerate(samples.items()):
        colour = colours[row // group]
        lower, median, upper = np.percentile(values, [25, 50, 75]).tolist()
        reach = 1.5 * (upper - lower)
        near = [lower, upper, *(v for v in values if lower - reach <= v <= upper + reach)]
        axes.plot([min(near), max(near)], [row, row], c=colour, lw=1.2, marker="|", ms=10, zorder=1)
        shape = PolyCollection([box(lower, upper, row, 0.62)], fc=blend(colour, PAPER, 0.75))
        quartiles = (times.length(each, bare=True) for each in (lower, median, upper))
        tip = Tip(label + "\nQuartiles: {}, {} and {}".format(*quartiles))
        shape.set(edgecolor=colour, urls=sheet.explain([tip]), zorder=2)
        axes.add_collection(shape, autolim=False)
        axes.plot([median] * 2, [row - 0.3, row + 0.3], c=INK, lw=2)
        # Equal runs fan out, so that each can be seen.
        dots = [
            (value, row + (index - (runs - 1) / 2) * min(0.11, 0.56 / runs))
            for value, runs in Counter(values).items()
            for index in range(runs)
        ]
        axes.plot(*zip(*dots, strict=True), ls="", marker="o", ms=4, mew=0, c=colour)
        axes.plot(np.mean(values), row, marker="D", ms=7, c=INK, mec=PAPER)
    return sheet.svg()


@house_style()
def intervals(
    rows: Mapping[str, tuple[float, tuple[float, float] | None]], axis: str, times: TimeFormat
) -> str:
    """A row for each mean, with its 95% interval if it has one."""
    keys = (Key("Mean", ACCENT, "o"), Key("95% interval", ACCENT, "-"))
    sheet = Sheet(axis, FOOT + 40 * len(rows), keys)
    axes = sheet.rows(list(rows), room=330)
    means = [mean for mean, _ in rows.values()]
    ends = [ci95 or (mean, mean) for mean, ci95 in rows.values()]
    low, high = padded(end for pair in ends for end in pair)
    axes.set_xlim(low, high)
    sheet.scale(axes.xaxis, axis, whole=high - low >= 5, times=times)
    axes.hlines(range(len(rows)), *zip(*ends, strict=True), color=ACCENT, lw=2)
    marks = axes.scatter(means, range(len(rows)), 44, ACCENT, zorder=3)
    tips = (Tip(f"{label}\n{times.length(mean)}") for label, (mean, _) in rows.items())
    marks.set_urls(sheet.explain(tips))
    return sheet.svg()


def _bins(values: Sequence[float]) -> tuple[float, float]:
    """The grain of the values, and a bin of whole grains, so that no bin is unfairly full."""
    gaps = [round((b - a) * 1e6) for a, b in pairwise(values)]
    grain = math.gcd(*gaps, 1_000_000) / 1e6
    return grain, grain * max(1, math.ceil((values[-1] - values[0]) / grain / MOST_BINS))
