"""The lanes and nodes, drawn once for each zoom in tiles that panning only moves."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import Rect, Surface

from visualizer.drawing import fonts, sprites, theme
from visualizer.drawing.pen import band, pixel, square, within
from visualizer.floor_map import FloorMap
from visualizer.palette import CHARGING, INK, PAPER, ZONE, blend
from visualizer.window.viewports import Camera

TILE = 256
MOST_TILES = 400

Points = NDArray[np.complex128]


def touching(tails: Points, heads: Points, area: Rect) -> NDArray[np.intp]:
    """The lines whose bounding boxes meet `area`."""
    return np.flatnonzero(
        (np.maximum(tails.real, heads.real) >= area.left)
        & (np.minimum(tails.real, heads.real) <= area.right)
        & (np.maximum(tails.imag, heads.imag) >= area.top)
        & (np.minimum(tails.imag, heads.imag) <= area.bottom)
    )


def heat_colour(share: float) -> str:
    """The colour of a lane with this share of the busiest lane's traffic."""
    position = share * (len(theme.HEAT) - 1)
    index = min(int(position), len(theme.HEAT) - 2)
    return blend(theme.HEAT[index], theme.HEAT[index + 1], position - index)


def _near(tile: Surface, tail: complex, head: complex) -> tuple[complex, complex]:
    """Of a line that is far longer than the tile, the part that matters to it."""
    if abs(head - tail) <= tile.get_width():
        return tail, head
    start, end = within(tail, head, tile.get_rect())
    direction = (head - tail) / abs(head - tail)
    return tail + start * direction, tail + max(start, end) * direction


class Ground:
    """The floor at one zoom. With `traffic`, a count for each lane, it is a heat map."""

    def __init__(
        self, floor: FloorMap, camera: Camera, unit: float, traffic: Sequence[int] | None
    ) -> None:
        self._floor = floor
        self._unit = unit
        self.points = camera.to_sheet(floor.points)
        self.tails = camera.to_sheet(floor.tails)
        self.heads = camera.to_sheet(floor.heads)
        self.spacing = floor.spacing * camera.scale
        self.lane_width = min(max(self.spacing * 0.14, unit), 12 * unit)
        self.vehicle_radius = round(min(max(self.spacing * 0.21, 9 * unit), 16 * unit))
        if floor.is_matrix:
            self.lane_width, self.vehicle_radius = 1.5 * unit, round(13 * unit)
        # How far signs keep from their node. On a matrix, vehicles stand round it.
        self.berth = (2.4 if floor.is_matrix else 1.15) * self.vehicle_radius
        hairlines = self.lane_width < 2 * unit and not floor.is_matrix
        self._lane_colour = theme.HAIRLINE if hairlines else theme.LANE
        self._heat = np.array(traffic or [0] * len(floor.lanes)) / (max(traffic or [0]) or 1)
        # Powers of two, as SDL darkens a picture that it shrinks by any other factor.
        self._fine = 4 if unit < 1.6 and len(floor.lanes) < 1000 else 2
        self._tiles: dict[tuple[int, int], Surface] = {}

    def draw(self, surface: Surface, view: Rect, origin: complex) -> None:
        """Fill `view` with the part of the sheet that lies under it."""
        left, top = pixel(origin)
        seen = view.move(-left, -top)
        if len(self._tiles) > MOST_TILES:
            self._tiles.clear()
        columns = range(seen.left // TILE, seen.right // TILE + 1)
        for place in itertools.product(columns, range(seen.top // TILE, seen.bottom // TILE + 1)):
            area = Rect(place[0] * TILE, place[1] * TILE, TILE, TILE)
            if place not in self._tiles:
                self._tiles[place] = self._tile(area)
            surface.blit(self._tiles[place], area.move(left, top))

    def _tile(self, area: Rect) -> Surface:
        near = area.inflate(4 * self.vehicle_radius, 4 * self.vehicle_radius)
        lanes = touching(self.tails, self.heads, near)
        nodes = touching(self.points, self.points, near)
        side = TILE * self._fine if len(lanes) or len(nodes) else TILE
        tile = Surface((side, side), 0, 32)
        tile.fill(theme.FLOOR)
        corner = complex(*area.topleft)
        lanes = lanes[self._heat[lanes].argsort(kind="stable")]
        tails, heads = ((ends[lanes] - corner) * self._fine for ends in (self.tails, self.heads))
        ways = [self._floor.lanes[lane] for lane in lanes.tolist()]
        strokes = list(zip(ways, tails.tolist(), heads.tolist(), strict=True))
        places = [
            (self._floor.names[n], (self.points[n] - corner) * self._fine) for n in nodes.tolist()
        ]
        self._zones(tile, strokes, places)
        for heat, (way, tail, head) in zip(self._heat[lanes], strokes, strict=True):
            aside = (head - tail) / (abs(head - tail) or 1) * 0.7j * self.lane_width * self._fine
            for shift in (aside, -aside) if way in self._floor.twins else (0,):
                self._lane(tile, tail + shift, head + shift, heat)
        for index in np.flatnonzero(self._floor.one_way[lanes]):
            self._arrow(tile, complex(tails[index]), complex(heads[index]))
        for name, point in places:
            self._node(tile, name, point)
            if name in self._floor.chargers:
                self._charger(tile, point)
        return pygame.transform.smoothscale(tile, (TILE, TILE))

    def _zones(
        self,
        tile: Surface,
        strokes: list[tuple[tuple[str, str], complex, complex]],
        places: list[tuple[str, complex]],
    ) -> None:
        colour, radius = blend(ZONE, theme.FLOOR, 0.75), 1.3 * self.vehicle_radius * self._fine
        for way, tail, head in strokes:
            if way in self._floor.zone_lanes:
                pygame.draw.polygon(tile, colour, band(*_near(tile, tail, head), 2 * radius))
        for name, point in places:
            if name in self._floor.zone_nodes:
                pygame.draw.circle(tile, colour, pixel(point), radius)

    def _charger(self, tile: Surface, point: complex) -> None:
        """Beside its node, where a vehicle does not hide it."""
        radius = max(0.55 * self.vehicle_radius, 6 * self._unit) * self._fine
        centre = pixel(point + (0.95 - 0.95j) * self.vehicle_radius * self._fine)
        pygame.draw.circle(tile, CHARGING, centre, radius)
        bolt = sprites.icon("bolt", round(1.5 * radius), PAPER)
        tile.blit(bolt, bolt.get_rect(center=centre))

    def _lane(self, tile: Surface, tail: complex, head: complex, heat: float) -> None:
        tail, head = _near(tile, tail, head)
        width, colour = self.lane_width * self._fine, self._lane_colour
        if heat:
            width = max(width, 2 * self._unit * self._fine) * (0.8 + 0.8 * heat)
            colour = heat_colour(heat)
            for point in (tail, head):
                pygame.draw.circle(tile, colour, pixel(point), width / 2)
        pygame.draw.polygon(tile, colour, band(tail, head, width - 1))

    def _arrow(self, tile: Surface, tail: complex, head: complex) -> None:
        length = abs(head - tail)
        size = min(max(self.lane_width * 0.6, 4 * self._unit) * self._fine, length / 3.5)
        if size >= 2 * self._fine:
            along = (head - tail) / length * size
            shape = (1.1, -0.9 + 0.9j, -0.4, -0.9 - 0.9j)
            corners = [pixel((tail + head) / 2 + corner * along) for corner in shape]
            pygame.draw.polygon(tile, theme.ARROW, corners)

    def _node(self, tile: Surface, name: str, point: complex) -> None:
        floor, line = self._floor, round(1.6 * self._unit * self._fine)
        radius = max(self.vehicle_radius * 0.5, 4 * self._unit) * self._fine
        if name in floor.depots:
            pygame.draw.rect(tile, INK, square(point, radius * 1.2), border_radius=2 * line)
            pygame.draw.rect(tile, PAPER, square(point, radius * 0.45), border_radius=line // 2)
        elif name in floor.bays:
            radius = min(radius, max(self.spacing / 3, 2.5 * self._unit) * self._fine)
            bay = square(point, radius * 1.45)
            pygame.draw.rect(tile, theme.SELECTED, bay, border_radius=2 * line)
            pygame.draw.rect(tile, theme.BAY, bay, line * 2 // 3, border_radius=2 * line)
            letter = fonts.render("P", round(radius * 1.9), theme.BAY, True)
            tile.blit(letter, letter.get_rect(center=bay.center))
        elif name in floor.stations_at:
            pygame.draw.circle(tile, INK, pixel(point), radius)
            pygame.draw.circle(tile, PAPER, pixel(point), radius - line * 1.2)
        elif self.spacing > 14 * self._unit or not floor.lanes:
            radius = max(self.lane_width * 0.5, 2 * self._unit) * self._fine
            pygame.draw.circle(tile, theme.NODE, pixel(point), radius)
