"""Each battery's level over the time of a run, one row a vehicle."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import PolyCollection

from sim.analysis import BatteryLog
from sim.result.model import VehicleRun
from visualizer.charts.activities import ACCENT, LOOKS
from visualizer.charts.sheet import FOOT, WIDTH, Key, Sheet, box
from visualizer.charts.svg import Tip, house_style
from visualizer.palette import CLOSED, MUTED
from visualizer.times import TimeFormat

FULL = 0.8  # of a row's height
RAN_FLAT = Key("Runs flat", CLOSED, "X")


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
