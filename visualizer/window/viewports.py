"""How the window is divided, and which part of the floor and of the Gantt chart is in view."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from pygame import Rect

from visualizer.floor_map import FloorMap

SMALLEST_UNIT = 0.82  # keeps text legible on 800×600
Where = TypeVar("Where", complex, NDArray[np.complex128])
READABLE_ROW = 17
LONGEST_LANE = 520  # pixels that a typical lane may be zoomed to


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


class Camera:
    """A map from the floor to the screen.

    The floor times `scale` is the sheet, which `origin` slides under the window in whole pixels.
    What is drawn on the sheet therefore stays good while the view pans.
    """

    def __init__(self, floor: FloorMap) -> None:
        self._floor = floor
        self.view = Rect(0, 0, 1, 1)
        self.centre = floor.centre
        self.zoom = 1.0
        self._fitting_scale = 1.0
        self._most_zoom = 1.0

    def frame(self, view: Rect, margin: complex, unit: float) -> None:
        """Let zoom 1 show the whole floor in `view`, with `margin` pixels left for labels."""
        self.view = view
        size, spacing = self._floor.size, self._floor.spacing
        self._fitting_scale = min(
            max(view.width - 2 * margin.real, view.width / 2) / (size.real or 1e-300),
            max(view.height - 2 * margin.imag, view.height / 2) / (size.imag or 1e-300),
            240 * unit / spacing,
        )
        self._most_zoom = max(4, LONGEST_LANE * unit / spacing / self._fitting_scale)

    @property
    def scale(self) -> float:
        """Pixels for one unit of the floor."""
        return self._fitting_scale * self.zoom

    @property
    def fitted(self) -> bool:
        """Whether the view is the one that `fit` gives."""
        return self.zoom == 1 and self.centre == self._floor.centre

    @property
    def origin(self) -> complex:
        """Where the sheet's origin is on the screen."""
        exact = complex(*self.view.center) - self.to_sheet(self.centre)
        return complex(round(exact.real), round(exact.imag))

    def to_sheet(self, point: Where) -> Where:
        """From the floor to the sheet."""
        return (point - self._floor.centre) * self.scale

    def to_screen(self, point: Where) -> Where:
        """From the floor to the screen."""
        return self.to_sheet(point) + self.origin

    def to_floor(self, pixel: complex) -> complex:
        """From the screen to the floor."""
        return self.centre + (pixel - complex(*self.view.center)) / self.scale

    def fit(self) -> None:
        """Show the whole floor."""
        self.centre, self.zoom = self._floor.centre, 1.0

    def pan(self, pixels: complex) -> None:
        """Drag the floor."""
        self.centre -= pixels / self.scale

    def approach(self, pixels: float) -> None:
        """Zoom in until a typical lane is at least `pixels` long."""
        self.zoom *= max(1, pixels / (self._floor.spacing * self.scale))

    def zoom_at(self, pixel: complex, factor: float) -> None:
        """Zoom, keeping what is under `pixel` there."""
        held = self.to_floor(pixel)
        self.zoom = min(max(self.zoom * factor, 0.5), self._most_zoom)
        self.centre += held - self.to_floor(pixel)


@dataclass
class GanttView:
    """A map from times and rows to the screen. Zooming stretches time, and thickens thin rows."""

    horizon: float
    rows: int
    area: Rect
    unit: float = 1.0
    zoom: float = 1.0
    start: float = 0.0
    first_row: float = 0.0

    @property
    def span(self) -> float:
        """The time in view."""
        return self.horizon / self.zoom

    @property
    def time_a_pixel(self) -> float:
        """In pixels of the design, which grow with the window as text does."""
        return self.span / self.area.width * self.unit

    @property
    def row_height(self) -> float:
        """Pixels a row."""
        fitting = self.area.height / max(1, self.rows)
        zoomed = min(fitting * self.zoom, READABLE_ROW * self.unit)
        return min(max(fitting, zoomed), 34 * self.unit)

    def x(self, time: float) -> float:
        """Where `time` is on the screen."""
        return self.area.left + (time - self.start) / self.span * self.area.width

    def y(self, row: float) -> float:
        """The top of `row` on the screen."""
        return self.area.top + (row - self.first_row) * self.row_height

    def time_at(self, x: float) -> float:
        """The time under a pixel."""
        return self.start + (x - self.area.left) / self.area.width * self.span

    def row_at(self, y: float) -> float:
        """The row under a pixel, with its fraction."""
        return self.first_row + (y - self.area.top) / self.row_height

    def fit(self) -> None:
        """Show the whole run."""
        self.zoom, self.start, self.first_row = 1.0, 0.0, 0.0

    def pan(self, pixels: complex) -> None:
        """Drag the chart, but not past its edges."""
        start = self.start - pixels.real / self.area.width * self.span
        self.start = max(0, min(start, self.horizon - self.span))
        first_row = self.first_row - pixels.imag / self.row_height
        self.first_row = max(0, min(first_row, self.rows - self.area.height / self.row_height))

    def zoom_at(self, pixel: complex, factor: float) -> None:
        """Zoom, keeping what is under `pixel` there."""
        time, row = self.time_at(pixel.real), self.row_at(pixel.imag)
        self.zoom = min(max(self.zoom * factor, 1), 2000)
        self.pan(pixel - complex(self.x(time), self.y(row)))

    def reveal(self, time: float) -> None:
        """Turn the page if `time` is out of view."""
        if not self.start <= time <= self.start + self.span:
            self.start = time - self.span / 10
            self.pan(0)
