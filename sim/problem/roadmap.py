"""A scenario's floor as the arrays that kernels read."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.scenario import Scenario
from shopweave_base.compiling import Ints, Records, record

NONE = -1
NEVER = 1 << 58  # Later than any time, and small enough that a few can be added.

EXIT = record("target lane time")


class Names(NamedTuple):
    """What the indices of nodes, lanes and places stand for."""

    nodes: tuple[str, ...]
    lanes: tuple[LaneKey, ...]
    places: tuple[str, ...]


class Roadmap(NamedTuple):
    """The lanes, and exact distances to the few nodes that vehicles head for.

    Nodes and lanes are both *resources*: lane `i` is resource `nodes + i`.
    """

    has_traffic: bool
    nodes: int
    resources: int
    clearance: int
    first_exit: Ints
    exits: Records  # the ways out of each node; `lane` is a resource
    is_depot: Ints
    place_node: Ints
    distance: Ints  # [to place, from node]
    rest_distance: Ints  # [vehicle, from node], to its nearest resting place


def name_roadmap(scenario: Scenario) -> Names:
    """Number the nodes, lanes and places. The first used station is place 0."""
    layout = scenario.layout
    if layout is None:
        return Names(("",), (), ("",))
    lanes = layout.lanes if isinstance(layout, Layout) else ()
    stations = [layout.stations[name] for name in scenario.used_stations]
    return Names(
        tuple(layout.nodes),
        tuple(dict.fromkeys(lane_key(lane.source, lane.target) for lane in lanes)),
        tuple(dict.fromkeys([*stations, *scenario.parking.starts])),
    )


def build_roadmap(scenario: Scenario, names: Names) -> Roadmap:
    """Turn a scenario's layout into arrays."""
    nodes = len(names.nodes)
    index = {name: number for number, name in enumerate(names.nodes)}
    place_node = np.array([index[name] for name in names.places], np.int64)
    layout = scenario.layout
    if not isinstance(layout, Layout):
        times = [[scenario.drive_ticks.get((a, b), 0) for a in names.nodes] for b in names.places]
        return Roadmap(
            has_traffic=False,
            nodes=nodes,
            resources=nodes,
            clearance=0,
            first_exit=np.zeros(nodes + 1, np.int64),
            exits=np.zeros(0, EXIT),
            is_depot=np.ones(nodes, np.int64),
            place_node=place_node,
            distance=np.array(times, np.int64),
            rest_distance=np.zeros((len(scenario.vehicles), nodes), np.int64),
        )
    resource = {lane: number for number, lane in enumerate(names.lanes, nodes)}
    rows = sorted(
        (index[a], index[b], resource[lane_key(a, b)], ticks)
        for (a, b), ticks in scenario.drive_ticks.items()
    )
    source, target, _, time = np.array(rows, np.int64).reshape(-1, 4).T
    backwards = csr_array(
        (time, (target.astype(np.int32), source.astype(np.int32))), (nodes, nodes)
    )
    parking = scenario.parking
    rest = {
        bay: _distances(backwards, [index[name] for name in (*parking.depots, bay) if name])
        for bay in set(parking.bays)
    }
    return Roadmap(
        has_traffic=True,
        nodes=nodes,
        resources=nodes + len(resource),
        clearance=scenario.clearance_ticks,
        first_exit=np.searchsorted(source, np.arange(nodes + 1)).astype(np.int64),
        exits=np.array([row[1:] for row in rows], EXIT),
        is_depot=np.array([node.depot for node in layout.nodes.values()], np.int64),
        place_node=place_node,
        distance=np.array([_distances(backwards, [node]) for node in place_node]),
        rest_distance=np.array([rest[bay] for bay in parking.bays]),
    )


def _distances(backwards: csr_array, goals: list[int]) -> Ints:
    distances: Ints = np.minimum(dijkstra(backwards, indices=goals, min_only=True), NEVER)
    return distances.astype(np.int64)
