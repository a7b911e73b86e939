"""The floor, layer by layer."""

from __future__ import annotations

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.floor.ground import Ground
from visualizer.drawing.floor.label_placement import nearest_on
from visualizer.drawing.floor.lane_states import (
    draw_blockages,
    draw_incident,
    draw_reroutes,
    draw_zone_tags,
)
from visualizer.drawing.floor.machines import Hall, draw_machine
from visualizer.drawing.floor.signs import DEPOT_HEADER, Sign, Signs
from visualizer.drawing.floor.vehicles import Fleet
from visualizer.drawing.pen import Pen, pixel, square
from visualizer.palette import INK, MUTED, PAPER
from visualizer.window.state import Viewer


class Scene:
    """Draws the floor, and keeps its ground and signs for as long as the zoom stays."""

    def __init__(self, viewer: Viewer) -> None:
        self._viewer = viewer
        self._made_for: tuple[object, ...] = ()
        self._was_fitted = True

    def draw(self, pen: Pen) -> None:
        """Draw the floor's region of the window."""
        viewer = self._viewer
        view = viewer.regions.floor
        with pen.inside(view):
            if viewer.replay and not viewer.floor.names:
                pen.surface.fill(theme.FLOOR, view)
                if self._made_for != (view.size, pen.unit):
                    self._made_for = (view.size, pen.unit)
                    self._hall = Hall(pen, viewer.replay, view.inflate(-8, -8))
                self._hall.draw(pen, viewer.time)
            else:
                self._prepare(pen)
                self._draw_layers(pen)

    def _prepare(self, pen: Pen) -> None:
        viewer, camera = self._viewer, self._viewer.camera
        wanted = (camera.scale, camera.view.size, pen.unit, viewer.shows_heat)
        if wanted != self._made_for:
            traffic = viewer.replay.traffic if viewer.replay and viewer.shows_heat else None
            self._ground = Ground(viewer.floor, camera, pen.unit, traffic)
        if wanted != self._made_for or camera.fitted > self._was_fitted:
            self._signs = Signs(viewer, self._ground, pen)
        self._made_for, self._was_fitted = wanted, camera.fitted

    def _draw_layers(self, pen: Pen) -> None:
        viewer, ground, replay = self._viewer, self._ground, self._viewer.replay
        view, origin = viewer.camera.view, viewer.camera.origin
        sheet_view = view.move(pixel(-origin))
        self._signs.cover(sheet_view)
        ground.draw(pen.surface, view, origin)
        signs = [(sign, sign.rect.move(pixel(origin))) for sign in self._signs.all if sign.rect]
        signs = [(sign, rect) for sign, rect in signs if rect.colliderect(view)]
        for sign, rect in signs:
            self._draw_leader(pen, sign, rect)
        fleet = Fleet(pen, viewer, replay, self._signs, ground.vehicle_radius) if replay else None
        taken: list[Rect] = []
        if replay and fleet:
            if not viewer.shows_heat:  # whose darkest lanes are purple too
                draw_reroutes(pen, viewer, replay, ground)
            fleet.draw_route()
            taken += draw_blockages(pen, viewer, replay, ground)
            draw_incident(pen, viewer, replay, ground)
        taken += [self._draw_sign(pen, sign, rect) for sign, rect in signs]
        taken += draw_zone_tags(pen, viewer, ground.vehicle_radius, taken)
        if viewer.shows_names:
            for name, place in self._signs.node_names(sheet_view, pen):
                at = place.move(pixel(origin)).center
                taken.append(pen.text(name, at, 10, MUTED, anchor="center", width=place.width))
        if fleet:
            fleet.draw(taken)

    def _draw_leader(self, pen: Pen, sign: Sign, rect: Rect) -> None:
        node = self._viewer.camera.to_screen(self._viewer.floor.point[sign.node])
        end = nearest_on(rect, node)
        start = node + (end - node) / (abs(end - node) or 1) * 0.5 * self._ground.vehicle_radius
        if sign.style == "depot":
            pen.line(start, end, 5 * pen.unit, theme.OUTLINE)
        else:
            pen.line(start, end, 1.3 * pen.unit, theme.ARROW)

    def _draw_sign(self, pen: Pen, sign: Sign, rect: Rect) -> Rect:
        """Draw a sign, and return the part of it that no tag may cover."""
        replay = self._viewer.replay
        if replay and sign.style != "depot" and sign.name in replay.machines:
            draw_machine(pen, replay, sign.name, self._viewer.time, rect, sign.style)
            return rect
        is_depot = sign.style == "depot"
        pen.box(rect, theme.DEPOT if is_depot else PAPER, theme.OUTLINE)
        title = Rect(rect.topleft, (rect.width, pen.px(DEPOT_HEADER + 1)))
        width = rect.width - pen.px(10)
        pen.text(sign.name, title.center, 11, INK, anchor="center", bold=True, width=width)
        if replay and is_depot:
            self._draw_slots(pen, sign.node, replay.depot_slots[sign.node])
        kind = "Depot" if is_depot else "Station"
        pen.target(rect, "tip", sign.name, sign.name, f"{kind} at node {sign.node}")
        return title.inflate(0, -pen.px(4))

    def _draw_slots(self, pen: Pen, node: str, count: int) -> None:
        point = self._viewer.camera.to_screen(self._viewer.floor.point[node])
        for slot in range(count):
            place = square(point + self._signs.slot(node, slot), self._ground.vehicle_radius)
            pen.box(place, theme.FLOOR, radius=5)
