"""What each vehicle did at every moment, with the cause of each wait, and the traffic in sum."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from layouts.layout import LaneKey, Layout, lane_key
from sim.analysis.cache import once_per_result
from sim.analysis.occupancy import Occupancy
from sim.analysis.parts import ready_times
from sim.result.model import Charge, Result, Transport

Kind = Literal[
    "loaded", "empty", "handling", "part", "closed", "vehicle", "plan", "parked", "shut in",
    "charging",
]  # fmt: skip

HOLD_UPS = ("closed", "vehicle")
WAITS = ("part", "plan", *HOLD_UPS)
RESTS = ("parked", "shut in")


@dataclass(frozen=True, slots=True)
class Stretch:
    """A span in which a vehicle did one thing.

    It drove `loaded` or `empty`, was `handling` a part, was `parked` or `charging`, or waited: for
    a `part` that was not ready, for a `closed` lane, for the `vehicle` named in `other`, or for its
    turn in the `plan`. Until it leaves a bay or depot empty it is parked, or `shut in` while it
    would leave but for a closed lane.

    `node` is where the span began, or for a wait at a lane's end the node ahead. `job` is that of
    the part aboard or waited for, and `lane` the one that held it up.
    """

    start: float
    end: float
    kind: Kind
    node: str
    job: str | None = None
    lane: LaneKey | None = None
    other: str | None = None


@once_per_result
def stretches(result: Result) -> dict[str, list[Stretch]]:
    """Each vehicle's time without gaps, from 0 to the makespan or its last arrival."""
    occupancy, trips = Occupancy(result), trips_by_vehicle(result)
    ready = ready_times(result)
    days = {}
    for vehicle in result.vehicles:
        day = _Day(vehicle.name, occupancy, trips[vehicle.name], ready).stretches()
        days[vehicle.name] = _merged(_with_charges(day, vehicle.charges or ()))
    return days


@once_per_result
def lane_traffic(result: Result) -> Counter[LaneKey]:
    """How often each lane was crossed, either way."""
    ways: Counter[tuple[str, str]] = Counter()
    for vehicle in result.vehicles:
        ways.update(pairwise([visit.node for visit in vehicle.route]))
    lanes: Counter[LaneKey] = Counter()
    for way, crossings in ways.items():
        lanes[lane_key(*way)] += crossings
    return lanes


def node_waiting(result: Result) -> dict[str, float]:
    """The time that vehicles were held up at each node, the longest first. Bays are left out."""
    scenario, clock = result.scenario, result.scenario.clock
    nodes = scenario.layout.nodes if isinstance(scenario.layout, Layout) else {}
    bays = {*scenario.parking.bays, *(name for name, node in nodes.items() if node.parking)}
    ticks: Counter[str] = Counter()
    for day in stretches(result).values():
        for stretch in day:
            if stretch.kind in HOLD_UPS and stretch.node not in bays:
                ticks[stretch.node] += clock.ticks(stretch.end) - clock.ticks(stretch.start)
    return {node: clock.time(total) for node, total in ticks.most_common()}


def trips_by_vehicle(result: Result) -> dict[str, list[Transport]]:
    trips = defaultdict(list)
    for trip in sorted(result.transports, key=lambda trip: (trip.pickup, trip.dropoff)):
        trips[trip.vehicle].append(trip)
    return trips


def _with_charges(pieces: Iterator[Stretch], charges: Sequence[Charge]) -> Iterator[Stretch]:
    """A charge takes the place of the waiting and parking in its span."""
    ordered = sorted(charges, key=lambda charge: charge.start)
    for piece in pieces:
        if ordered and piece.kind in (*WAITS, *RESTS):
            for charge in ordered[bisect_right(ordered, piece.start, key=lambda each: each.end) :]:
                if charge.start >= piece.end:
                    break
                start, end = max(piece.start, charge.start), min(piece.end, charge.end)
                yield replace(piece, end=start)
                yield Stretch(start, end, "charging", charge.node)
                piece = replace(piece, start=end)
        yield piece


def _merged(pieces: Iterator[Stretch]) -> list[Stretch]:
    """Join the lanes of one drive, and drop what took no time."""
    merged: list[Stretch] = []
    for piece in pieces:
        if piece.end <= piece.start:
            continue
        last = merged[-1] if merged else None
        if (
            last
            and last.kind in ("loaded", "empty", "charging")
            and (last.kind, last.job) == (piece.kind, piece.job)
        ):
            merged[-1] = replace(last, end=piece.end)
        else:
            merged.append(piece)
    return merged


class _Day:
    """One vehicle's route and transports, read together in ticks."""

    def __init__(
        self,
        name: str,
        occupancy: Occupancy,
        trips: list[Transport],
        ready: dict[tuple[str, str | None], float],
    ) -> None:
        self.name, self.occupancy, self.trips = name, occupancy, trips
        self.route = occupancy.routes[name]
        scenario = occupancy.scenario
        self.time, ticks = scenario.clock.time, scenario.clock.ticks
        self.handling = occupancy.specs[name].handling
        self.pickups = [ticks(trip.pickup) for trip in trips]
        self.dropoffs = [ticks(trip.dropoff) for trip in trips]
        self.ready = [ticks(ready[trip.job, trip.after]) for trip in trips]
        self.floor = scenario.layout if isinstance(scenario.layout, Layout) else None
        self.bays = set(scenario.parking.bays)

    def stretches(self) -> Iterator[Stretch]:
        stops = self._stops()
        for here, there in pairwise(stops):
            yield from self._stand(here)
            yield from self._drive(here, there)
        if stops:
            yield from self._stand(stops[-1])

    def _stops(self) -> list[int]:
        """The visits at which the vehicle does more than pass."""
        occupancy, own = self.occupancy, slice(self.route.start, self.route.stop)
        depart = occupancy.depart[own]
        handled = np.searchsorted(sorted(self.pickups + self.dropoffs), depart, "right")
        stops = depart > occupancy.arrive[own]
        stops[1:] |= occupancy.slow[own][:-1] | (handled[1:] != handled[:-1])
        stops[:1] = stops[-1:] = True
        return [self.route[index] for index in np.flatnonzero(stops).tolist()]

    def _drive(self, here: int, there: int) -> Iterator[Stretch]:
        occupancy = self.occupancy
        depart, arrive = int(occupancy.depart[here]), int(occupancy.arrive[there])
        job, halt = self._aboard(depart), occupancy.halt(there - 1)
        yield self._stretch(depart, halt, "loaded" if job else "empty", occupancy.nodes[here], job)
        if halt < arrive:
            other = occupancy.node_holder(there, arrive - halt)
            kind: Kind = "vehicle" if other else "plan"
            wait = self._stretch(halt, arrive, kind, occupancy.nodes[there], job)
            yield replace(wait, lane=occupancy.lane_after(there - 1), other=other)

    def _stand(self, index: int) -> Iterator[Stretch]:
        node = self.occupancy.nodes[index]
        now, depart = int(self.occupancy.arrive[index]), int(self.occupancy.depart[index])
        number = bisect_right(self.dropoffs, now)
        while now < depart and number < len(self.trips) and self.pickups[number] <= depart:
            job = self.trips[number].job
            for start in (self.pickups[number], self.dropoffs[number] - self.handling):
                if now <= start <= depart - self.handling:
                    yield from self._wait_to_handle(now, start, node, number)
                    now = start + self.handling
                    yield self._stretch(start, now, "handling", node, job)
            number += 1
        if now < depart:
            yield from self._wait_to_leave(now, index)

    def _wait_to_handle(self, start: int, end: int, node: str, number: int) -> Iterator[Stretch]:
        ready, job = min(max(start, self.ready[number]), end), self.trips[number].job
        yield self._stretch(start, ready, "part", node, job)
        yield self._stretch(ready, end, "plan", node, job)

    def _wait_to_leave(self, start: int, index: int) -> Iterator[Stretch]:
        node, end = self.occupancy.nodes[index], int(self.occupancy.depart[index])
        job, number = self._aboard(start), bisect_right(self.dropoffs, start)
        if index == self.route[-1]:
            yield self._stretch(start, end, "parked", node)
            return
        lane, wanted = self.occupancy.lane_after(index), start
        if fetches := job is None and number < len(self.trips):
            # A wait on the way to a part costs at most the time that the part lay ready.
            wanted = max(start, end - (self.pickups[number] - self.ready[number]))
        closures = list(self.occupancy.closures(lane, wanted, end))
        if job is None and self._is_resting_place(node):
            closed = next((closed for closed, opened in closures if opened == end), end)
            yield self._stretch(start, closed, "parked", node)
            yield replace(self._stretch(closed, end, "shut in", node), lane=lane)
            return
        if fetches:
            yield self._stretch(start, wanted, "part", node, self.trips[number].job)
        for closed, opened in closures:
            yield from self._held(wanted, closed, index, number)
            yield replace(self._stretch(closed, opened, "closed", node, job), lane=lane)
            wanted = opened
        yield from self._held(wanted, end, index, number)

    def _held(self, start: int, end: int, index: int, number: int) -> Iterator[Stretch]:
        node, job = self.occupancy.nodes[index], self._aboard(start)
        if start >= end:
            return
        wait = self._stretch(start, end, "plan", node, job)
        if obstacle := self.occupancy.obstacle(self.name, index, start):
            kind: Kind = "vehicle" if obstacle.vehicle else "closed"
            yield replace(wait, kind=kind, lane=obstacle.lane, other=obstacle.vehicle)
        elif number < len(self.trips) and self.ready[number] >= end:
            yield replace(wait, kind="part", job=self.trips[number].job)
        else:
            yield wait

    def _aboard(self, tick: int) -> str | None:
        number = bisect_right(self.dropoffs, tick)
        loaded = number < len(self.trips) and self.pickups[number] <= tick
        return self.trips[number].job if loaded else None

    def _is_resting_place(self, name: str) -> bool:
        node = self.floor.nodes.get(name) if self.floor else None
        return node is None or node.depot or node.parking or name in self.bays

    def _stretch(
        self, start: int, end: int, kind: Kind, node: str, job: str | None = None
    ) -> Stretch:
        return Stretch(self.time(start), self.time(end), kind, node, job)
