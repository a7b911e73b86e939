"""The window's Gantt chart: its rows, its time axis and the cursor."""

from __future__ import annotations

import math

import numpy as np
import pygame
from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.pen import Frame, Pen, square
from visualizer.gantt import THICKNESS, Bar
from visualizer.palette import (
    CLOSED,
    INK,
    LOOKS,
    MUTED,
    PAPER,
    SLOW,
    Key,
    blend,
    text_colour,
)
from visualizer.replay.replay import Replay
from visualizer.window.state import Viewer
from visualizer.window.viewports import GanttView

FUTURE_VEIL = 70  # of 255
FINE_DETAIL = 0.2  # of a row; thinner bars, and marks, are only noise in a very thin one
SMALLEST_TEXT = 8


class Gantt:
    """Draws the chart once for each zoom, and then only its cursor."""

    def __init__(self, viewer: Viewer, replay: Replay) -> None:
        self._viewer, self._replay, self._view = viewer, replay, viewer.gantt
        self._made_for: tuple[object, ...] = ()
        self._frame = Frame()
        self.kinds: set[str] = set()  # of the bars in view, for the legend

    def draw(self, pen: Pen) -> None:
        """Draw the chart's region of the window. What lies after the cursor is paler."""
        viewer, view, region = self._viewer, self._view, self._viewer.regions.gantt
        wanted = (tuple(region), pen.unit, view.zoom, view.start, view.first_row, viewer.following)
        if wanted != self._made_for:
            self._made_for = wanted
            self._prepare(Pen(pen.surface, pen.unit))
        pen.surface.blit(self._past, region)
        future = Rect(view.area)
        future.left = max(future.left, round(view.x(viewer.time)))
        future = future.clip(view.area)
        pen.surface.blit(self._future, future, future.move(-region.left, -region.top))
        pen.frame.labels += self._frame.labels
        pen.frame.targets += self._frame.targets
        _draw_cursor(pen, viewer)
        self._offer_tip(pen)

    def _prepare(self, pen: Pen) -> None:
        region, view = self._viewer.regions.gantt, self._view
        with pen.inside(region):
            pen.surface.fill(theme.PANEL, region)
            shown = range(
                int(view.first_row), min(view.rows, math.ceil(view.row_at(view.area.bottom)))
            )
            self._draw_names(pen, shown)
            _draw_axis(pen, view, self._replay)
            with pen.inside(view.area):
                self.kinds = set()
                for number in shown:
                    self.kinds |= _draw_row(pen, view, self._replay, number)
            _draw_replans(pen, view, self._replay)
        self._frame = pen.frame
        self._past = pen.surface.subsurface(region).copy()
        veil = pygame.Surface(region.size)
        veil.fill(theme.PANEL)
        veil.set_alpha(FUTURE_VEIL)
        self._future = self._past.copy()
        self._future.blit(veil)

    def _draw_names(self, pen: Pen, shown: range) -> None:
        """Name every row, or every few where they are thinner than text."""
        view, rows = self._view, self._replay.rows
        size = min(max(view.row_height / pen.unit * 0.82, 9), 11)
        every = math.ceil(pen.px(size) * 1.1 / view.row_height)
        for number in shown:
            row, top = rows[number], round(view.y(number))
            lane = Rect(0, top, view.area.right, round(view.y(number + 1)) - top)
            lane = lane.clip(0, view.area.top, lane.width, view.area.height)
            followed = row.kind == "vehicle" and row.name == self._viewer.following
            if followed or number % 2:
                fill = theme.SELECTED if followed else theme.STRIPE
                pen.surface.fill(fill, lane.clip(view.area))
            if number and row.kind != rows[number - 1].kind and top == lane.top:
                pen.surface.fill(theme.RULE, (pen.px(12), top, lane.width - pen.px(12), 1))
            if number % every == 0 and lane.height > view.row_height - 2:
                at = (view.area.left - pen.px(8), lane.centery)
                colour = theme.ACCENT if followed else INK if row.kind == "machine" else MUTED
                rect = pen.text(row.name, at, size, colour, anchor="midright", width=at[0] - 4)
                pen.target(rect, "vehicle" if row.kind == "vehicle" else "tip", row.name, row.name)

    def _offer_tip(self, pen: Pen) -> None:
        pointer, view = self._viewer.pointer, self._view
        if pointer and view.area.collidepoint(pointer) and view.row_at(pointer[1]) < view.rows:
            row = self._replay.rows[int(view.row_at(pointer[1]))]
            tip = self._replay.explain(row, view.time_at(pointer[0]), view.time_a_pixel)
            pen.target(Rect(pointer, (1, 1)), "tip", row.name, *tip)


def _draw_axis(pen: Pen, view: GanttView, replay: Replay) -> None:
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


def _draw_replans(pen: Pen, view: GanttView, replay: Replay) -> None:
    """Draw a line across the bars at each moment from which the plan is a new one."""
    area = view.area
    for time in (replan.time for replan in replay.result.replans):
        if view.start <= time <= view.start + view.span:
            x, top = round(view.x(time)), area.top - pen.px(5)
            pen.surface.fill(theme.ACCENT, (x - pen.px(1), top, pen.px(2), area.bottom - top))
            pen.icon("diamond", complex(x, top), 11, theme.ACCENT)
            tip = f"Replanned at {replay.times.moment(time)}"
            pen.target(square(complex(x, top), pen.px(6)), "tip", "", tip)


def _draw_cursor(pen: Pen, viewer: Viewer) -> None:
    """Draw the line at the present time, with a knob to drag it by."""
    area, x = viewer.gantt.area, round(viewer.gantt.x(viewer.time))
    if area.left <= x <= area.right:
        top = area.top - pen.px(4)
        pen.surface.fill(INK, (x - pen.px(2) // 2, top, pen.px(2), area.bottom - top))
        pen.disc(complex(x, top), pen.px(6), INK, theme.PANEL, 1.5)


def draw_look(pen: Pen, look: Key, rect: Rect) -> None:
    """A bar or a mark, in the chart or its legend."""
    if look.mark:
        size = min(max(rect.height / pen.unit * 0.8, 5), 11)
        pen.icon("diamond", complex(*rect.center), size * 1.3, PAPER)
        pen.icon("diamond", complex(*rect.center), size, look.colour)
    elif look.hatch:
        pen.hatch(rect, look.colour, blend(look.colour, PAPER, 0.6))
    else:
        pygame.draw.rect(pen.surface, look.colour, rect)


def _draw_row(pen: Pen, view: GanttView, replay: Replay, number: int) -> set[str]:
    """Draw the part of row `number` that is in view, and return the kinds of its bars."""
    row, end = replay.rows[number], view.start + view.span
    bars = [
        bar for bar in row.shown(view.time_a_pixel) if view.start <= bar.end and bar.start <= end
    ]
    if row.kind == "blockages":
        _draw_blocked_lanes(pen, view, replay, number)
        return {bar.kind for bar in bars}
    if view.row_height < pen.px(6):
        bars = [bar for bar in bars if bar.heights or bar.thickness > FINE_DETAIL]
    placed = [(bar, _rect(view, number, bar)) for bar in sorted(bars, key=lambda b: b.layer)]
    for bar, rect in placed:
        look = Key("", replay.colours[bar.job or ""]) if bar.kind == "job" else LOOKS[bar.kind]
        draw_look(pen, look, rect)
    for bar, rect in placed:
        if bar.labels:
            _write_on(pen, view, replay, bar, rect)
    return {bar.kind for bar in bars}


def _rect(view: GanttView, number: int, bar: Bar) -> Rect:
    left = round(max(view.x(bar.start), view.area.left - 9))
    width = round(min(view.x(bar.end), view.area.right + 9)) - left
    if bar.kind == "job" or bar.heights:  # A gap tells neighbours apart.
        width -= width > 3
    middle, thickness = number + 0.5 + bar.offset, bar.thickness if THICKNESS[bar.kind] else 0.6
    top, bottom = (round(view.y(middle + side * thickness / 2)) for side in (-1, 1))
    return Rect(left, top, max(1, width), max(bottom - top, 0 if bar.heights else 1))


def _write_on(pen: Pen, view: GanttView, replay: Replay, bar: Bar, rect: Rect) -> None:
    """Write the fullest label that fits on what is in view of a bar."""
    size = min(10.5, view.row_height / pen.unit * 0.7)
    if size < SMALLEST_TEXT or rect.clip(view.area).height < rect.height:
        return
    start, end = bar.label_span
    left, right = max(view.x(start), view.area.left), min(view.x(end), view.area.right)
    colour = text_colour(replay.colours[bar.job or ""])
    for text in bar.labels:
        if pen.width(text, size) <= right - left - pen.px(3):
            pen.text(text, ((left + right) / 2, rect.centery), size, colour, anchor="center")
            return


def _draw_blocked_lanes(pen: Pen, view: GanttView, replay: Replay, number: int) -> None:
    """How many lanes are blocked at each moment, which holds for ten blockages or a million."""
    lane = Rect(view.area.left, view.y(number + 0.1), view.area.width, 0.8 * view.row_height)
    edges = view.start + np.arange(lane.width + 1) / lane.width * view.span
    closed, slow = replay.blocked_counts(edges)
    most = max(1, (closed + slow).max())
    for colour, counts in ((SLOW, closed + slow), (CLOSED, closed)):
        for x, height in enumerate(np.ceil(counts / most * lane.height).tolist()):
            if height:
                column = (lane.left + x, lane.bottom - height, 1, height)
                pygame.draw.rect(pen.surface, colour, column)
