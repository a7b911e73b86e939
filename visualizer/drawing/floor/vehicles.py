"""The vehicles on the floor: the part aboard, the battery, what they wait for, where they go."""

from __future__ import annotations

import cmath
import math

import numpy as np
from pygame import Rect

from sim.analysis import BatteryLog
from visualizer.drawing import sprites, theme
from visualizer.drawing.floor.signs import Signs
from visualizer.drawing.pen import Pen, pixel, square
from visualizer.palette import CHARGING, CLOSED, MUTED, PAPER, REROUTE, SLOW, text_colour
from visualizer.replay.replay import Replay
from visualizer.replay.vehicles import Hold, Pose, Status, Track
from visualizer.window.state import Viewer

GOLDEN_ANGLE = 2.39996
MOST_TAGGED = 12  # vehicles in view
TAG_PLACES = (-1j, 1j, 1, -1, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)
LOW = 0.15  # of the capacity, above the reserve


def draw_body(
    pen: Pen, name: str, centre: complex, radius: int, heading: float, colour: str
) -> None:
    """A vehicle with its number upright on it."""
    pen.stamp(sprites.vehicle(radius, heading, colour), centre)
    number = name.removeprefix("AGV")
    size = radius / pen.unit * (0.95 if len(number) < 3 else 0.7)
    at = centre - cmath.rect(0.08 * radius, heading)
    pen.text(number, pixel(at), size, text_colour(colour), anchor="center", bold=True)


def _apart(places: list[complex], least: float) -> list[complex]:
    """Nudge vehicles that would hide each other: in a depot's mouth, or seen from afar."""
    points = np.array(places, dtype=complex)
    sideways = np.exp(1j * GOLDEN_ANGLE * np.arange(len(points))) / 1000
    for _ in range(4):
        gaps = (points + sideways)[:, None] - (points + sideways)
        lengths = abs(gaps) + least * np.eye(len(points))
        points += (gaps * np.maximum(least / lengths - 1, 0) / 2).sum(axis=1)
    return [complex(point) for point in points]


class Fleet:
    """The vehicles at one moment, on the screen."""

    def __init__(self, pen: Pen, viewer: Viewer, replay: Replay, signs: Signs, radius: int) -> None:
        self._pen, self._viewer, self._replay = pen, viewer, replay
        self._signs, self._radius = signs, radius
        self._poses = {name: track.pose(viewer.time) for name, track in replay.tracks.items()}
        self._statuses = {name: replay.status(name, viewer.time) for name in replay.tracks}
        places = [
            viewer.camera.to_screen(pose.point) + self._offset(number, replay.tracks[name], pose)
            for number, (name, pose) in enumerate(self._poses.items())
        ]
        self._points = dict(zip(replay.tracks, _apart(places, 1.6 * radius), strict=True))

    def draw_route(self) -> None:
        """The followed vehicle's way to its next drop."""
        name, pen = self._viewer.following, self._pen
        if name is None:
            return
        track = self._replay.tracks[name]
        ahead = [track.points[visit] for visit in track.way_ahead(self._viewer.time)]
        points = [self._viewer.camera.to_screen(p) for p in (self._poses[name].point, *ahead)]
        pen.path(points, 4 * pen.unit, theme.ACCENT)
        if ahead:
            pen.disc(points[-1], 0.6 * self._radius, theme.ACCENT, PAPER, 2)

    def draw(self, taken: list[Rect]) -> None:
        """Draw the vehicles, and their tags where `taken` leaves room."""
        pen = self._pen
        view = pen.surface.get_clip().inflate(4 * self._radius, 4 * self._radius)
        pen.frame.vehicles = {name: pixel(point) for name, point in self._points.items()}
        seen = [name for name, point in self._points.items() if view.collidepoint(pixel(point))]
        self._seen = len(seen)
        for name in seen:
            self._draw_halo(name)
        for name in seen:
            status, point = self._statuses[name], self._points[name]
            colour = self._replay.colours[status.job] if status.job else theme.VEHICLE
            heading = 0 if self._is_in_slot(name) else self._poses[name].heading
            draw_body(pen, name, point, self._radius, heading, colour)
            if battery := self._replay.batteries.get(name):
                gauge = Rect(0, 0, round(1.6 * self._radius), pen.px(5))
                gauge.center = pixel(point + 1.05j * self._radius)
                draw_gauge(pen, gauge, battery, self._viewer.time)
            title = self._replay.title(name, self._viewer.time)
            pen.target(square(point, 1.2 * self._radius), "vehicle", name, title, status.sentence)
        taken = taken + [square(self._points[name], 0.95 * self._radius) for name in seen]
        for name in sorted(seen, key=lambda name: name != self._viewer.following):
            self._draw_tags(name, self._statuses[name], taken)

    def _is_in_slot(self, name: str) -> bool:
        pose = self._poses[name]
        return pose.share == 0 and pose.visit in self._replay.tracks[name].slots

    def _offset(self, number: int, track: Track, pose: Pose) -> complex:
        """How far a vehicle is drawn from its true place, so that none hides another."""
        if self._viewer.floor.is_matrix and len(self._replay.tracks) > 1:
            return cmath.rect(1.55 * self._radius * math.sqrt(number + 0.4), number * GOLDEN_ANGLE)
        offset, way = 0j, tuple(visit.node for visit in track.route[pose.visit : pose.visit + 2])
        if way in self._viewer.floor.twins:  # It keeps to the right, but for the lane's ends.
            aside = min(1, 8 * pose.share, 8 * (1 - pose.share))
            offset = cmath.rect(0.85 * self._radius * aside, pose.heading) * 1j
        for visit, distance in ((pose.visit, pose.share), (pose.visit + 1, 1 - pose.share)):
            if visit in track.slots and distance < 0.5:
                slot = self._signs.slot(track.route[visit].node, track.slots[visit])
                offset += slot * (1 - 2 * distance)
        return offset

    def _draw_halo(self, name: str) -> None:
        pen, point, status = self._pen, self._points[name], self._statuses[name]
        radius = (1.25 if self._is_in_slot(name) else 1.45) * self._radius
        other = self._points.get(status.hold.held_by) if status.hold else None
        # Lines across the whole floor would be all that one sees.
        if other and (name == self._viewer.following or abs(other - point) < 8 * self._radius):
            pen.line(point, other, 2 * pen.unit, SLOW, 3 * pen.unit)
        if status.held_up:
            pen.disc(point, radius, theme.WAITING)
        if name == self._viewer.following:
            pen.disc(point, radius + pen.px(2), None, theme.ACCENT, 2)

    def _draw_tags(self, name: str, status: Status, taken: list[Rect]) -> None:
        replay, pen = self._replay, self._pen
        tags = []
        if status.job:
            tags.append((replay.codes[status.job], replay.colours[status.job], ""))
        if status.charging:
            tags.append(("charging", CHARGING, PAPER))
        elif status.hold:
            if self._has_room_to_explain(name, status.hold):
                loud = (theme.WAITING, theme.WAITING_TEXT)
                tags.append((status.hold.tag, *(loud if status.held_up else (PAPER, MUTED))))
        elif replay.tracks[name].reroutes.latest(self._viewer.time):
            tags.append(("re-routed", REROUTE, ""))
        while tags:
            sizes = [pen.tag_size(text, 9.5) for text, _, _ in tags]
            row = self._room(self._points[name], sum(w + 1 for w, _ in sizes), sizes[0][1], taken)
            if row:
                taken.append(row)
                x = row.left
                for (text, fill, colour), size in zip(tags, sizes, strict=True):
                    pen.tag(text, Rect((x, row.top), size), fill, 9.5, colour)
                    x += size[0] + 1
                return
            tags.pop()

    def _has_room_to_explain(self, name: str, hold: Hold) -> bool:
        """In a depot or a large fleet the tags would hide the floor; list and tip still say it."""
        if name == self._viewer.following or (hold.held_up and not hold.held_by):
            return True
        return not self._is_in_slot(name) and self._seen <= MOST_TAGGED

    def _room(self, point: complex, width: int, height: int, taken: list[Rect]) -> Rect | None:
        rect, gap = Rect(0, 0, width, height), 1.3 * self._radius
        for place in TAG_PLACES:
            away = complex(place.real * (width / 2 + gap), place.imag * (height / 2 + gap))
            rect.center = pixel(point + away)
            if self._pen.surface.get_clip().contains(rect) and rect.collidelist(taken) < 0:
                return rect
        return None


def draw_gauge(pen: Pen, rect: Rect, battery: BatteryLog, time: float) -> None:
    spare = (battery.level(time) - battery.reserve) / battery.capacity
    colour = CLOSED if spare < -1e-9 else SLOW if spare < LOW else CHARGING
    pen.box(rect, PAPER, CLOSED if colour == CLOSED else theme.ARROW, radius=1)
    level = rect.inflate(-2, -2)
    level.width = round(level.width * battery.share(time))
    pen.box(level, colour, radius=0)
