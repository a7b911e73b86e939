"""Spans, trips and waits in the words that the Gantt chart and the critical path share."""

from __future__ import annotations

from layouts.layout import LOAD, UNLOAD
from shopweave.wording import amount
from sim.analysis import Stretch
from sim.result.model import Result, Transport


def length(result: Result, start: float, end: float) -> float:
    """Counted in ticks, so that 0.3 - 0.1 is 0.2."""
    clock = result.scenario.clock
    return clock.time(clock.ticks(end) - clock.ticks(start))


def span(result: Result, start: float, end: float) -> str:
    taken = amount(length(result, start, end), result.scenario.time_unit)
    return f"{amount(start, '')} to {amount(end, '')} ({taken})"


def describe_trips(result: Result) -> dict[Transport, str]:
    """Each transport's part and stations."""
    machines = {(run.job, run.operation): run.machine for run in result.operations}

    def station(trip: Transport, operation: str | None, otherwise: str) -> str:
        return otherwise if operation is None else machines[trip.job, operation]

    return {
        trip: f"{trip.job} from {station(trip, trip.after, LOAD)} "
        f"to {station(trip, trip.before, UNLOAD)}"
        for trip in result.transports
    }


def describe_wait(stretch: Stretch) -> str:
    if stretch.kind == "vehicle":
        return f"waits at {stretch.node} for {stretch.other} to pass"
    if stretch.kind == "closed" and stretch.lane:
        return f"waits at {stretch.node} for lane {' – '.join(stretch.lane)} to open"
    if stretch.kind == "part":
        return f"waits at {stretch.node} for {stretch.job} to be ready"
    return f"waits at {stretch.node} for its planned time"
