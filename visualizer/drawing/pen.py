"""Smooth lines, shapes and text on one surface, with a record of what went where."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import pygame
from pygame import Rect, Surface

from visualizer.drawing import fonts, sprites
from visualizer.palette import INK, text_colour

Kind = Literal["button", "vehicle", "node", "list", "tip"]


@dataclass(frozen=True)
class Label:
    """A piece of text as it was drawn; not `whole` if an edge cut it."""

    text: str
    rect: Rect
    whole: bool


@dataclass(frozen=True)
class Target:
    """An area that answers to the mouse: with a `tip` on hovering, and perhaps to a click.

    `name` says which button, vehicle, node or list it is.
    """

    rect: Rect
    kind: Kind
    name: str
    tip: tuple[str, ...] = ()


@dataclass
class Frame:
    """One drawn picture of the window."""

    labels: list[Label] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    vehicles: dict[str, tuple[int, int]] = field(default_factory=dict)
    hidden_rows: dict[str, int] = field(default_factory=dict)

    def under(self, position: tuple[int, int]) -> list[Target]:
        """The targets at `position`, topmost first."""
        return [target for target in reversed(self.targets) if target.rect.collidepoint(position)]


def pixel(point: complex) -> tuple[int, int]:
    """The pixel nearest to a point."""
    return round(point.real), round(point.imag)


def square(centre: complex, radius: float) -> Rect:
    """The square round a circle."""
    side = round(2 * radius)
    return Rect(round(centre.real - side / 2), round(centre.imag - side / 2), side, side)


def within(a: complex, b: complex, area: Rect) -> tuple[float, float]:
    """From where to where a line runs near `area`, as distances from `a`."""
    length = abs(b - a)
    middle = ((complex(*area.center) - a) * (b - a).conjugate()).real / (length or 1)
    reach = area.width + area.height
    return max(0, middle - reach), min(length, middle + reach)


def band(a: complex, b: complex, width: float) -> list[tuple[float, float]]:
    """The corners of a line of some width."""
    side = (b - a) / (abs(b - a) or 1) * 0.5j * width
    return [(corner.real, corner.imag) for corner in (a + side, b + side, b - side, a - side)]


class Pen:
    """Positions are in pixels; sizes of text and corners are multiplied by `unit`."""

    def __init__(self, surface: Surface, unit: float) -> None:
        self.surface = surface
        self.unit = unit
        self.frame = Frame()

    def px(self, length: float) -> int:
        """A designed length in pixels."""
        return max(1, round(length * self.unit))

    @contextmanager
    def inside(self, area: Rect) -> Iterator[None]:
        """Draw nothing outside `area`."""
        before = self.surface.get_clip()
        self.surface.set_clip(area.clip(before))
        try:
            yield
        finally:
            self.surface.set_clip(before)

    def target(self, rect: Rect, kind: Kind, name: str, *tip: str) -> None:
        """Let the visible part of `rect` answer to the mouse."""
        self.frame.targets.append(Target(rect.clip(self.surface.get_clip()), kind, name, tip))

    def width(self, text: str, size: float, bold: bool = False) -> int:
        """How wide `text` would be."""
        return fonts.measure(text, self.px(size), bold)

    def text(
        self,
        text: str,
        at: tuple[float, float],
        size: float,
        colour: str = INK,
        *,
        anchor: str = "midleft",
        bold: bool = False,
        width: int | None = None,
    ) -> Rect:
        """Write one line with its `anchor` at `at`, no wider than `width`."""
        picture = fonts.render(text, self.px(size), colour, bold, width)
        rect = picture.get_rect(**{anchor: (round(at[0]), round(at[1]))})
        if self.surface.blit(picture, rect):
            self.frame.labels.append(Label(text, rect, self.surface.get_clip().contains(rect)))
        return rect

    def tag_size(self, text: str, size: float = 10) -> tuple[int, int]:
        """The room that `tag` needs."""
        return self.width(text, size, bold=True) + self.px(8), self.px(size + 5)

    def tag(self, text: str, rect: Rect, fill: str, size: float = 10, colour: str = "") -> None:
        """Bold text on a coloured patch."""
        self.box(rect, fill, radius=4)
        colour = colour or text_colour(fill)
        self.text(text, rect.center, size, colour, anchor="center", bold=True, width=rect.width)

    def box(
        self,
        rect: Rect,
        fill: str | None,
        edge: str | None = None,
        radius: float = 6,
        line: float = 1,
    ) -> None:
        """A rectangle with round corners."""
        if rect.width > 0 and rect.height > 0:
            sprite = sprites.box(*rect.size, self.px(radius), fill, edge, self.px(line))
            self.surface.blit(sprite, rect)

    def disc(
        self,
        centre: complex,
        radius: float,
        fill: str | None,
        edge: str | None = None,
        line: float = 1,
    ) -> None:
        """A circle of `radius` pixels."""
        self.box(square(centre, radius), fill, edge, radius / self.unit, line)

    def stamp(self, sprite: Surface, centre: complex) -> None:
        """Put a sprite's middle at `centre`."""
        self.surface.blit(sprite, sprite.get_rect(center=pixel(centre)))

    def icon(self, name: str, centre: complex, size: float, colour: str) -> None:
        """One of the sprites' icons."""
        self.stamp(sprites.icon(name, self.px(size), colour), centre)

    def hatch(self, rect: Rect, colour: str, background: str) -> None:
        """Slanting stripes."""
        sprites.hatch(self.surface, rect, self.px(6), colour, background)

    def scaled(self, factor: float) -> Pen:
        """A pen that draws larger on the same picture."""
        pen = Pen(self.surface, self.unit * factor)
        pen.frame = self.frame
        return pen

    def line(self, a: complex, b: complex, width: float, colour: str, dash: float = 0) -> None:
        """A line `width` pixels wide, in dashes of `dash` pixels if that is given."""
        start, end = within(a, b, self.surface.get_clip())
        direction = (b - a) / (abs(b - a) or 1)
        if dash:
            start -= start % (1.8 * dash)
        while start < end:
            stop = min(end, start + dash) if dash else end
            self._stroke(a + start * direction, a + stop * direction, width, colour)
            start = stop + 0.8 * dash

    def _stroke(self, a: complex, b: complex, width: float, colour: str) -> None:
        """Pygame smooths only hairlines: outlines of them hide the steps of the filling."""
        for inset in (1, 2, 3) if width > 3 else (1,):
            corners = [(x - 0.5, y - 0.5) for x, y in band(a, b, max(0, width - inset))]
            pygame.draw.aalines(self.surface, colour, True, corners)
        if width > 2:
            pygame.draw.polygon(self.surface, colour, band(a, b, width - 2))

    def path(self, points: Sequence[complex], width: float, colour: str, dash: float = 0) -> None:
        """Lines through `points`, with round joints."""
        view = self.surface.get_clip().inflate(2 * width, 2 * width)
        for a, b in pairwise(_corners(points)):
            if view.clipline(pixel(a), pixel(b)):
                self.line(a, b, width, colour, dash)
                if not dash:
                    self.disc(b, width / 2, colour)


def _corners(points: Sequence[complex]) -> list[complex]:
    """Leave out the points that lie on a straight stretch."""
    corners = list(points[:2])
    for point in points[2:]:
        turn = (point - corners[-1]) * (corners[-1] - corners[-2]).conjugate()
        if turn.real > 0 and abs(turn.imag) < 1e-6 * turn.real:
            corners.pop()
        corners.append(point)
    return corners
