"""Where one vehicle can go: on the lanes of its type, past no other's bay, and on its battery."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import cached_property

from layouts.floor_graph import FloorGraph, Times
from layouts.layout import Layout, TravelMatrix
from layouts.parking import Parking
from scenarios.fleet.specs import VehicleSpec


class Reach:
    """It can drive to each of `nodes` and back, and may stay for good on any of `rests`."""

    def __init__(
        self, floor: Layout | TravelMatrix, spec: VehicleSpec, parking: Parking, vehicle: int
    ) -> None:
        self._floor, self._battery, self._handling = floor, spec.battery, spec.handling
        self._ways, self._ticks_from = spec.drive_ticks, dict[str, Times]()
        self.start, bay = parking.starts[vehicle], parking.bays[vehicle]
        self.nodes, self.rests = frozenset(floor.nodes), tuple[str, ...]()
        if isinstance(floor, Layout):
            self._graph = spec.floor_graph.closed_at(n for n in parking.bays if n and n != bay)
            self.nodes = frozenset(self._graph.area_of(parking.home(vehicle)))
            self.rests = tuple(n for n in (*parking.depots, bay) if n and n in self.nodes)

    def ticks(self, source: str, target: str) -> float:
        """The quickest drive, which is infinite if there is none."""
        if isinstance(self._floor, TravelMatrix):
            return self._ways.get((source, target), 0)
        if source not in self._ticks_from:
            self._ticks_from[source] = self._graph.times_from([source])[0]
        ticks = self._ticks_from[source][self._graph.index[target]]
        return int(ticks) if ticks < math.inf else math.inf

    @cached_property
    def chargers(self) -> tuple[str, ...]:
        """The one nearest to its start, and all that it can get to and back from, in any hops."""
        within = [node for node in self._floor.chargers if node in self.nodes]
        if not (self._battery and within):
            return ()
        hops = {
            (a, b): 1
            for a in within
            for b in within
            if self._battery.drive * self.ticks(a, b) <= self.usable
        }
        first = min(within, key=lambda node: self.ticks(self.start, node))
        linked = FloorGraph(within, hops).area_of(first)
        return tuple(node for node in within if node in linked)

    @property
    def usable(self) -> float:
        """The units of energy between a full battery and its reserve."""
        return self._battery.capacity - self._battery.reserve if self._battery else math.inf

    def empty_energy(self, sources: Collection[str], targets: Collection[str]) -> float:
        """For the shortest of these drives without a part."""
        ticks = min((self.ticks(a, b) for a in sources for b in targets), default=0)
        return self._battery.drive * ticks if self._battery else 0

    def trip_energy(self, source: str, target: str) -> float:
        """From the nearest charger to fetch a part, and on from its drop to the nearest."""
        if self._battery is None:
            return 0
        carrying = self._battery.loaded * self.ticks(source, target)
        return (
            self.empty_energy(self.chargers, [source])
            + carrying
            + self._battery.idle * 2 * self._handling
            + self.empty_energy([target], self.chargers)
        )

    def can_make(self, source: str, target: str) -> bool:
        return {source, target} <= self.nodes and self.trip_energy(source, target) <= self.usable
