"""A result indexed for checking, and the violations found in it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

from layouts.layout import LaneKey, Layout, TravelMatrix, lane_key
from scenarios.clock import Clock, exact
from scenarios.disturbances import MachineFailure
from scenarios.scenario import Scenario, VehicleType
from shopweave_base.values import fraction
from sim.result.model import OperationRun, Result, Visit

SECONDS_IN = {"s": 1, "min": 60, "h": 3600}
LATEST_TIME = 1e30


@dataclass(frozen=True)
class Violation:
    """A broken rule. For a row that is missing, `time` is the earliest that it could have had."""

    rule: str
    time: float
    place: str
    message: str

    def __str__(self) -> str:
        return f"at {self.time}, {self.place}: {self.message} [{self.rule}]"


# When a vehicle enters a lane and leaves it, in ticks; the least that this takes; and its source.
# A plain tuple, which the garbage collector need not follow.
Crossing = tuple[int, int, str, int, str]


class Evidence:
    """Of a doubled row the first counts, so that one fault does not show as many."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.scenario = scenario = result.scenario
        self.clock = scenario.clock
        # A million visits have only some thousand different times.
        self.ticks = cache(partial(_ticks, self.clock))
        self.jobs = {job.name: job for job in scenario.jobs}
        self.steps = {(j.name, step.name): step for j in scenario.jobs for step in j.operations}
        self.runs: dict[tuple[str, str], OperationRun] = {}
        for run in result.operations:
            if (run.job, run.operation) in self.steps:
                self.runs.setdefault((run.job, run.operation), run)
        self.routes: dict[str, tuple[Visit, ...]] = {}
        for vehicle in result.vehicles:
            self.routes.setdefault(vehicle.name, vehicle.route)
        self.cancelled = result.cancelled
        self.may_change_course = bool(result.recovery or result.replans)
        events = scenario.disturbances.events if result.recovery else ()
        self.machine_failures = [each for each in events if isinstance(each, MachineFailure)]
        kinds = [kind for kind in scenario.types for _ in range(kind.vehicles)]
        self.types = dict(zip(scenario.vehicles, kinds, strict=False))
        self._ways = {kind.name: _ways(scenario, kind) for kind in scenario.types}
        lanes = scenario.layout.lanes if isinstance(scenario.layout, Layout) else ()
        self.ways = {way for lane in lanes for way in lane.ways}
        self.crossings = self._crossings() if isinstance(scenario.layout, Layout) else {}

    def type_of(self, vehicle: str) -> VehicleType:
        """One that the fleet does not have is reported once, and then passes for the first type."""
        return self.types.get(vehicle, self.scenario.types[0])

    def ways_of(self, vehicle: str) -> dict[tuple[str, str], int]:
        return self._ways[self.type_of(vehicle).name]

    def time(self, ticks: int) -> float:
        return self.clock.time(ticks)

    def ready(self, run: OperationRun) -> int:
        """When an operation's part may go on."""
        step = self.steps.get((run.job, run.operation))
        return self.ticks(run.end) + self.ticks(step.wait if step else 0)

    def too_early(self, tick: int, earlier: OperationRun) -> tuple[str, str] | None:
        """The rule that is broken by taking its part at `tick`, and how."""
        if tick < self.ticks(earlier.end):
            return "precedence", f"before {title(earlier)} ends at {earlier.end}"
        if tick < (ready := self.ready(earlier)):
            return "wait", f"before the wait after {title(earlier)} ends at {self.time(ready)}"
        return None

    def is_lost_at(self, machine: str, time: float) -> bool:
        return any(
            (each.machine, self.ticks(each.start), each.end) == (machine, self.ticks(time), None)
            for each in self.machine_failures
        )

    def violation(self, rule: str, tick: int, place: str, message: str) -> Violation:
        return Violation(rule, self.time(tick), place, message)

    def hops(self, vehicle: str) -> Iterator[tuple[str, str, int, int]]:
        """The source, target, departure and arrival of each of a vehicle's drives."""
        for here, there in pairwise(self.routes[vehicle]):
            if here.depart is not None:
                yield here.node, there.node, self.ticks(here.depart), self.ticks(there.arrive)

    def _crossings(self) -> dict[LaneKey, list[Crossing]]:
        crossings: dict[LaneKey, list[Crossing]] = defaultdict(list)
        lanes = {way: lane_key(*way) for a, b in self.ways for way in ((a, b), (b, a))}
        for vehicle in self.routes:
            ways = self.ways_of(vehicle)
            for source, target, enter, leave in self.hops(vehicle):
                if lane := lanes.get((source, target)):
                    least = ways.get((source, target), 0)
                    crossings[lane].append((enter, leave, vehicle, least, source))
        return {lane: sorted(rows) for lane, rows in crossings.items()}


def lane_place(lane: tuple[str, str]) -> str:
    return f"lane {lane[0]}–{lane[1]}"


def title(run: OperationRun) -> str:
    return f"{run.job}/{run.operation}"


def _ticks(clock: Clock, time: float) -> int:
    """The nearest tick. What is no time at all is reported once, and then counts as 0."""
    return clock.ticks(time) if abs(time) < LATEST_TIME else 0


def _ways(scenario: Scenario, kind: VehicleType) -> dict[tuple[str, str], int]:
    """Ticks for each way that a type may drive, worked out apart from the planner's own table."""
    layout, clock, slowness = scenario.layout, scenario.clock, fraction(kind.slowness)
    slowed = cache(lambda time: math.ceil(clock.ticks(time) * slowness))
    if isinstance(layout, TravelMatrix):
        return {
            (source, target): slowed(layout.times[row][column]) if row != column else 0
            for row, source in enumerate(layout.nodes)
            for column, target in enumerate(layout.nodes)
        }
    options = defaultdict(list)
    for lane in layout.lanes if layout else ():
        if lane.types is not None and kind.name not in lane.types:
            continue
        if lane.time is not None:
            ticks = slowed(lane.time)
        else:
            speed = min(speed for speed in (lane.max_speed, kind.speed) if speed)
            metres_a_tick = exact(speed) * SECONDS_IN[scenario.time_unit] * clock.step
            ticks = max(1, math.ceil(exact(lane.length or 0) * slowness / metres_a_tick))
        options[lane.source, lane.target].append(ticks)
        if not lane.one_way:
            options[lane.target, lane.source].append(ticks)
    return {way: min(ticks) for way, ticks in options.items()}
