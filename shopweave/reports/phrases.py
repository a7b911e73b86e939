"""Lengths, trips and waits in the words that the Gantt chart and the critical path share."""

from __future__ import annotations

from sim.analysis import Stretch, trip_stations
from sim.result.model import Result, Transport


def length(result: Result, start: float, end: float) -> float:
    """Counted in ticks, so that 0.3 - 0.1 is 0.2."""
    clock = result.scenario.clock
    return clock.time(clock.ticks(end) - clock.ticks(start))


def describe_trips(result: Result) -> dict[Transport, str]:
    """Each transport's part and stations."""
    return {trip: f"{trip.job} from {a} to {b}" for trip, (a, b) in trip_stations(result).items()}


def describe_wait(stretch: Stretch) -> str:
    if stretch.kind == "vehicle":
        return f"waits at {stretch.node} for {stretch.other} to pass"
    if stretch.kind == "closed" and stretch.lane:
        return f"waits at {stretch.node} for lane {' – '.join(stretch.lane)} to open"
    if stretch.kind == "charging":
        return f"charges at {stretch.node}"
    if stretch.kind == "part":
        return f"waits at {stretch.node} for {stretch.job} to be ready"
    return f"waits at {stretch.node} for its planned time"
