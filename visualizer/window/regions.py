"""How the window is divided, at any size."""

from __future__ import annotations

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


def divide(size: tuple[int, int], rows: int, tall_gantt: bool) -> Regions:
    """Lay out a window whose Gantt chart has `rows` rows; with none, the floor gets its room."""
    width, height = size
    unit = max(min(width / 1280, height / 800), min(SMALLEST_UNIT, width / 800, height / 600))

    def pixels(length: float) -> int:
        return round(length * unit)

    side = pixels(264 if width >= 1100 * unit else 236)
    header = Rect(0, 0, width, pixels(46))
    roomy = min(pixels(38 + 17 * rows), round(height * 0.31))
    legible = min(pixels(36 + 12.5 * rows), round(height * 0.37)) if rows < 30 else 0
    wanted = max(pixels(178), roomy, legible)
    chart = 0 if not rows else round(height * 0.62) if tall_gantt else wanted
    gantt = Rect(0, height - chart, width - side, chart)
    bar = pixels(42) if rows else 0
    toolbar = Rect(0, gantt.top - bar, gantt.width, bar)
    floor = Rect(0, header.bottom, gantt.width, toolbar.top - header.bottom)
    figures = Rect(floor.right, floor.bottom, side, height - floor.bottom)
    lists = Rect(floor.right, floor.top, side, floor.height)
    bars = Rect(pixels(96), gantt.top + pixels(26), gantt.width - pixels(116), chart - pixels(34))
    return Regions(
        unit, Rect(0, 0, width, height), header, floor, lists, toolbar, gantt, bars, figures
    )
