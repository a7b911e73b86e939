"""The rows and bars of the Gantt chart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from visualizer.replay.spans import Spans
from visualizer.replay.status import Hold
from visualizer.replay.tracks import Track
from visualizer.replay.work import MachineLog

# In the order of drawing: the later cover the earlier.
LAYERS = (
    "drive",
    "wait",
    "charging",
    "setup",
    "lost",
    "work",
    "off",
    "downtime",
    "carry",
    "held",
    "broken",
    "reroute",
)
STOPS = {"off": "Hours off", "downtime": "Planned stop", "broken": "Breakdown"}


@dataclass(frozen=True)
class Bar:
    """Something of one of the `LAYERS`. `detail` is written on it, and `meaning` explains it."""

    kind: str
    start: float
    end: float
    meaning: str
    job: str = ""
    detail: str = ""

    @property
    def layer(self) -> int:
        """The bar's place in the order of drawing."""
        return LAYERS.index(self.kind)


class Row:
    """A machine's or a vehicle's bars; the row of blockages has none."""

    def __init__(
        self, kind: Literal["machine", "vehicle", "blockages"], name: str, bars: list[Bar]
    ):
        self.kind = kind
        self.name = name
        self.bars = Spans((bar.start, bar.end, bar) for bar in bars)


def machine_row(name: str, log: MachineLog) -> Row:
    """Operations, setups, planned stops and breakdowns."""
    bars = []
    for run in log.operations.items:
        step = f"{run.job} · {run.operation}"
        bars.append(Bar("work", run.start, run.end, step, run.job, run.operation))
        if run.setup:
            bars.append(Bar("setup", *run.setup, f"Setup for {step}", run.job))
    for run in log.abandoned.items:
        begun, meaning = run.setup[0] if run.setup else run.start, f"{run.job} · {run.operation}"
        bars.append(Bar("lost", begun, run.end, f"Lost work on {meaning}", run.job))
    stops = zip(log.stops.starts.tolist(), log.stops.ends.tolist(), log.stops.items, strict=True)
    for start, end, kind in stops:
        bars.append(Bar(kind, start, end, STOPS[kind]))
    return Row("machine", name, bars)


def vehicle_row(track: Track, holds: Spans[Hold], failures: list[tuple[float, float]]) -> Row:
    """Drives, transports, waits, charges, re-routes and failures."""
    bars = [Bar("drive", start, end, "Drives empty") for start, end in _drives(track)]
    for trip in track.transports.items:
        meaning = f"Carries {trip.job} from {trip.source} to {trip.target}"
        bars.append(Bar("carry", trip.pickup, trip.dropoff, meaning, trip.job))
    for hold in holds.items:
        kind, aboard = "held" if hold.held_up else "wait", track.transports.latest(hold.start)
        bars.append(Bar(kind, hold.start, hold.end, hold.sentence, aboard.job if aboard else ""))
    bars += [Bar("charging", c.start, c.end, f"Charges at {c.node}") for c in track.charges.items]
    bars += [Bar("reroute", c.time, c.time, "Re-routed") for c in track.reroutes.items]
    bars += [Bar("broken", start, end, "Has failed") for start, end in failures]
    return Row("vehicle", track.name, bars)


def _drives(track: Track) -> Iterator[tuple[float, float]]:
    """From each stop to the next."""
    start = None
    for visit, following in pairwise(track.route):
        start = (visit.depart or 0) if start is None else start
        if following.depart != following.arrive:
            yield start, following.arrive
            start = None
