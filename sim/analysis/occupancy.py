"""Who held each node and lane when, and so what stood in a waiting vehicle's way."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.clock import exact
from sim.checker.spans import Stops
from sim.result.model import Result

# A plan may hold a vehicle back some way ahead of the place that is in use.
LOOK_AHEAD = 40


class Stay(NamedTuple):
    """A visit in ticks. A route's last stay ends with the run."""

    node: str
    arrive: int
    depart: int


class Obstacle(NamedTuple):
    """Another vehicle, or else a closed lane."""

    lane: LaneKey
    vehicle: str | None = None


class Occupancy:
    def __init__(self, result: Result) -> None:
        self.scenario = result.scenario
        ticks, layout = result.scenario.clock.ticks, result.scenario.layout
        self.routes = {
            vehicle.name: [
                Stay(
                    visit.node,
                    ticks(visit.arrive),
                    ticks(
                        max(result.makespan, visit.arrive) if visit.depart is None else visit.depart
                    ),
                )
                for visit in vehicle.route
            ]
            for vehicle in result.vehicles
        }
        spans: dict[LaneKey, dict[float | None, list[tuple[int, int]]]] = defaultdict(dict)
        for blockage in result.blockages:
            span = (ticks(blockage.start), ticks(blockage.end))
            spans[lane_key(*blockage.lane)].setdefault(blockage.slowdown, []).append(span)
        self._blocked = {
            lane: {slowdown: Stops(rows) for slowdown, rows in kinds.items()}
            for lane, kinds in spans.items()
        }
        # For each node and lane: when someone took it, when it was free again, and who.
        self._holds: dict[str | LaneKey, list[tuple[int, int, str]]] = defaultdict(list)
        if isinstance(layout, Layout):
            self._index({name for name, node in layout.nodes.items() if node.depot})

    def closures(self, lane: LaneKey, start: int, end: int) -> Iterator[tuple[int, int]]:
        if closed := self._blocked.get(lane, {}).get(None):
            yield from closed.within(start, end)

    def drive_ticks(self, here: Stay, there: Stay) -> int:
        """How much of the time between two stays the vehicle was moving."""
        taken = there.arrive - here.depart
        least = self.scenario.drive_ticks.get((here.node, there.node), taken)
        if least < taken:
            blocked = self._blocked.get(lane_key(here.node, there.node), {})
            entry = (here.depart, here.depart + 1)
            factors = [factor for factor in blocked if factor and blocked[factor].overlap(*entry)]
            least = math.ceil(least * exact(max(factors, default=1)))
        return min(least, taken)

    def last_holder(self, place: str | LaneKey, vehicle: str, start: int, end: int) -> str | None:
        """The other vehicle that held `place` last before `end`, if it still did at `start`."""
        holds = self._holds.get(place, [])
        index = bisect_left(holds, (end,))
        if index and holds[index - 1][1] > start and holds[index - 1][2] != vehicle:
            return holds[index - 1][2]
        return None

    def obstacle(self, vehicle: str, index: int, since: int) -> Obstacle | None:
        """What kept a vehicle on its stay `index` from `since` on.

        That is the first place ahead that it takes the moment it is free, or else the first
        that it would have found in use, had it left at once.
        """
        route = self.routes[vehicle][index : index + LOOK_AHEAD]
        for earlier in (1, route[0].depart - since):
            for here, there in pairwise(route):
                if found := self._in_the_way(vehicle, here, there, earlier):
                    return found
                if there.depart > there.arrive:
                    break
        return None

    def _in_the_way(self, vehicle: str, here: Stay, there: Stay, earlier: int) -> Obstacle | None:
        lane = lane_key(here.node, there.node)
        if any(self.closures(lane, here.depart - earlier, here.depart)):
            return Obstacle(lane)
        other = self.last_holder(lane, vehicle, here.depart - earlier, here.depart)
        other = other or self.last_holder(there.node, vehicle, there.arrive - earlier, there.arrive)
        return Obstacle(lane, other) if other else None

    def _index(self, depots: set[str]) -> None:
        gap = self.scenario.clearance_ticks
        for vehicle, route in self.routes.items():
            for stay in route:
                if stay.node not in depots:
                    self._holds[stay.node].append((stay.arrive, stay.depart + gap, vehicle))
            for here, there in pairwise(route):
                lane = lane_key(here.node, there.node)
                self._holds[lane].append((here.depart, there.arrive, vehicle))
        for holds in self._holds.values():
            holds.sort()
