"""Finding room for signs and names near their nodes: off each other, and off the lanes."""

from __future__ import annotations

import numpy as np
import pygame
from pygame import Rect

from visualizer.drawing.floor.ground import Ground, touching
from visualizer.drawing.pen import Pen, pixel, square
from visualizer.floor_map import FloorMap

CELL = 3
GAPS = (2, 10, 22, 38, 58, 84, 116, 156, 200, 250)
# Round a square: straight out first, then part of the way along a side, then the corners.
DIRECTIONS = (
    *(-1j, 1j, 1, -1),
    *(along + side for side in (-1j, 1j) for along in (0.35, -0.35, 0.7, -0.7)),
    *(side + along for side in (1, -1) for along in (-0.5j, 0.5j)),
    *(1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j),
)
NEAR = 40
ON_A_LANE = 230  # as bad as being this much further from the node
MOST_NAMES = 600
SIDES = (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j, 1j, -1j, 1, -1)


def nearest_on(rect: Rect, point: complex) -> complex:
    """The point of `rect` that is nearest to `point`."""
    x = min(max(point.real, rect.left + 3), rect.right - 3)
    return complex(x, min(max(point.imag, rect.top + 3), rect.bottom - 3))


class Sites:
    """The free room in `view`, a part of the sheet. What is given out joins `taken`."""

    def __init__(self, ground: Ground, view: Rect, unit: float, taken: list[Rect]) -> None:
        self._view = view.inflate(-8 * unit, -8 * unit)
        self._unit = unit
        self._radius = ground.vehicle_radius
        self._berth = ground.berth
        self._taken = taken
        self._openness = min(max(ground.spacing / (50 * unit), 0.25), 1)
        self._cell = CELL * unit
        size = (int(view.width / self._cell) + 2, int(view.height / self._cell) + 2)
        lanes = pygame.Surface(size, 0, 8)
        corner = complex(*self._view.topleft)
        seen = touching(ground.tails, ground.heads, view)
        tails = ((ground.tails[seen] - corner) / self._cell).tolist()
        heads = ((ground.heads[seen] - corner) / self._cell).tolist()
        for tail, head in zip(tails, heads, strict=True):
            pygame.draw.line(lanes, 1, (tail.real, tail.imag), (head.real, head.imag))
        covered = pygame.surfarray.array2d(lanes).astype(np.int32)
        self._covered_before = np.pad(covered.cumsum(0).cumsum(1), ((1, 0), (1, 0)))

    def claim(self, node: complex, size: tuple[int, int]) -> Rect | None:
        """The best place for a sign of `size`, or None if there is no room."""
        width, height = size
        directions = np.tile(np.array(DIRECTIONS), len(GAPS))
        gaps = np.repeat(GAPS, len(DIRECTIONS))
        reach = self._berth + gaps * self._unit
        lefts = node.real + directions.real * (width / 2 + reach) - width / 2
        tops = node.imag + directions.imag * (height / 2 + reach) - height / 2
        outwards = (directions * np.conj(node)).real / (abs(node) or 1) / abs(directions)
        cost = gaps * abs(directions) + 24 * abs(directions) - 3 * outwards
        share = self._lane_share(lefts, tops, width, height)
        # On a dense floor every place is on a lane, and a long line to the node would not help.
        cost += ON_A_LANE * self._openness * ((share > 0) + share)
        for index in cost.argsort(kind="stable").tolist():
            rect = Rect(round(lefts[index]), round(tops[index]), width, height)
            leader = self._leader(node, rect)
            if self._is_free(rect) and not any(map(self._is_taken, leader)):
                self._taken += [rect, *leader]
                return rect
        return None

    def suits(self, rect: Rect, node: complex) -> bool:
        """Whether a sign at `rect` is near its node, and no vehicle would drive over it."""
        near = abs(nearest_on(rect, node) - node) <= self._berth + NEAR * self._unit
        return (
            near
            and not self._lane_share(np.array([rect.left]), np.array([rect.top]), *rect.size)[0]
        )

    def _lane_share(
        self, lefts: np.ndarray, tops: np.ndarray, width: int, height: int
    ) -> np.ndarray:
        """How much of each place is lane, or so near one that a vehicle would touch the sign."""
        table, margin = self._covered_before, 0.7 * self._radius

        def cells(pixels: np.ndarray, axis: int) -> np.ndarray:
            offsets = (pixels - self._view.topleft[axis]) / self._cell
            return np.asarray(np.clip(offsets.round(), 0, table.shape[axis] - 1), dtype=int)

        left, right = cells(lefts - margin, 0), cells(lefts + width + margin, 0)
        top, bottom = cells(tops - margin, 1), cells(tops + height + margin, 1)
        count = table[right, bottom] - table[left, bottom] - table[right, top] + table[left, top]
        share: np.ndarray = count / np.maximum(1, (right - left) * (bottom - top))
        return share

    def _leader(self, node: complex, rect: Rect) -> list[Rect]:
        """Dots along the line from a sign to its node, which no other sign may cover."""
        line = nearest_on(rect, node) - node
        distances = range(2 * self._radius, round(abs(line)), round(12 * self._unit) or 1)
        return [square(node + line / abs(line) * distance, 1) for distance in distances]

    def _is_free(self, rect: Rect) -> bool:
        spaced = rect.inflate(pixel(complex(6, 6) * self._unit))
        return self._view.contains(rect) and not self._is_taken(spaced)

    def _is_taken(self, rect: Rect) -> bool:
        return rect.collidelist(self._taken) >= 0


def place_names(
    pen: Pen, floor: FloorMap, ground: Ground, view: Rect, signs: list[Rect]
) -> list[tuple[str, Rect]]:
    """The names in `view`, clear of `signs`; none if too many of them would find no room."""
    seen = touching(ground.points, ground.points, view)
    if len(seen) > MOST_NAMES:
        return []
    gap = max(ground.lane_width * 0.55, 3 * pen.unit)
    taken = signs + [square(point, gap - 1) for point in ground.points[seen].tolist()]
    lanes = touching(ground.tails, ground.heads, view)
    middles = (ground.tails[lanes] + ground.heads[lanes]) / 2
    arrows = [square(middle, gap) for middle in middles[floor.one_way[lanes]].tolist()]
    names = []
    for index in seen.tolist():
        name, point = floor.names[index], complex(ground.points[index])
        marked = name in floor.stations_at or name in floor.depots or name in floor.bays
        away = 0.8 * ground.vehicle_radius + 1 if marked else gap
        room = Rect(0, 0, min(pen.width(name, 10), pen.px(130)) + 2, pen.px(13))
        reach = (room.width / 2 + away, room.height / 2 + away)
        offsets = (complex(side.real * reach[0], side.imag * reach[1]) for side in SIDES)
        places = (room.move_to(center=pixel(point + offset)) for offset in offsets)
        free = [rect for rect in places if view.contains(rect) and rect.collidelist(taken) < 0]
        if free:
            rect = min(free, key=lambda rect: rect.collidelist(arrows) >= 0)
            taken.append(rect.inflate(pen.px(6), 0))
            names.append((name, rect))
    return names if len(seen) < 120 or len(names) > 0.75 * len(seen) else []
