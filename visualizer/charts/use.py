"""How each machine or vehicle spent the time up to the makespan, as stacked bars."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from matplotlib.collections import PolyCollection

from sim.analysis import MachineUse, VehicleUse
from visualizer.charts.sheet import FOOT, WIDTH, Sheet, Tip, box, house_style
from visualizer.palette import LOOKS, MUTED
from visualizer.times import TimeFormat

MACHINE_TIMES = ("working", "setup", "downtime", "broken", "idle")
VEHICLE_TIMES = ("loaded", "handling", "empty", "charging", "waiting", "parked")


@house_style()
def use_chart(uses: Sequence[MachineUse | VehicleUse], times: TimeFormat) -> str:
    makespan = times.end
    machines = isinstance(uses[0], MachineUse)
    every = MACHINE_TIMES if machines else VEHICLE_TIMES
    kinds = [kind for kind in every if any(getattr(use, kind) for use in uses)]
    looks = LOOKS | {"downtime": LOOKS["downtime"]._replace(label="Downtime, hours off")}
    pitch = min(24, max(15, 400 / len(uses)))
    title = "Time spent by each " + ("machine" if machines else "vehicle")
    sheet = Sheet(title, FOOT + pitch * len(uses), [looks[kind] for kind in kinds])
    axes = sheet.rows([use.name for use in uses], right=84)
    axes.set_xlim(0, makespan or 1)
    sheet.scale(axes.xaxis, times.heading("Time"), whole=makespan >= 5, times=times.elapsed())
    ends = [list(accumulate((getattr(use, kind) for kind in kinds), initial=0)) for use in uses]
    for index, kind in enumerate(kinds):
        look, spent = looks[kind], [getattr(use, kind) for use in uses]
        tips = (
            Tip(
                f"{use.name}\n{look.label}: {times.length(time, bare=True)} ({time / makespan:.0%})"
            )
            for use, time in zip(uses, spent, strict=True)
        )
        boxes = [box(end[index], end[index + 1], row, 0.66) for row, end in enumerate(ends)]
        shapes = PolyCollection(boxes, fc=look.colour, hatch=look.hatch, lw=0)
        shapes.set_urls(sheet.explain(tips))
        axes.add_collection(shapes, autolim=False)
    for row, use in enumerate(uses):
        y = sheet.row_middle(row, len(uses))
        sheet.write(WIDTH - 2, y, f"{use.share:.0%} busy", ha="right", color=MUTED)
    return sheet.svg()
