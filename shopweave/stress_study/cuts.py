"""The lanes whose loss cuts a station off."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.scenario import Scenario
from shopweave.stress_study.cases import CutLane


def find_cut_lanes(scenario: Scenario) -> tuple[CutLane, ...]:
    """Those on every way from load to a station, or on every way back; most stations first."""
    layout = scenario.layout
    if not isinstance(layout, Layout):
        return ()
    names = list(layout.nodes)
    index = {name: number for number, name in enumerate(names)}
    arcs = _arcs([(index[a], index[b]) for a, b in scenario.drive_ticks], len(names))
    load = index[layout.stations[scenario.used_stations[0]]]
    cut: dict[LaneKey, dict[str, None]] = defaultdict(dict)
    for graph in (arcs, arcs.T.tocsr()):
        _, previous = csgraph.breadth_first_order(graph, load)
        for station in scenario.used_stations:
            for a, b in _unavoidable(graph, previous, index[layout.stations[station]]):
                cut[lane_key(names[a], names[b])][station] = None
    lanes = sorted(cut, key=lambda lane: (-len(cut[lane]), lane))
    return tuple(CutLane(lane, tuple(cut[lane])) for lane in lanes)


def _arcs(pairs: list[tuple[int, int]], nodes: int) -> Any:
    sources, targets = np.array(pairs, np.int32).reshape(-1, 2).T
    return csr_array((np.ones(len(pairs)), (sources, targets)), shape=(nodes, nodes))


def _unavoidable(graph: Any, previous: Any, node: int) -> Iterator[tuple[int, int]]:
    """Turn one way to `node` around: an arc of it has a detour only if it then lies on a cycle."""
    way = []
    while previous[node] >= 0:
        way.append((int(previous[node]), node))
        node = way[-1][0]
    taken = _arcs(way, len(previous))
    _, part = csgraph.connected_components(graph - taken + taken.T, connection="strong")
    return ((a, b) for a, b in way if part[a] != part[b])
