"""Line charts: convergence, figures over a setting, and counts and batteries over time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection

from sim.analysis import BatteryLog, Level
from sim.result.model import VehicleRun
from visualizer.charts.lettering import width
from visualizer.charts.sheet import FOOT, WIDTH, Sheet, Tip, box, house_style, padded
from visualizer.palette import ACCENT, CLOSED, JOB_COLOURS, LOOKS, MUTED, Key
from visualizer.times import TimeFormat

HEIGHT = 290
MARKERS = "osD^vP"
FULL = 0.8  # of a row's height
RAN_FLAT = Key("Runs flat", CLOSED, "X")


class Line(NamedTuple):
    """`band` is a (low, high) for each point, or empty."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    band: Sequence[tuple[float, float]] = ()


@house_style()
def curves(
    lines: Sequence[Line],
    x_title: str,
    y_title: str,
    *,
    steps: bool = False,
    bound: float | None = None,
    times: TimeFormat | None = None,
) -> str:
    """With `steps`, a value holds until the next; else the points are measurements, and marked."""
    colours = series_colours(len(lines))
    keys = [Key(line.label, colour, "-") for line, colour in zip(lines, colours, strict=True)]
    values = [y for line in lines for y in (*line.y, *(end for ends in line.band for end in ends))]
    if bound is not None:
        keys.append(Key("Lower bound", MUTED, "--"))
        values.append(bound)
    sheet = Sheet(f"{y_title} by {x_title.lower()}", HEIGHT, keys)
    low, high = padded(values)
    widest = f"{high:,.{2 if high - low < 3 else 0}f}"
    if times and times.in_hours:
        widest = max((label for _, label in times.ticks(low, high, 8)), key=len, default="")
    axes = sheet.axes(left=40 + width(widest))
    xs = sorted({x for line in lines for x in line.x})
    axes.set(xlim=padded(xs, 0.01 if steps else 0.04), ylim=(low, high))
    sheet.scale(axes.xaxis, x_title, whole=all(x == int(x) for x in xs))
    sheet.scale(axes.yaxis, y_title, whole=high - low >= 3, times=times)
    value = times.length if times and times.in_hours else "{:,.2f}".format
    for line, colour, marker in zip(lines, colours, cycle(MARKERS)):
        axes.plot(line.x, line.y, c=colour, lw=1.8, ds="steps-post" if steps else "default")
        if line.band:
            lows, highs = zip(*line.band, strict=True)
            axes.fill_between(
                line.x, lows, highs, step="post" if steps else None, fc=colour, alpha=0.16
            )
        first = -1 if steps else 0
        points = axes.scatter(line.x[first:], line.y[first:], 30, colour, marker=marker, zorder=3)
        marked = zip(line.x[first:], line.y[first:], strict=True)
        tips = (Tip(f"{line.label}\n{x_title}: {x:g}\n{y_title}: {value(y)}") for x, y in marked)
        points.set_urls(sheet.explain(tips))
    if bound is not None:
        axes.axhline(bound, color=MUTED, ls="--", lw=1)
    return sheet.svg()


@house_style()
def level_chart(level: Level, title: str, times: TimeFormat) -> str:
    """A count over the time of a run."""
    sheet = Sheet(f"{title} over time", 0.7 * HEIGHT, [Key("Mean", MUTED, "--")])
    axes = sheet.axes(left=40 + width(f"{level.peak:,}"))
    axes.set(xlim=(0, times.end), ylim=(0, 1.08 * level.peak))
    sheet.scale(axes.xaxis, times.heading("Time"), whole=times.end >= 5, times=times)
    sheet.scale(axes.yaxis, title, whole=True)
    moments, counts = zip(*level.steps, strict=True)
    axes.fill_between(moments, counts, step="post", fc=ACCENT, alpha=0.16)
    axes.plot(moments, counts, c=ACCENT, lw=1.4, ds="steps-post")
    axes.axhline(level.mean, color=MUTED, ls="--", lw=1)
    return sheet.svg()


def series_colours(count: int) -> list[str]:
    return [JOB_COLOURS[index % len(JOB_COLOURS)] for index in range(count)]


@house_style()
def battery_chart(batteries: Sequence[tuple[VehicleRun, BatteryLog]], times: TimeFormat) -> str:
    """A row reaches from empty to full."""
    keys = [Key("Level, from empty to full", ACCENT, "-"), Key("Reserve", CLOSED, "--")]
    keys += [LOOKS["charging"]._replace(hatch=None)] * any(log.charges for _, log in batteries)
    keys += [RAN_FLAT] * any(vehicle.flat is not None for vehicle, _ in batteries)
    pitch = min(80, max(26, 420 / len(batteries)))
    sheet = Sheet("Each battery over time", FOOT + pitch * len(batteries), keys)
    axes = sheet.rows([" · ".join(filter(None, (v.name, v.type))) for v, _ in batteries], right=96)
    end = max(times.end, *(log.times[-1] for _, log in batteries)) or 1
    axes.set_xlim(0, end)
    sheet.scale(axes.xaxis, times.heading("Time"), whole=end >= 5, times=times)
    for row, (vehicle, log) in enumerate(batteries):
        empty, unit = row + FULL / 2, FULL / log.capacity
        moments = [*log.times, end]
        heights = empty - unit * np.maximum([*log.levels, log.levels[-1]], 0)
        axes.fill_between([0, end], empty, empty - FULL, fc=LOOKS["idle"].colour, alpha=0.5, lw=0)
        axes.fill_between(moments, empty, heights, fc=ACCENT, alpha=0.16, lw=0)
        charges = vehicle.charges or ()
        spans = [box(each.start, each.end, row, FULL) for each in charges]
        shapes = PolyCollection(spans, fc=LOOKS["charging"].colour, lw=0)
        tips = (f"{log.name} charges at {c.node}\n{times.span(c.start, c.end)}" for c in charges)
        shapes.set_urls(sheet.explain(map(Tip, tips)))
        axes.add_collection(shapes, autolim=False)
        reserve = empty - unit * log.reserve
        axes.plot([0, end], [reserve] * 2, c=CLOSED, ls="--", lw=0.8)
        axes.plot(moments, heights, c=ACCENT, lw=1.4)
        if vehicle.flat is not None:
            axes.scatter([vehicle.flat], [reserve], 90, CLOSED, marker="X", zorder=4)
        lowest = f"lowest {max(0, log.lowest) / log.capacity:.0%}"
        y = sheet.row_middle(row, len(batteries))
        sheet.write(WIDTH - 2, y, lowest, ha="right", color=MUTED)
    return sheet.svg()
