"""The tags that say how full each zone is."""

from __future__ import annotations

from collections.abc import Iterator

from pygame import Rect

from visualizer.drawing.pen import Pen, pixel
from visualizer.palette import PAPER, ZONE, blend
from visualizer.window.state import Viewer


def draw_zone_tags(pen: Pen, viewer: Viewer, radius: int, taken: list[Rect]) -> Iterator[Rect]:
    """Each beside the first of its nodes at which there is room."""
    for name, zone in viewer.floor.zones.items():
        inside = viewer.replay.count_inside(zone, viewer.time) if viewer.replay else None
        text = (
            f"{name}: holds {zone.capacity}"
            if inside is None
            else f"{name} {inside}/{zone.capacity}"
        )
        size = pen.tag_size(text, 9.5)
        sideways = 1.5 * radius + size[0] / 2
        places = (
            Rect((0, 0), size).move_to(center=pixel(viewer.camera.to_screen(point) + away))
            for point in map(viewer.floor.point.__getitem__, zone.nodes)
            for away in (sideways - 1.9j * radius, -sideways + 1.9j * radius, 2.2j * radius)
        )
        view = pen.surface.get_clip()
        if rect := next((r for r in places if view.contains(r) and r.collidelist(taken) < 0), None):
            pen.tag(text, rect, ZONE if inside == zone.capacity else blend(ZONE, PAPER, 0.7), 9.5)
            pen.target(rect, "tip", name, f"Zone {name}", f"Holds at most {zone.capacity}")
            yield rect
