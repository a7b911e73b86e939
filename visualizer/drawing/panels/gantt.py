"""The Gantt chart: a row for each machine and vehicle, and one for blockages."""

from __future__ import annotations

import math

import numpy as np
import pygame
from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.panels.gantt_axis import draw_axis, draw_cursor
from visualizer.drawing.pen import Pen
from visualizer.palette import CLOSED, INK, MUTED, PAPER, REROUTE, SLOW, blend, text_colour
from visualizer.replay.bars import Bar, Row
from visualizer.replay.replay import Replay
from visualizer.window.frame import Frame
from visualizer.window.state import Viewer

THIN = {"drive": (theme.EMPTY_DRIVE, 0.3), "wait": (theme.WAIT_BAR, 0.3)}
HATCHED = {"downtime": theme.DOWNTIME, "broken": CLOSED}
FUTURE_VEIL = 95  # of 255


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
                    self._draw_row(pen, self._replay.rows[number], number)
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
        size = 11 if view.row_height >= pen.px(14) else 9.5
        height, named_until = pen.px(size * 1.2), view.area.top - pen.px(8)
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
            if lane.centery - height // 2 >= named_until and lane.height > view.row_height - 2:
                at = (view.area.left - pen.px(8), lane.centery)
                colour = theme.ACCENT if followed else INK if row.kind == "machine" else MUTED
                rect = pen.text(row.name, at, size, colour, anchor="midright", width=at[0] - 4)
                named_until = rect.bottom
                pen.target(rect, "vehicle" if row.kind == "vehicle" else "tip", row.name, row.name)

    def _draw_row(self, pen: Pen, row: Row, number: int) -> None:
        view = self._view
        gap = min(view.row_height * 0.12, 4 * pen.unit)
        top = round(view.y(number) + gap)
        lane = Rect(
            view.area.left, top, view.area.width, max(1, int(view.row_height - 2 * gap + 0.5))
        )
        if row.kind == "blockages":
            self._draw_blocked_lanes(pen, lane)
        bars = [row.bars.items[i] for i in row.bars.indices(view.start, view.start + view.span)]
        for bar in sorted(bars, key=lambda bar: bar.layer):
            left = round(max(view.x(bar.start), lane.left - 9))
            right = round(min(view.x(bar.end), lane.right + 9))
            rect = Rect(left, lane.top, max(1, right - left), lane.height)
            self._draw_bar(pen, bar, rect)

    def _draw_bar(self, pen: Pen, bar: Bar, rect: Rect) -> None:
        if bar.kind in THIN:
            colour, share = THIN[bar.kind]
            pygame.draw.rect(pen.surface, colour, rect.inflate(0, -int(rect.height * (1 - share))))
        elif bar.kind in HATCHED:
            pen.hatch(rect, HATCHED[bar.kind], blend(HATCHED[bar.kind], PAPER, 0.8))
        elif bar.kind == "reroute":
            size = min(max(rect.height / pen.unit * 0.8, 5), 11)
            pen.icon("diamond", complex(*rect.midleft), size + 3, PAPER)
            pen.icon("diamond", complex(*rect.midleft), size, REROUTE)
        elif bar.kind == "setup":
            pen.hatch(rect, blend(self._replay.colours[bar.job], PAPER, 0.3), PAPER)
        else:
            self._draw_work(pen, bar, rect)

    def _draw_work(self, pen: Pen, bar: Bar, rect: Rect) -> None:
        colour, code = self._replay.colours[bar.job], self._replay.codes[bar.job]
        rect.width -= rect.width > 3
        pygame.draw.rect(pen.surface, colour, rect, border_radius=min(pen.px(2), rect.height // 4))
        size = min(10.5, rect.height / pen.unit * 0.86)
        seen = rect.clip(pen.surface.get_clip())
        if size < 8 or seen.height < rect.height:
            return
        for text in (f"{bar.job} {bar.detail}".strip(), f"{code} {bar.detail}".strip(), code):
            if pen.width(text, size) <= seen.width - pen.px(3):
                pen.text(text, seen.center, size, text_colour(colour), anchor="center")
                return

    def _draw_blocked_lanes(self, pen: Pen, lane: Rect) -> None:
        """How many lanes are blocked at each moment, which holds for ten blockages or a million."""
        edges = self._view.start + np.arange(lane.width + 1) / lane.width * self._view.span
        closed, slow = self._replay.blocked_counts(edges)
        most = max(1, (closed + slow).max())
        for colour, counts in ((SLOW, closed + slow), (CLOSED, closed)):
            for x, height in enumerate(np.ceil(counts / most * lane.height).tolist()):
                if height:
                    pygame.draw.rect(
                        pen.surface, colour, (lane.left + x, lane.bottom - height, 1, height)
                    )

    def _offer_tip(self, pen: Pen) -> None:
        pointer, view = self._viewer.pointer, self._view
        if pointer and view.area.collidepoint(pointer) and view.row_at(pointer[1]) < view.rows:
            row = self._replay.rows[int(view.row_at(pointer[1]))]
            times = (view.time_at(pointer[0] - 2), view.time_at(pointer[0] + 2))
            pen.target(Rect(pointer, (1, 1)), "tip", row.name, *self._replay.explain(row, *times))
