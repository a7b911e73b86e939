"""The Gantt chart: a row for each machine and vehicle, and one for blockages."""

from __future__ import annotations

import math

import pygame
from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.panels.gantt_axis import draw_axis, draw_cursor, draw_replans
from visualizer.drawing.panels.gantt_bars import draw_row
from visualizer.drawing.pen import Pen
from visualizer.palette import INK, MUTED
from visualizer.replay.replay import Replay
from visualizer.window.frame import Frame
from visualizer.window.state import Viewer

FUTURE_VEIL = 70  # of 255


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
        draw_cursor(pen, viewer)
        self._offer_tip(pen)

    def _prepare(self, pen: Pen) -> None:
        region, view = self._viewer.regions.gantt, self._view
        with pen.inside(region):
            pen.surface.fill(theme.PANEL, region)
            shown = range(
                int(view.first_row), min(view.rows, math.ceil(view.row_at(view.area.bottom)))
            )
            self._draw_names(pen, shown)
            draw_axis(pen, view, self._replay)
            with pen.inside(view.area):
                for number in shown:
                    draw_row(pen, view, self._replay, number)
            draw_replans(pen, view, self._replay)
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
