"""What changes on the lanes during a run: blockages, the ways round them, and full zones."""

from __future__ import annotations

from collections.abc import Iterator

import pygame
from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.floor.ground import Ground, touching
from visualizer.drawing.pen import Pen, pixel, square
from visualizer.palette import CLOSED, PAPER, REROUTE, SLOW, ZONE, blend
from visualizer.replay.replay import Replay
from visualizer.window.state import Viewer

MOST_BADGES = 120


def draw_blockages(pen: Pen, viewer: Viewer, replay: Replay, ground: Ground) -> list[Rect]:
    """A closed lane is red under a no-entry sign; a slow one is dashed amber under an hourglass.

    Returns where those badges are.
    """
    badges = []
    active = replay.blockages.indices(viewer.time, viewer.time)
    lanes, origin = replay.blocked_lanes[active], viewer.camera.origin
    tails, heads = ground.tails[lanes] + origin, ground.heads[lanes] + origin
    seen = touching(tails, heads, viewer.camera.view)
    blocked = zip(active[seen].tolist(), tails[seen].tolist(), heads[seen].tolist(), strict=True)
    width = max(ground.lane_width, 2 * pen.unit)
    # Slow lanes first, as a closure of the same lane matters more.
    for index, tail, head in sorted(
        blocked, key=lambda b: not replay.blockages.items[b[0]].slowdown
    ):
        blockage = replay.blockages.items[index]
        colour = SLOW if blockage.slowdown else CLOSED
        if len(seen) > MOST_BADGES:
            pygame.draw.line(pen.surface, colour, pixel(tail), pixel(head), round(width))
            continue
        inset = (head - tail) / abs(head - tail) * min(0.6 * width, abs(head - tail) / 8)
        dash = 1.2 * width if blockage.slowdown else 0
        pen.line(tail + inset, head - inset, width, colour, dash)
        middle, radius = (tail + head) / 2, 0.66 * ground.vehicle_radius + pen.unit
        pen.disc(middle, radius, colour, PAPER, 1.5)
        pen.icon("slow" if blockage.slowdown else "no entry", middle, radius / pen.unit, PAPER)
        badges.append(square(middle, radius))
        pen.target(badges[-1], "tip", "", replay.describe(blockage))
    return badges


def draw_incident(pen: Pen, viewer: Viewer, replay: Replay, ground: Ground) -> None:
    """Ring the blockage or breakdown that the user has jumped to."""
    incident = viewer.incident
    if incident and viewer.time == incident.start:
        point = replay.point_of(incident)
        if point is not None:
            radius = 1.7 * ground.vehicle_radius
            pen.disc(viewer.camera.to_screen(point), radius, None, theme.ACCENT, 2)


def draw_reroutes(pen: Pen, viewer: Viewer, replay: Replay, ground: Ground) -> None:
    """The way given up is dashed, and the new one solid, until the vehicle has driven it."""
    width = max(0.36 * ground.lane_width, 2.2 * pen.unit)
    for track in replay.tracks.values():
        if change := track.reroutes.latest(viewer.time):
            old, new = (
                [viewer.camera.to_screen(viewer.floor.point[node]) for node in way]
                for way in (change.old, change.new)
            )
            pen.path(old, 0.7 * width, blend(REROUTE, PAPER, 0.35), dash=5 * pen.unit)
            pen.path(new, width, REROUTE)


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
