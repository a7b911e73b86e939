"""A shop without a layout: its machines stand in rows, as large as there is room for."""

from __future__ import annotations

import math

from pygame import Rect

from visualizer.drawing.floor.cards import Style, card_size, draw_machine
from visualizer.drawing.pen import Pen
from visualizer.replay.replay import Replay

SHAPES: tuple[tuple[Style, float], ...] = (
    *(("card", 1.6), ("card", 1.3), ("card", 1)),
    *(("tile", 1), ("name", 1)),
)


class Hall:
    """The places of the machines in `area`."""

    def __init__(self, pen: Pen, replay: Replay, area: Rect) -> None:
        self._replay = replay
        names = list(replay.machines)
        for style, scale in SHAPES:
            self._style, self._scale, large = style, scale, pen.scaled(scale)
            gap = large.px(12 if style == "card" else 6)
            widest = max(card_size(large, replay, name, style) for name in names)
            width, height = widest[0] + gap, widest[1] + gap
            most_columns, most_rows = max(1, area.width // width), max(1, area.height // height)
            if most_columns * most_rows >= len(names):
                break
        shapely = int(math.sqrt(len(names) / 1.5))
        rows = min(most_rows, max(math.ceil(len(names) / most_columns), shapely))
        columns = min(most_columns, math.ceil(len(names) / rows))
        left = area.centerx - (columns * width - gap) // 2
        top = area.centery - (rows * height - gap) // 2
        self._places = {
            name: Rect(0, 0, width - gap, height - gap).move(
                left + number % columns * width, top + number // columns * height
            )
            for number, name in enumerate(names[: rows * columns])
        }

    def draw(self, pen: Pen, time: float) -> None:
        """Draw every machine as it is at `time`."""
        for name, rect in self._places.items():
            draw_machine(pen.scaled(self._scale), self._replay, name, time, rect, self._style)
