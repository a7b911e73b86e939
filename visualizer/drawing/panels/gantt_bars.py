"""The bars in one row of the Gantt chart."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pygame
from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.pen import Pen
from visualizer.palette import CHARGING, CLOSED, INK, PAPER, REROUTE, SLOW, blend, text_colour
from visualizer.replay.bars import Bar
from visualizer.replay.replay import Replay
from visualizer.window.camera import GanttView

HATCHED = {"downtime": theme.DOWNTIME, "broken": CLOSED, "lost": INK, "charging": CHARGING}
FINE_DETAIL = ("drive", "wait", "held", "reroute")  # only noise in a very thin row
SMALLEST_TEXT = 8


def draw_row(pen: Pen, view: GanttView, replay: Replay, number: int) -> None:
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
