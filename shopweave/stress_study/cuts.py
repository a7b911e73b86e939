"""The lanes whose loss cuts a station off."""

from __future__ import annotations

from collections import defaultdict

import networkx as nx

from layouts.layout import LOAD, LaneKey, Layout, lane_key
from scenarios.scenario import Scenario
from shopweave.stress_study.study import CutLane


def find_cut_lanes(scenario: Scenario) -> tuple[CutLane, ...]:
    """Those that cut off most stations first.

    With each lane made a vertex between its ends, a lane is on every way from load to a station
    if it dominates that station, and on every way back if it does so in the reversed graph.
    """
    layout = scenario.layout
    if not isinstance(layout, Layout):
        return ()
    graph = nx.DiGraph()
    graph.add_nodes_from(layout.nodes)
    for source, target in scenario.drive_ticks:
        nx.add_path(graph, (source, lane_key(source, target), target))
    load = layout.stations[LOAD]
    trees = [nx.immediate_dominators(way, load) for way in (graph, graph.reverse(copy=False))]
    cut: dict[LaneKey, dict[str, None]] = defaultdict(dict)
    for station in scenario.used_stations:
        for dominators in trees:
            vertex = layout.stations[station]
            while vertex != load:
                vertex = dominators[vertex]
                if isinstance(vertex, tuple):
                    cut[vertex][station] = None
    lanes = sorted(cut, key=lambda lane: (-len(cut[lane]), lane))
    return tuple(CutLane(lane, tuple(cut[lane])) for lane in lanes)
