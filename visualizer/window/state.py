"""Everything that the user can change in the window."""

from __future__ import annotations

from collections import defaultdict
from typing import Literal

from pygame import Rect

from layouts.layout import Layout, TravelMatrix
from sim.result.model import Result
from visualizer.floor_map import FloorMap
from visualizer.replay.replay import Incident, Replay
from visualizer.window.viewports import Camera, GanttView, divide

Subject = Result | Layout | TravelMatrix

SPEEDS = (1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8, 16)
NOTICE_SECONDS = 4.0
LABEL_MARGIN = 150 + 64j
BARE_MARGIN = 60 + 44j


class Viewer:
    """The state of the window. On a layout alone there is no `replay`, and time stands still."""

    def __init__(self, subject: Subject, size: tuple[int, int]) -> None:
        self.replay: Replay | None = None
        if isinstance(subject, Result):
            self.replay = Replay(subject)
            self.floor, self.title = self.replay.floor, subject.scenario.name
        else:
            self.floor, self.title = FloorMap(subject), subject.name
        self.end = self.replay.end if self.replay else 0.0
        self.camera = Camera(self.floor)
        rows = len(self.replay.rows) if self.replay else 0
        self.gantt = GanttView(self.end or 1, rows, Rect(0, 0, 1, 1))

        self.time = 0.0
        self.playing = False
        self.speed = 1.0
        self.following: str | None = None
        self.incident: Incident | None = None
        self.shows_heat = False
        self.shows_help = False
        self.shows_names = self.replay is None
        self.tall_gantt = not self.floor.names and 6 < rows < 25  # then the chart says most
        self.scroll: dict[str, int] = defaultdict(int)
        self.pointer: tuple[int, int] | None = None
        self.dragging: Literal["floor", "cursor", "gantt"] | None = None
        self.held: tuple[str, float] | None = None  # an action, and the seconds until it repeats
        self.notice = ""
        self._notice_seconds = 0.0
        self.wants_screenshot = False
        self.closed = False
        self.resize(size)

    def resize(self, size: tuple[int, int]) -> None:
        """Lay the window out anew."""
        names = [row.name for row in self.replay.rows] if self.replay else []
        self.regions = divide(size, names, self.tall_gantt)
        unit = self.regions.unit
        margin = LABEL_MARGIN if self.floor.stations else BARE_MARGIN
        self.camera.frame(self.regions.floor, margin * unit, unit)
        self.gantt.area, self.gantt.unit = self.regions.bars, unit
        if self.replay:
            self.gantt.pan(0)

    def advance(self, seconds: float) -> None:
        """Let `seconds` of the user's time pass."""
        self._notice_seconds -= seconds
        if self._notice_seconds <= 0:
            self.notice = ""
        if self.playing and self.replay and self.dragging != "cursor":
            self.seek(self.time + seconds * self.speed * self.replay.pace)
            self.playing = self.time < self.end

    def seek(self, time: float) -> None:
        """Go to `time`, or as near as the run allows."""
        self.time = min(max(time, 0.0), self.end)
        if self.replay and self.dragging is None:
            self.gantt.reveal(self.time)
        if self.replay and self.following:
            self.camera.centre = self.replay.tracks[self.following].pose(self.time).point

    def tell(self, notice: str) -> None:
        """Show a line of text for a few seconds."""
        self.notice, self._notice_seconds = notice, NOTICE_SECONDS

    def toggle_play(self) -> None:
        """Play or pause; at the end, play again from the start."""
        self.playing = not self.playing and self.replay is not None
        if self.playing and self.time >= self.end:
            self.seek(0)

    def change_speed(self, steps: int) -> None:
        """Go up or down the list of speeds."""
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + steps, 0), len(SPEEDS) - 1)]

    def step(self, direction: int) -> None:
        """Pause at the next or the previous moment at which something happens."""
        if self.replay:
            self.playing = False
            self.seek(self.replay.moment_beside(self.time, direction))

    def visit_incident(self, direction: int) -> None:
        """Pause at the start of the next or the previous blockage or breakdown, and show it."""
        if self.replay is None:
            return
        incident = self.replay.incident_beside(self.time, direction, self.incident)
        if incident is None:
            self.tell("No later blockage" if direction > 0 else "No earlier blockage")
            return
        self.playing, self.incident = False, incident
        point = self.replay.point_of(incident)
        if point is not None:
            on_screen = self.camera.to_screen(point)
            if not self.camera.view.collidepoint(on_screen.real, on_screen.imag):
                self.following, self.camera.centre = None, point
        self.seek(incident.start)
        self.tell(self.replay.describe(incident))

    def follow(self, vehicle: str | None) -> None:
        """Keep `vehicle` in the middle of the view; None lets go."""
        self.following = vehicle
        if self.replay and vehicle:
            self.camera.approach(44 * self.regions.unit)
            self.seek(self.time)

    def follow_next(self, direction: int) -> None:
        """Follow the vehicles in turn, and then none."""
        turns = [None, *(self.replay.tracks if self.replay else ())]
        self.follow(turns[(turns.index(self.following) + direction) % len(turns)])

    def show_node(self, node: str) -> None:
        """Bring a node to the middle, near enough to read the names round it."""
        self.following, self.camera.centre = None, self.floor.point[node]
        self.camera.approach(80 * self.regions.unit)

    def zoom(self, factor: float, pixel: complex | None = None) -> None:
        """Zoom the floor at `pixel`; at the middle if there is none or a vehicle is followed."""
        if pixel is None or self.following:
            pixel = complex(*self.camera.view.center)
        self.camera.zoom_at(pixel, factor)

    def pan(self, pixels: complex) -> None:
        """Move the floor, which lets go of a followed vehicle."""
        self.following = None
        self.camera.pan(pixels)

    def fit(self) -> None:
        """Show the whole floor and the whole run."""
        self.following = None
        self.camera.fit()
        self.gantt.fit()

    def toggle_tall_gantt(self) -> None:
        """Give most of the window to the Gantt chart, or back to the floor."""
        self.tall_gantt = not self.tall_gantt
        self.resize(self.regions.window.size)
