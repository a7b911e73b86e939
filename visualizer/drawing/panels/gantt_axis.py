"""The time axis of the Gantt chart, with due dates, the planned end and the cursor."""

from __future__ import annotations

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.pen import Pen, square
from visualizer.palette import CLOSED, INK, MUTED
from visualizer.replay.replay import Replay
from visualizer.window.camera import GanttView
from visualizer.window.state import Viewer


def draw_axis(pen: Pen, view: GanttView, replay: Replay) -> None:
    """Draw round times, each job's due date, and where the plan would have ended."""
    area = view.area
    most = max(2, area.width / pen.px(100 if replay.times.in_hours else 80))
    for time, text in replay.times.ticks(view.start, view.start + view.span, most):
        x = round(view.x(time))
        pen.surface.fill(theme.RULE, (x, area.top - pen.px(4), 1, area.height + pen.px(4)))
        if x + pen.width(text, 10) / 2 < pen.surface.get_clip().right:
            pen.text(text, (x, area.top - pen.px(16)), 10, MUTED, anchor="center")
    unit = replay.times.bare_unit
    at = (area.left - pen.px(26), area.top - pen.px(16))
    pen.text(unit, at, 10, MUTED, anchor="midright", width=pen.px(60))
    for name, job in replay.jobs.items():
        if job.due is not None and view.start <= job.due <= view.start + view.span:
            point = complex(view.x(job.due), area.top - pen.px(5))
            if job.is_late(job.done):
                pen.icon("marker", point + 0.5j * pen.unit, 14, CLOSED)
            pen.icon("marker", point, 9, replay.colours[name])
            verdict = f"Done at {replay.times.moment(job.done)}"
            tip = (f"{name} is due at {replay.times.moment(job.due)}", verdict)
            pen.target(square(point, pen.px(6)), "tip", name, *tip)
    planned = replay.result.planned_makespan
    if planned != replay.result.makespan and view.start <= planned <= view.start + view.span:
        x = round(view.x(planned))
        for y in range(area.top, area.bottom, pen.px(7)):
            pen.surface.fill(INK, (x, y, pen.px(1), pen.px(4)))
        line = Rect(x - 3, area.top - pen.px(8), 7, pen.px(8))
        pen.target(line, "tip", "", f"Planned end: {replay.times.moment(planned)}")


def draw_replans(pen: Pen, view: GanttView, replay: Replay) -> None:
    """Draw a line across the bars at each moment from which the plan is a new one."""
    area = view.area
    for time in (replan.time for replan in replay.result.replans):
        if view.start <= time <= view.start + view.span:
            x, top = round(view.x(time)), area.top - pen.px(5)
            pen.surface.fill(theme.ACCENT, (x - pen.px(1), top, pen.px(2), area.bottom - top))
            pen.icon("diamond", complex(x, top), 11, theme.ACCENT)
            tip = f"Replanned at {replay.times.moment(time)}"
            pen.target(square(complex(x, top), pen.px(6)), "tip", "", tip)


def draw_cursor(pen: Pen, viewer: Viewer) -> None:
    """Draw the line at the present time, with a knob to drag it by."""
    area, x = viewer.gantt.area, round(viewer.gantt.x(viewer.time))
    if area.left <= x <= area.right:
        top = area.top - pen.px(4)
        pen.surface.fill(INK, (x - pen.px(2) // 2, top, pen.px(2), area.bottom - top))
        pen.disc(complex(x, top), pen.px(6), INK, theme.PANEL, 1.5)
