"""How the window is divided, at any size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pygame import Rect

SMALLEST_UNIT = 0.82  # keeps text legible on 800×600


@dataclass(frozen=True)
class Regions:
    """The parts of the window. All lengths are designed for 1280×800 and multiplied by `unit`."""

    unit: float
    window: Rect
    header: Rect
    floor: Rect
    lists: Rect
    toolbar: Rect
    gantt: Rect
    bars: Rect
    figures: Rect


def divide(size: tuple[int, int], names: Sequence[str], tall_gantt: bool) -> Regions:
    """Lay out a window whose Gantt rows have `names`; with none, the floor gets their room."""
    (width, height), rows = size, len(names)
    unit = max(min(width / 1280, height / 800), min(SMALLEST_UNIT, width / 800, height / 600))

    def pixels(length: float) -> int:
        return round(length * unit)

    side = pixels(264 if width >= 1100 * unit else 236)
    header = Rect(0, 0, width, pixels(46))
    roomy = min(pixels(38 + 17 * rows), round(height * 0.31))
    legible = min(pixels(36 + 12.5 * rows), round(height * 0.37)) if rows < 30 else 0
    wanted = max(pixels(178), roomy, legible)
    tall = max(wanted, min(pixels(36 + 34 * rows), round(height * 0.62)))
    chart = 0 if not rows else tall if tall_gantt else wanted
    gantt = Rect(0, height - chart, width - side, chart)
    bar = pixels(42) if rows else 0
    toolbar = Rect(0, gantt.top - bar, gantt.width, bar)
    floor = Rect(0, header.bottom, gantt.width, toolbar.top - header.bottom)
    figures = Rect(floor.right, floor.bottom, side, height - floor.bottom)
    lists = Rect(floor.right, floor.top, side, floor.height)
    left = pixels(min(max(20 + 6.6 * max(map(len, names), default=0), 84), 160))
    bars = Rect(left, gantt.top + pixels(26), gantt.width - left - pixels(20), chart - pixels(34))
    return Regions(
        unit, Rect(0, 0, width, height), header, floor, lists, toolbar, gantt, bars, figures
    )
