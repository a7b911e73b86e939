"""The figures beside the Gantt chart: the clock, jobs done, planned against actual."""

from __future__ import annotations

import math
from functools import partial

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.pen import Pen
from visualizer.palette import CLOSED, INK, MUTED
from visualizer.replay.replay import Replay


def draw_figures(pen: Pen, replay: Replay, time: float, region: Rect) -> None:
    """Draw the figures for the moment `time`."""
    area = region.inflate(-2 * pen.px(16), 0)
    digits = _clock(replay, time)
    clock = pen.text(
        digits, (area.left, area.top + pen.px(30)), 28 if len(digits) < 13 else 20, bold=True
    )
    at = (clock.right + pen.px(6), clock.centery + pen.px(5))
    pen.text(replay.times.bare_unit, at, 13, MUTED, width=area.right - at[0])

    done = sum(job.done <= time for job in replay.jobs.values())
    y = area.top + pen.px(68)
    _line(pen, area, y, "Jobs done", f"{done} of {len(replay.jobs)}", INK)
    bar = Rect(area.left, y + pen.px(13), area.width, pen.px(6))
    pen.box(bar, theme.RULE, radius=3)
    bar.width = round(bar.width * done / max(1, len(replay.jobs)))
    pen.box(bar, theme.GOOD, radius=3)
    y += pen.px(40)
    for name, value, colour in _lines(replay, time):
        if y + pen.px(10) < area.bottom:
            _line(pen, area, y, name, value, colour)
        y += pen.px(22)


def _clock(replay: Replay, time: float) -> str:
    """With a fixed number of digits, so that it stands still while it runs."""
    if replay.times.in_hours:
        return replay.times.moment(time, seconds=True)
    decimals = min(max(2 - math.floor(math.log10(replay.end or 1)), 0), 3)
    return f"{time:{',' * (replay.end >= 10_000)}.{decimals}f}"


def _lines(replay: Replay, time: float) -> list[tuple[str, str, str]]:
    result, length = replay.result, partial(replay.times.length, bare=True)
    lost = round(result.makespan - result.planned_makespan, 9)
    lines = [
        ("Planned makespan", length(result.planned_makespan), INK),
        ("Actual makespan", length(result.makespan), INK),
    ]
    if result.recovery is not None or lost:
        share = lost / (result.planned_makespan or 1)
        change = f"{'+' * (lost > 0)}{length(lost)} ({share:+.1%})" if lost else "none"
        lines.append(("Delay", change, CLOSED if lost > 0 else theme.GOOD))
    if result.tardiness is not None and any(job.due is not None for job in replay.jobs.values()):
        colour = CLOSED if result.tardiness else theme.GOOD
        lines.append(("Tardiness", length(result.tardiness), colour))
    flat = [name for name, track in replay.tracks.items() if track.flat is not None]
    if flat:
        lines.insert(0, ("Not valid: runs flat", flat[0] + ", …" * (len(flat) > 1), CLOSED))
    if result.energy is not None:
        lines.append(("Energy in all", f"{result.energy:,.6g}", INK))
    if replay.blockages:
        blocked = len(set(replay.blocked_lanes[replay.blockages.indices(time, time)].tolist()))
        lines.append(("Lanes blocked now", f"{blocked:,}", CLOSED if blocked else INK))
    if result.lower_bound is not None and result.scenario.objective == "makespan":
        lines.append(("Lower bound", length(result.lower_bound), INK))
    if result.tardiness_bound is not None:
        lines.append(("Tardiness bound", length(result.tardiness_bound), INK))
    return lines


def _line(pen: Pen, area: Rect, y: int, name: str, value: str, colour: str) -> None:
    figure = pen.text(value, (area.right, y), 12, colour, anchor="midright", bold=True)
    pen.text(name, (area.left, y), 12, MUTED, width=figure.left - area.left - pen.px(6))
