"""A floor: nodes joined by lanes, or only the travel times between its nodes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from layouts.rules import check_layout, check_matrix

if TYPE_CHECKING:
    import networkx as nx

LOAD = "load"
UNLOAD = "unload"

LaneKey = tuple[str, str]


def lane_key(a: str, b: str) -> LaneKey:
    """Name the one lane between two nodes, whichever way it is driven."""
    return (a, b) if a <= b else (b, a)


@dataclass(frozen=True)
class Node:
    """A place where a vehicle can stand. `y` grows upwards."""

    x: float | None = None
    y: float | None = None
    depot: bool = False
    parking: bool = False


@dataclass(frozen=True)
class Lane:
    """A way between two nodes, with a `time` in the scenario's unit or a `length` in metres."""

    source: str
    target: str
    time: float | None = None
    length: float | None = None
    max_speed: float | None = None
    one_way: bool = False

    @property
    def ways(self) -> tuple[tuple[str, str], ...]:
        """Each (from, to) in which the lane can be driven."""
        forwards = (self.source, self.target)
        return (forwards,) if self.one_way else (forwards, (self.target, self.source))


@dataclass(frozen=True)
class Layout:
    """A floor on which vehicles must keep out of each other's way."""

    nodes: Mapping[str, Node]
    lanes: tuple[Lane, ...]
    stations: Mapping[str, str] = field(default_factory=dict)
    name: str = "layout"

    def __post_init__(self) -> None:
        check_layout(self)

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
        check_matrix(self)
