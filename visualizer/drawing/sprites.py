"""Small smooth shapes, drawn large, shrunk once, and kept."""

from __future__ import annotations

import cmath
import math
from functools import lru_cache

import pygame
from pygame import Rect, Surface

from visualizer.palette import PAPER

FINE = 4
HEADINGS = 72

Outline = tuple[complex, ...]


def _bar(left: float, right: float, half_height: float = 0.8) -> Outline:
    top, bottom = -half_height * 1j, half_height * 1j
    return (left + top, right + top, right + bottom, left + bottom)


def _turned(outlines: tuple[Outline, ...], turn: complex) -> tuple[Outline, ...]:
    return tuple(tuple(point * turn for point in outline) for outline in outlines)


_STEP = ((-0.45 - 0.75j, 0.75, -0.45 + 0.75j), _bar(-0.95, -0.65, 0.75))
_SKIP = ((-1 - 0.7j, 0, -1 + 0.7j), (-0.7j, 1, 0.7j))
ICONS: dict[str, tuple[Outline, ...]] = {
    "play": ((-0.6 - 0.9j, 0.95, -0.6 + 0.9j),),
    "pause": (_bar(-0.7, -0.2), _bar(0.2, 0.7)),
    "forward": _STEP,
    "back": _turned(_STEP, -1),
    "next": _SKIP,
    "previous": _turned(_SKIP, -1),
    "restart": (_bar(-0.85, -0.55, 0.75), (0.75 - 0.75j, -0.5, 0.75 + 0.75j)),
    "minus": (_bar(-0.75, 0.75, 0.15),),
    "plus": (_bar(-0.75, 0.75, 0.15), _bar(-0.15, 0.15, 0.75)),
    "diamond": ((-1, -1j, 1, 1j),),
    "marker": ((-0.9 - 0.7j, 0.9 - 0.7j, 0.9j),),
    "bolt": ((0.35 - 1j, -0.65 + 0.15j, -0.08 + 0.15j, -0.35 + 1j, 0.65 - 0.2j, 0.08 - 0.2j),),
    "no entry": (_bar(-1, 1, 0.27),),
    "slow": ((-0.8 - 0.9j, 0.8 - 0.9j, -0.8 + 0.9j, 0.8 + 0.9j),),
}


def _blank(width: int, height: int, edge: str) -> Surface:
    """Clear, but in the colour of the shape's edge, which shrinking mixes in."""
    surface = Surface((width * FINE, height * FINE), pygame.SRCALPHA)
    surface.fill(edge + "00")
    return surface


def _shrunk(surface: Surface) -> Surface:
    return pygame.transform.smoothscale_by(surface, 1 / FINE)


@lru_cache(maxsize=1024)
def box(
    width: int, height: int, radius: int, fill: str | None, edge: str | None, line: int
) -> Surface:
    """A rectangle with round corners."""
    surface = _blank(width, height, edge or fill or PAPER)
    inner = surface.get_rect()
    if edge:
        pygame.draw.rect(surface, edge, inner, border_radius=radius * FINE)
        inner, radius = inner.inflate(-2 * line * FINE, -2 * line * FINE), max(0, radius - line)
    pygame.draw.rect(surface, fill or f"{edge}00", inner, border_radius=radius * FINE)
    return _shrunk(surface)


@lru_cache(maxsize=256)
def icon(name: str, size: int, colour: str) -> Surface:
    """One of `ICONS`, `size` pixels square."""
    surface = _blank(size, size, colour)
    half = size * FINE / 2
    for outline in ICONS[name]:
        corners = [(half * (1 + point.real), half * (1 + point.imag)) for point in outline]
        pygame.draw.polygon(surface, colour, corners)
    return _shrunk(surface)


def vehicle(radius: int, heading: float, colour: str) -> Surface:
    """A body with a pointed nose and a white rim."""
    return _vehicle(radius, round(heading / math.tau * HEADINGS) % HEADINGS, colour)


@lru_cache(maxsize=2048)
def _vehicle(radius: int, heading: int, colour: str) -> Surface:
    size = 4 * radius
    surface = _blank(size, size, PAPER)
    turn = cmath.rect(radius * FINE, heading * math.tau / HEADINGS)
    corners = [(0.98 + 0j, -50, 50), (0.36 + 0.5j, 40, 90), (-0.62 + 0.5j, 90, 180)]
    corners += [(-0.62 - 0.5j, 180, 270), (0.36 - 0.5j, 270, 320)]
    for paint, rim in ((PAPER, 0.15), (colour, 0.0)):
        outline = [
            (centre + cmath.rect(rim + (0.32 if centre.imag else 0.14), math.radians(angle))) * turn
            for centre, first, last in corners
            for angle in range(first, last + 1, 10)
        ]
        middle = size * FINE / 2
        pygame.draw.polygon(surface, paint, [(middle + p.real, middle + p.imag) for p in outline])
    return _shrunk(surface)


@lru_cache(maxsize=64)
def _stripes(size: int, period: int, colour: str, background: str) -> Surface:
    surface = _blank(size, size, background)
    surface.fill(background)
    side = size * FINE
    for x in range(-side, 2 * side, period * FINE):
        pygame.draw.line(surface, colour, (x, side), (x + side, 0), period * FINE * 2 // 5)
    return _shrunk(surface)


def hatch(surface: Surface, area: Rect, period: int, colour: str, background: str) -> None:
    """Fill `area` with slanting stripes."""
    size = 8 * period
    pattern = _stripes(size, period, colour, background)
    area = area.clip(surface.get_clip())
    for x in range(area.left, area.right, size):
        for y in range(area.top, area.bottom, size):
            surface.blit(pattern, (x, y), (0, 0, area.right - x, area.bottom - y))
