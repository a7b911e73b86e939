"""Which signs the floor has at one zoom, and where they stand."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from pygame import Rect

from visualizer.drawing.floor.ground import Ground
from visualizer.drawing.floor.label_placement import Sites, place_names
from visualizer.drawing.floor.machines import NARROWEST_TILE, Style, card_size, name_size
from visualizer.drawing.pen import Pen, pixel, square
from visualizer.replay.replay import Replay
from visualizer.window.state import Viewer

DEPOT_HEADER = 19
MOST_SIGNS = 150  # placed for one view; zooming in brings the others
MOST_COVER: dict[Style, float] = {"card": 0.22, "tile": 0.15}  # shares of the view
MOST_MISPLACED: dict[Style, float] = {"card": 0.1, "tile": 0.3, "name": 1}  # of the machines


@dataclass
class Sign:
    """A label of a station or a depot; `rect` is on the sheet, and None until it has room."""

    name: str
    node: str
    style: Style | Literal["depot"]
    size: tuple[int, int]
    rect: Rect | None = None
    tried: bool = False


class Signs:
    """Signs are placed when their node first comes into view, and then stay put."""

    def __init__(self, viewer: Viewer, ground: Ground, pen: Pen) -> None:
        self._viewer, self._ground = viewer, ground
        floor, replay = viewer.floor, viewer.replay
        self._unit = pen.unit
        self._slot = round(2.55 * ground.vehicle_radius)
        self._slots = replay.depot_slots if replay else {}
        self._machines = replay.machines if replay else {}
        self._points = {
            node: viewer.camera.to_sheet(floor.point[node])
            for node in (*floor.stations_at, *self._slots)
        }
        self._names: tuple[Rect | None, list[tuple[str, Rect]]] = (None, [])
        view = viewer.camera.view.move(pixel(-viewer.camera.origin))
        for style in self._machine_styles(pen):
            self._start_over(pen, style)
            misplaced = self.cover(view) / max(1, len(self._machines))
            # Zoomed in, few signs are in view, and the user has asked for detail.
            if viewer.camera.zoom >= 1.5 or misplaced <= MOST_MISPLACED[style]:
                break

    def cover(self, view: Rect) -> int:
        """Place the signs of the nodes in `view`, a part of the sheet.

        Returns how many of the machines among them found no room near their node and off the lanes.
        """
        inner = view.inflate(-16 * self._unit, -16 * self._unit)
        new = [
            sign
            for sign in self.all
            if not sign.tried and inner.collidepoint(pixel(self._points[sign.node]))
        ]
        if not new:
            return 0
        sites = Sites(self._ground, view, self._unit, self._taken)
        for number, sign in enumerate(new):
            sign.tried = True
            if number < MOST_SIGNS:
                sign.rect = sites.claim(self._points[sign.node], sign.size)
        return sum(
            sign.rect is None or not sites.suits(sign.rect, self._points[sign.node])
            for sign in new
            if sign.name in self._machines
        )

    def _start_over(self, pen: Pen, style: Style) -> None:
        floor, replay = self._viewer.floor, self._viewer.replay
        self.depots = {node: self._depot(pen, node) for node in self._slots}
        self.all = list(self.depots.values())
        for name, node in floor.stations.items():
            if replay and name in self._machines:
                self.all.append(Sign(name, node, style, self._card_size(pen, replay, name, style)))
        for node in floor.stations_at:
            if node not in self.depots and (name := self._plain_stations(node)):
                self.all.append(Sign(name, node, "name", name_size(pen, name)))
        radius = self._ground.vehicle_radius
        self._taken = [square(point, 0.8 * radius) for point in self._points.values()]

    def _card_size(self, pen: Pen, replay: Replay, name: str, style: Style) -> tuple[int, int]:
        """A tile gives up width, so that a row of stations can have a row of tiles."""
        width, height = card_size(pen, replay, name, style)
        if style == "tile":
            own = self._points[self._viewer.floor.stations[name]]
            gaps = (abs(point - own) for point in self._points.values() if point != own)
            least = max(pen.px(NARROWEST_TILE), name_size(pen, name)[0] + pen.px(14))
            width = min(width, max(least, int(min(gaps, default=2 * width)) - pen.px(8)))
        return width, height

    def slot(self, node: str, slot: int) -> complex:
        """From a depot's node to one of its slots, in pixels."""
        rect, columns = self.depots[node].rect, _columns(self._slots[node])
        row, column = divmod(slot, columns)
        across = (column - (columns - 1) / 2) * self._slot
        if rect is None:
            return complex(across, row * self._slot)
        down = DEPOT_HEADER * self._unit + (row + 0.5) * self._slot
        return complex(rect.centerx + across, rect.top + down) - self._points[node]

    def node_names(self, view: Rect, pen: Pen) -> list[tuple[str, Rect]]:
        """The names of the nodes in `view`, or none if too many of them would find no room."""
        if self._names[0] != view:
            self._names = (
                view,
                place_names(pen, self._viewer.floor, self._ground, view, self._taken),
            )
        return self._names[1]

    def _plain_stations(self, node: str) -> str:
        """The stations at `node` that are no machines, which share one sign."""
        stations = self._viewer.floor.stations_at.get(node, ())
        names = [name for name in stations if name not in self._machines]
        joined = " · ".join(names)
        return joined if len(names) < 2 or len(joined) <= 20 else f"{names[0]} +{len(names) - 1}"

    def _depot(self, pen: Pen, node: str) -> Sign:
        name = self._plain_stations(node) or node
        columns = _columns(self._slots[node])
        rows = math.ceil(self._slots[node] / columns)
        width = max(columns * self._slot + pen.px(8), name_size(pen, name)[0])
        return Sign(name, node, "depot", (width, rows * self._slot + pen.px(DEPOT_HEADER + 4)))

    def _machine_styles(self, pen: Pen) -> list[Style]:
        """The styles that leave most of the floor in sight, the richest first."""
        camera, replay = self._viewer.camera, self._viewer.replay
        if replay is None:
            return ["name"]
        room = camera.view.width * camera.view.height * max(1, camera.zoom) ** 2
        return [
            style
            for style, share in MOST_COVER.items()
            if sum(math.prod(card_size(pen, replay, name, style)) for name in self._machines)
            < share * room
        ] + ["name"]


def _columns(slots: int) -> int:
    """A tray is taller than wide, as floors leave most room at their sides."""
    return max(min(slots, 2), round(math.sqrt(0.8 * slots)))
