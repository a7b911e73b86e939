"""Who held each node and lane when, and so what stood in a waiting vehicle's way.

A large run has a million visits, so they are kept in arrays, one route after the other.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.clock import exact
from sim.checker.spans import Stops
from sim.result.model import Result

Ints = NDArray[np.int64]

# A plan may hold a vehicle back some way ahead of the place that is in use.
LOOK_AHEAD = 40
NEVER = np.iinfo(np.int64).max


class Obstacle(NamedTuple):
    """Another vehicle, or else a closed lane."""

    lane: LaneKey
    vehicle: str | None = None


class Handovers(NamedTuple):
    """For each visit: for how long a place had been `free`, and whose visit held it `before`."""

    free: Ints
    before: Ints


class Occupancy:
    """Times are in ticks. A route's last visit ends with the run."""

    def __init__(self, result: Result) -> None:
        self.scenario = result.scenario
        self._vehicles = [vehicle.name for vehicle in result.vehicles]
        self.specs = {name: self.scenario.spec_of(name) for name in self._vehicles}
        lengths = [len(vehicle.route) for vehicle in result.vehicles]
        ends = pairwise(accumulate(lengths, initial=0))
        self.routes = {name: range(*next(ends)) for name in self._vehicles}
        self._driver = np.repeat(np.arange(len(lengths)), lengths)
        visits = [visit for vehicle in result.vehicles for visit in vehicle.route]
        self.nodes = [visit.node for visit in visits]
        self.arrive = self._ticks([visit.arrive for visit in visits])
        self.depart = self._ticks(
            [max(result.makespan, v.arrive) if v.depart is None else v.depart for v in visits]
        )
        self._blocked = _blocked_spans(result)
        self._index()

    def closures(self, lane: LaneKey, start: int, end: int) -> Iterator[tuple[int, int]]:
        if closed := self._blocked.get(lane, {}).get(None):
            yield from closed.within(start, end)

    def lane_after(self, visit: int) -> LaneKey:
        return lane_key(self.nodes[visit], self.nodes[visit + 1])

    def halt(self, visit: int) -> int:
        """When the vehicle that left `visit` came to the lane's end."""
        depart, arrive = int(self.depart[visit]), int(self.arrive[visit + 1])
        if not self.slow[visit]:
            return arrive
        blocked = self._blocked.get(self.lane_after(visit), {})
        factors = [f for f in blocked if f and blocked[f].overlap(depart, depart + 1)]
        least = int(self._least[visit])
        return min(depart + math.ceil(least * exact(max(factors, default=1))), arrive)

    def node_holder(self, visit: int, earlier: int) -> str | None:
        """The vehicle that held the node of `visit`, so many ticks `earlier` or since."""
        return self._holder(self._at_nodes, visit, earlier)

    def obstacle(self, vehicle: str, visit: int, since: int) -> Obstacle | None:
        """What kept a vehicle on its `visit` from `since` on.

        That is the first place ahead that it takes the moment it is free, or else the first
        that it would have found in use, had it left at once.
        """
        ahead = range(visit, min(visit + LOOK_AHEAD, self.routes[vehicle].stop) - 1)
        for earlier in (1, int(self.depart[visit]) - since):
            for here in ahead:
                if found := self._in_the_way(here, earlier):
                    return found
                if self.depart[here + 1] > self.arrive[here + 1]:
                    break
        return None

    def _in_the_way(self, visit: int, earlier: int) -> Obstacle | None:
        if self._blocked:
            lane, depart = self.lane_after(visit), int(self.depart[visit])
            if any(self.closures(lane, depart - earlier, depart)):
                return Obstacle(lane)
        other = self._holder(self._in_lanes, visit, earlier) or self.node_holder(visit + 1, earlier)
        return Obstacle(self.lane_after(visit), other) if other else None

    def _holder(self, handovers: Handovers, visit: int, earlier: int) -> str | None:
        if handovers.free[visit] < earlier:
            return self._vehicles[int(self._driver[handovers.before[visit]])]
        return None

    def _ticks(self, times: list[float]) -> Ints:
        step = self.scenario.clock.step
        return np.array(
            np.rint(np.array(times) * float(step.denominator) / step.numerator), np.int64
        )

    def _index(self) -> None:
        names = list(dict.fromkeys(self.nodes))
        numbers = {name: number for number, name in enumerate(names)}
        here = np.array([numbers[name] for name in self.nodes], np.int64)
        there, reached = np.roll(here, -1), np.roll(self.arrive, -1)
        drives_on = np.ones(len(here), bool)
        drives_on[[route[-1] for route in self.routes.values() if route]] = False

        codes, way = np.unique(here * len(names) + there, return_inverse=True)
        ways = [(names[code // len(names)], names[code % len(names)]) for code in codes.tolist()]
        specs = self.scenario.specs
        kind = np.array([specs.index(self.specs[v]) for v in self._vehicles], int)[self._driver]
        least = [[spec.drive_ticks.get(each, NEVER) for each in ways] for spec in specs]
        self._least = np.array(least, np.int64)[kind, way]
        self.slow = drives_on & (reached - self.depart > self._least)

        layout = self.scenario.layout
        has_lanes = isinstance(layout, Layout)
        shared = [not isinstance(layout, Layout) or layout.nodes[name].depot for name in names]
        left = self.depart + self.scenario.clearance_ticks
        self._at_nodes = self._handovers(here, self.arrive, left, ~np.array(shared, bool)[here])
        keys = [layout.lane_of(*each) if isinstance(layout, Layout) else each for each in ways]
        numbered = {key: number for number, key in enumerate(keys)}
        lanes = np.array([numbered[key] for key in keys], np.int64)[way]
        self._in_lanes = self._handovers(lanes, self.depart, reached, drives_on & has_lanes)
        # One that followed another into a lane was not kept out by it.
        following = (self._in_lanes.free < 0) & (way == way[self._in_lanes.before])
        self._in_lanes.free[following] = NEVER
        for zone in self.scenario.zones.values():
            self._add_zone(np.isin(names, zone.nodes)[here], drives_on, zone.capacity)

    def _add_zone(
        self, inside: NDArray[np.bool_], drives_on: NDArray[np.bool_], holds: int
    ) -> None:
        """A full zone keeps a vehicle off its first node, as one that stands there would."""
        stays_in = inside & drives_on & np.roll(inside, -1)
        entries, exits = (
            np.flatnonzero(inside & ~np.roll(stays_in, 1)),
            np.flatnonzero(inside & ~stays_in),
        )
        entries = entries[np.argsort(self.arrive[entries], kind="stable")]
        exits = exits[np.argsort(self.depart[exits], kind="stable")]
        for entry, before in zip(entries[holds:].tolist(), exits.tolist(), strict=False):
            free = max(0, self.arrive[entry] - self.depart[before] - 1)
            if self._driver[entry] != self._driver[before] and free < self._at_nodes.free[entry]:
                self._at_nodes.free[entry], self._at_nodes.before[entry] = free, before

    def _handovers(
        self, places: Ints, taken: Ints, left: Ints, exclusive: NDArray[np.bool_]
    ) -> Handovers:
        order = np.lexsort((taken, places))
        order = order[exclusive[order]]
        first, second = order[:-1], order[1:]
        handed = (places[first] == places[second]) & (self._driver[first] != self._driver[second])
        first, second = first[handed], second[handed]
        found = Handovers(np.full(len(places), NEVER), np.zeros(len(places), np.int64))
        found.free[second], found.before[second] = taken[second] - left[first], first
        return found


def _blocked_spans(result: Result) -> dict[LaneKey, dict[float | None, Stops]]:
    """By lane and slowdown, which is None for a closure."""
    ticks = result.scenario.clock.ticks
    spans: dict[LaneKey, dict[float | None, list[tuple[int, int]]]] = defaultdict(dict)
    for blockage in result.blockages:
        span = (ticks(blockage.start), ticks(blockage.end))
        spans[lane_key(*blockage.lane)].setdefault(blockage.slowdown, []).append(span)
    return {
        lane: {slowdown: Stops(rows) for slowdown, rows in kinds.items()}
        for lane, kinds in spans.items()
    }
