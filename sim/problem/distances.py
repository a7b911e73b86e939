"""The lanes that each type of vehicle may drive, and the quickest ways along them."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from scenarios.scenario import Scenario
from scenarios.specs import VehicleSpec
from shopweave_base.compiling import Ints, Records
from sim.problem.roadmap import EXIT, NEVER, Names


class LaneNetwork:
    def __init__(self, scenario: Scenario, names: Names, index: dict[str, int]) -> None:
        self._scenario, self._index, resource = scenario, index, names.lane_resources()
        self._ways: dict[VehicleSpec, Ints] = {}  # rows of source, target, lane and ticks
        for spec in scenario.specs:
            ways = spec.drive_ticks.items()
            rows = sorted((index[a], index[b], resource[a, b], ticks) for (a, b), ticks in ways)
            self._ways[spec] = np.array(rows, np.int64).reshape(-1, 4)

    def exits(self) -> tuple[Ints, Records]:
        first, count, nodes = [], 0, np.arange(len(self._index) + 1)
        for ways in self._ways.values():
            first.append(count + np.searchsorted(ways[:, 0], nodes))
            count += len(ways)
        exits = np.concatenate([ways[:, 1:] for ways in self._ways.values()])
        return np.array(first, np.int64), np.ascontiguousarray(exits).view(EXIT).ravel()

    def distances(self, spec: VehicleSpec, goals: Iterable[int]) -> Ints:
        """By [goal, from node]."""
        backwards = self._backwards(spec)
        return np.array([_distances(backwards, [goal]) for goal in goals])

    def to_rest(self) -> Ints:
        """By [vehicle, from node]."""
        keys = [(spec, self._rests(v)) for v, spec in enumerate(self._scenario.vehicle_specs)]
        backwards = {spec: self._backwards(spec) for spec in self._ways}
        rows = {key: _distances(backwards[key[0]], key[1]) for key in set(keys)}
        return np.array([rows[key] for key in keys])

    def homeward(self) -> Ints:
        """To a resting place and on to a charger, off the bays that others may hold for good."""
        scenario, index, bays = self._scenario, self._index, self._scenario.parking.bays
        rows = np.zeros((len(bays) * scenario.has_batteries, len(index)), np.int64)
        for vehicle, spec in enumerate(scenario.vehicle_specs):
            if spec.battery:
                others = [index[bay] for bay in bays if bay and bay != bays[vehicle]]
                backwards = self._backwards(spec, others)
                chargers = [index[node] for node in scenario.reach[vehicle].chargers]
                onward = _distances(backwards, chargers) if chargers else rows[vehicle]
                ways = [_distances(backwards, [at]) + onward[at] for at in self._rests(vehicle)]
                rows[vehicle] = np.min(ways, axis=0).clip(max=NEVER)
        return rows

    def _rests(self, vehicle: int) -> tuple[int, ...]:
        scenario, parking = self._scenario, self._scenario.parking
        rests: Iterable[str | None] = (*parking.depots, parking.bays[vehicle])
        if scenario.fleet.types:
            rests = scenario.reach[vehicle].rests
        return tuple(self._index[name] for name in rests if name)

    def _backwards(self, spec: VehicleSpec, closed: Collection[int] = ()) -> csr_array:
        ways, nodes = self._ways[spec], len(self._index)
        source, target, _, time = ways[~np.isin(ways[:, 1], list(closed))].T
        return csr_array((time, (target.astype(np.int32), source.astype(np.int32))), (nodes, nodes))


def _distances(backwards: csr_array, goals: Collection[int]) -> Ints:
    distances: Ints = np.minimum(dijkstra(backwards, indices=list(goals), min_only=True), NEVER)
    return distances.astype(np.int64)
