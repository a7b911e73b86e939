"""A floor: nodes joined by lanes, or only the travel times between its nodes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from layouts.elements import Lane, LaneKey, Node, lane_key
from layouts.rules import check_layout, check_matrix

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["LOAD", "UNLOAD", "Lane", "LaneKey", "Layout", "Node", "TravelMatrix", "lane_key"]

LOAD = "load"
UNLOAD = "unload"


@dataclass(frozen=True)
class Layout:
    """A floor on which vehicles must keep out of each other's way."""

    nodes: Mapping[str, Node]
    lanes: tuple[Lane, ...]
    stations: Mapping[str, str] = field(default_factory=dict)
    name: str = "layout"

    def __post_init__(self) -> None:
        check_layout(self.nodes, self.lanes, self.stations)

    def graph(self) -> nx.DiGraph:
        """A new networkx graph with an edge for each way to drive, which holds its `lane`."""
        import networkx as nx

        graph = nx.DiGraph(name=self.name, stations=dict(self.stations))
        graph.add_nodes_from((name, vars(node)) for name, node in self.nodes.items())
        graph.add_edges_from((*way, {"lane": lane}) for lane in self.lanes for way in lane.ways)
        return graph


@dataclass(frozen=True)
class TravelMatrix:
    """A floor without traffic: `times[i][j]` is the drive from `nodes[i]` to `nodes[j]`."""

    nodes: tuple[str, ...]
    times: tuple[tuple[float, ...], ...]
    stations: Mapping[str, str]
    name: str = "matrix"

    def __post_init__(self) -> None:
        check_matrix(self.nodes, self.times, self.stations)
