"""The window's Gantt chart: its rows, its time axis and the cursor."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
import pygame
from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.pen import Frame, Pen, square
from visualizer.palette import (
    CHARGING,
    CLOSED,
    INK,
    MUTED,
    PAPER,
    REROUTE,
    SLOW,
    blend,
    text_colour,
)
from visualizer.replay.bars import Bar
from visualizer.replay.replay import Replay
from visualizer.window.state import Viewer
from visualizer.window.viewports import GanttView

FUTURE_VEIL = 70  # of 255
HATCHED = {"downtime": theme.DOWNTIME, "broken": CLOSED, "lost": INK, "charging": CHARGING}
FINE_DETAIL = ("drive", "wait", "held", "reroute")  # only noise in a very thin row
SMALLEST_TEXT = 8


class Gantt:
    """Draws the chart once for each zoom, and then only its cursor."""

    def __init__(self, viewer: Viewer, replay: Replay) -> None:
        self._viewer, self._replay, self._view = viewer, replay, viewer.gantt
        self._made_for: tuple[object, ...] = ()
        self._frame = Frame()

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
                for number in shown:
                    _draw_row(pen, view, self._replay, number)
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
            times = (view.time_at(pointer[0] - 2), view.time_at(pointer[0] + 2))
            pen.target(Rect(pointer, (1, 1)), "tip", row.name, *self._replay.explain(row, *times))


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


def _draw_row(pen: Pen, view: GanttView, replay: Replay, number: int) -> None:
    """Draw the part of row `number` that is in view."""
    row = replay.rows[number]
    gap = min(view.row_height * 0.09, 4 * pen.unit)
    height = max(1, int(view.row_height - 2 * gap + 0.5))
    lane = Rect(view.area.left, round(view.y(number) + gap), view.area.width, height)
    if row.kind == "blockages":
        _draw_blocked_lanes(pen, view, replay, lane)
    bars = [row.bars.items[i] for i in row.bars.indices(view.start, view.start + view.span)]
    if lane.height < pen.px(5):
        bars = [bar for bar in bars if bar.kind not in FINE_DETAIL]
    changes = [bar for bar in bars if bar.kind == "reroute"]
    crowded = len(changes) * pen.px(50) > lane.width
    placed = []
    for bar in sorted(bars, key=lambda bar: bar.layer):
        left = round(max(view.x(bar.start), lane.left - 9))
        right = round(min(view.x(bar.end), lane.right + 9))
        # Many re-routes become small marks along the top, as they would hide the bars.
        height = pen.px(3) if crowded and bar.kind == "reroute" else lane.height
        placed.append((bar, Rect(left, lane.top, max(1, right - left), height)))
    covers = [_draw_bar(pen, replay, bar, rect) for bar, rect in placed]
    marks = [cover for cover in covers if cover]
    for bar, rect in placed:
        if bar.kind in ("work", "carry"):
            _write_on(pen, replay, bar, rect.clip(view.area), marks, lane.height)


def _draw_bar(pen: Pen, replay: Replay, bar: Bar, rect: Rect) -> Rect | None:
    """Draw a bar without its text, and return what it covers if text must keep clear of that."""
    if bar.kind in HATCHED:
        pen.hatch(rect, HATCHED[bar.kind], blend(HATCHED[bar.kind], PAPER, 0.8))
        return rect
    if bar.kind == "off":
        pygame.draw.rect(pen.surface, theme.HOURS_OFF, rect)
        return rect
    if bar.kind == "reroute":
        size = min(max(rect.height / pen.unit * 0.8, 5), 11)
        pen.icon("diamond", complex(*rect.midleft), size * 1.3, PAPER)
        pen.icon("diamond", complex(*rect.midleft), size, REROUTE)
        return rect.inflate(pen.px(size), 0) if rect.height > pen.px(3) else None
    if bar.kind == "drive":
        pygame.draw.rect(pen.surface, theme.EMPTY_DRIVE, _thin(pen, rect))
    elif bar.kind == "wait":
        pen.dots(rect, theme.NODE)
    elif bar.kind == "held":
        # Under a part's bar, so that its label stays legible.
        line = _thin(pen, rect).move_to(bottom=rect.bottom + 1) if bar.job else _thin(pen, rect)
        pygame.draw.rect(pen.surface, theme.HELD_UP, line)
    elif bar.kind == "setup":
        pen.hatch(rect, blend(replay.colours[bar.job], PAPER, 0.3), PAPER)
    else:
        rect.width -= rect.width > 3
        radius = min(pen.px(2), rect.height // 5)
        pygame.draw.rect(pen.surface, replay.colours[bar.job], rect, border_radius=radius)
    return None


def _thin(pen: Pen, rect: Rect) -> Rect:
    height = max(1, min(pen.px(3), round(rect.height / 5)))
    return Rect(rect.left, rect.centery - height // 2, rect.width, height)


def _write_on(
    pen: Pen, replay: Replay, bar: Bar, seen: Rect, marks: list[Rect], height: int
) -> None:
    """Write the fullest label that fits on the longest stretch of a bar that nothing covers."""
    size = min(10.5, height / pen.unit * 0.86)
    if size < SMALLEST_TEXT or seen.height < height:
        return
    covered = sorted((marks[i].left, marks[i].right) for i in seen.collidelistall(marks))
    edges = [(0, seen.left), *covered, (seen.right, 0)]
    left, right = max(((a[1], b[0]) for a, b in pairwise(edges)), key=lambda s: s[1] - s[0])
    code, colour = replay.codes[bar.job], text_colour(replay.colours[bar.job])
    for text in (f"{code} {bar.detail}".strip(), code):
        if pen.width(text, size) <= right - left - pen.px(2):
            pen.text(text, ((left + right) / 2, seen.centery), size, colour, anchor="center")
            return


def _draw_blocked_lanes(pen: Pen, view: GanttView, replay: Replay, lane: Rect) -> None:
    """How many lanes are blocked at each moment, which holds for ten blockages or a million."""
    edges = view.start + np.arange(lane.width + 1) / lane.width * view.span
    closed, slow = replay.blocked_counts(edges)
    most = max(1, (closed + slow).max())
    for colour, counts in ((SLOW, closed + slow), (CLOSED, closed)):
        for x, height in enumerate(np.ceil(counts / most * lane.height).tolist()):
            if height:
                column = (lane.left + x, lane.bottom - height, 1, height)
                pygame.draw.rect(pen.surface, colour, column)
