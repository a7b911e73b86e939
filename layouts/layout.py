"""A floor: nodes joined by lanes, or only the travel times between its nodes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from layouts.elements import Lane, LaneKey, Node, Zone, lane_key
from layouts.rules import check_chargers, check_layout, check_matrix, check_traffic_rules
from shopweave_base.times import Time

if TYPE_CHECKING:
    import networkx as nx

__all__ = [
    "LOAD",
    "UNLOAD",
    "Lane",
    "LaneKey",
    "Layout",
    "Node",
    "TravelMatrix",
    "Zone",
    "lane_key",
]

LOAD = "load"
UNLOAD = "unload"


@dataclass(frozen=True)
class Layout:
    """A floor on which vehicles must keep out of each other's way.

    One from a plant file knows the two-way lanes that were `paired` of two opposite edges.
    """

    nodes: Mapping[str, Node]
    lanes: tuple[Lane, ...]
    stations: Mapping[str, str] = field(default_factory=dict)
    name: str = "layout"
    chargers: tuple[str, ...] = ()
    twin_lanes: Literal["shared", "separate"] = "shared"
    zones: Mapping[str, Zone] = field(default_factory=dict)
    paired: frozenset[LaneKey] | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        check_layout(self.nodes, self.lanes, self.stations)
        check_chargers(self.chargers, self.nodes)
        check_traffic_rules(self.twin_lanes, self.zones, self.nodes)

    @cached_property
    def twins(self) -> frozenset[tuple[str, str]]:
        """The ways that are lanes of their own, beside an opposite one."""
        return self.opposite_one_ways() if self.twin_lanes == "separate" else frozenset()

    def opposite_one_ways(self) -> frozenset[tuple[str, str]]:
        """The ways between nodes that one-way lanes alone join, in both directions."""
        ways = {lane.ways[0] for lane in self.lanes if lane.one_way}
        ways -= {way for lane in self.lanes if not lane.one_way for way in lane.ways}
        return frozenset((a, b) for a, b in ways if (b, a) in ways)

    def with_separate_twins(self) -> Layout:
        lanes: list[Lane] = []
        for lane in self.lanes:
            if lane_key(lane.source, lane.target) in (self.paired or ()):
                lanes += [replace(lane, source=a, target=b, one_way=True) for a, b in lane.ways]
            else:
                lanes.append(lane)
        return replace(self, lanes=tuple(lanes), twin_lanes="separate")

    def lane_of(self, source: str, target: str) -> LaneKey:
        """Name the lane that a vehicle occupies on this way."""
        return (source, target) if (source, target) in self.twins else lane_key(source, target)

    def zones_limiting(self, vehicles: int) -> dict[str, Zone]:
        """The zones that cannot hold a whole fleet of this size."""
        return {name: zone for name, zone in self.zones.items() if zone.capacity < vehicles}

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
    times: tuple[tuple[Time, ...], ...]
    stations: Mapping[str, str]
    name: str = "matrix"
    chargers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_matrix(self.nodes, self.times, self.stations)
        check_chargers(self.chargers, self.nodes)
