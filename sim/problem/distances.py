"""The lanes that each type of vehicle may drive, and the quickest ways along them."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from scenarios.scenario import Scenario
from scenarios.specs import VehicleSpec
from shopweave_base.compiling import Ints, Records
from sim.problem.charging_network import ChargerWays
from sim.problem.roadmap import EXIT, NEVER, NONE, Names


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
        table = np.zeros(len(exits), EXIT)
        table["target"], table["lane"], table["time"] = exits.T
        return np.array(first, np.int64), table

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

    def charger_ways(self, vehicle: int, places: Ints, place_node: Ints) -> ChargerWays:
        """`places` are those of the chargers, or NONE where the vehicle cannot use one."""
        scenario, bays = self._scenario, self._scenario.parking.bays
        others = [self._index[bay] for bay in bays if bay and bay != bays[vehicle]]
        backwards = self._backwards(scenario.vehicle_specs[vehicle], others)
        to_charger = np.full((len(places), len(self._index)), NEVER)
        from_charger = np.full((len(places), len(place_node)), NEVER)
        for charger in np.flatnonzero(places != NONE):
            node = [place_node[places[charger]]]
            to_charger[charger] = _distances(backwards, node)
            from_charger[charger] = _distances(backwards.T.tocsr(), node)[place_node]
        onward = to_charger.min(axis=0, initial=NEVER if (places != NONE).any() else 0)
        ways = [_distances(backwards, [at]) + onward[at] for at in self._rests(vehicle)]
        return ChargerWays(to_charger, from_charger, np.min(ways, axis=0).clip(max=NEVER))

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
