"""A floor that validates itself: nodes joined by lanes, or only the travel times between them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown, suggestion
from shopweave_base.limits import require_at_most
from shopweave_base.times import Time
from shopweave_base.values import check_count, check_names, check_number

if TYPE_CHECKING:
    import networkx as nx

LaneKey = tuple[str, str]
Way = tuple[str, str]  # from one node to the next

LOAD = "load"
UNLOAD = "unload"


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
    """A way between two nodes, with a `time` in the scenario's unit or a `length` in metres.

    Only vehicles of `types` may drive it, if it names any. It holds `capacity` of them in a row.
    """

    source: str
    target: str
    time: Time | None = None
    length: float | None = None
    max_speed: float | None = None
    one_way: bool = False
    types: tuple[str, ...] | None = None
    capacity: int | None = None

    def admits(self, vehicle_type: str | None) -> bool:
        return self.types is None or vehicle_type in self.types

    @property
    def ways(self) -> tuple[tuple[str, str], ...]:
        """Each (from, to) in which the lane can be driven."""
        forwards = (self.source, self.target)
        return (forwards,) if self.one_way else (forwards, (self.target, self.source))


@dataclass(frozen=True)
class Zone:
    """At most `capacity` vehicles may be on these nodes and the lanes between them."""

    nodes: tuple[str, ...]
    capacity: int = 1


class PlantOptions(NamedTuple):
    """What to take from a plant file: its rules for these vehicle `types`, and its `blocks`."""

    types: tuple[str, ...] = ()
    blocks: bool = False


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
        _check_layout(self.nodes, self.lanes, self.stations)
        _check_chargers(self.chargers, self.nodes)
        _check_traffic_rules(self.twin_lanes, self.zones, self.nodes)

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
        _check_matrix(self.nodes, self.times, self.stations)
        _check_chargers(self.chargers, self.nodes)


def _check_layout(
    nodes: Mapping[str, Node], lanes: Sequence[Lane], stations: Mapping[str, str]
) -> None:
    key = ("layout", "nodes")
    if not nodes:
        raise InputError("the layout has no nodes. Give it nodes and lanes, or a file.", key)
    smaller = "Leave out the parts of the floor that vehicles do not use."
    require_at_most(len(nodes), limits.NODES, "nodes", smaller, key)
    require_at_most(len(lanes), limits.LANES, "lanes", smaller, ("layout", "lanes"))
    check_names(nodes, "node", key)
    for name, node in nodes.items():
        try:
            _check_node(node)
        except InputError as error:
            raise error.within(f"node {shown(name)}", (*key, name)) from None
    for index, lane in enumerate(lanes):
        try:
            _check_lane(lane, nodes)
        except InputError as error:
            where = f"lane from {shown(lane.source)} to {shown(lane.target)}"
            raise error.within(where, ("layout", "lanes", index)) from None
    _check_stations(stations, nodes)


def _check_matrix(
    nodes: Sequence[str], times: Sequence[Sequence[float]], stations: Mapping[str, str]
) -> None:
    key, size = ("layout", "travel_times"), len(nodes)
    require_at_most(size, limits.MATRIX_NODES, "rows of travel times", "Keep the used ones.", key)
    check_names(nodes, "node", key)
    if not size or len(times) != size:
        raise InputError("the travel times need one row for each node, and at least one.", key)
    for name, row in zip(nodes, times, strict=True):
        where = f"travel times from {shown(name)}"
        if len(row) != size:
            raise InputError(
                f"{where}: {len(row)} times for {size} nodes. Give one time for each row, "
                "in the order of the rows.",
                (*key, name),
            )
        for time in row:
            check_number(time, f"{where}: each", (*key, name))
    _check_stations(stations, nodes)


def _check_chargers(chargers: Sequence[str], nodes: Collection[str]) -> None:
    for index, node in enumerate(chargers):
        check_node_exists(node, nodes, "chargers", ("layout", "chargers", index))
        if node in chargers[:index]:
            cause = f"chargers: {quoted(node)} is listed twice, but a node charges one vehicle."
            raise InputError(f"{cause} Put the other on a node beside it.", ("layout", "chargers"))


def _check_traffic_rules(
    twin_lanes: str, zones: Mapping[str, Zone], nodes: Collection[str]
) -> None:
    if twin_lanes not in ("shared", "separate"):
        cause = f"twin_lanes must be shared or separate, not {quoted(twin_lanes)}."
        raise InputError(cause, ("layout", "twin_lanes"))
    check_names(zones, "zone", ("layout", "zones"))
    for name, zone in zones.items():
        where, key = f"zone {shown(name)}", ("layout", "zones", name)
        check_count(zone.capacity, f"{where}: capacity", (*key, "capacity"), least=1)
        if not zone.nodes:
            raise InputError(f"{where} has no nodes. List them, or remove it.", key)
        for index, node in enumerate(zone.nodes):
            check_node_exists(node, nodes, where, (*key, "nodes", index))
        if len(set(zone.nodes)) < len(zone.nodes):
            raise InputError(f"{where} lists a node twice. Remove one.", key)


def check_node_exists(name: str, nodes: Collection[str], where: str, key: Key) -> None:
    if name not in nodes:
        prefix = f"{where}: " if where else ""
        cause = f"{prefix}the layout has no node {quoted(name)}."
        raise InputError(f"{cause} {suggestion(name, nodes)}", key)


def _check_node(node: Node) -> None:
    if (node.x is None) != (node.y is None):
        raise InputError("give both x and y, or neither.")
    for axis, value in (("x", node.x), ("y", node.y)):
        if value is not None:
            check_number(value, axis, (axis,), least=-limits.NUMBER)


def _check_lane(lane: Lane, nodes: Collection[str]) -> None:
    check_node_exists(lane.source, nodes, "", ("from",))
    check_node_exists(lane.target, nodes, "", ("to",))
    if lane.source == lane.target:
        raise InputError("a lane joins two different nodes. Correct one end, or remove the lane.")
    if lane.time is None and lane.length is None:
        raise InputError("give it a time, or a length in metres.")
    if lane.time is not None:
        check_number(lane.time, "time", ("time",), above=0)
    # Plants join levels by lanes of no length. They take one tick.
    if lane.length is not None:
        check_number(lane.length, "length", ("length",))
    if lane.max_speed is not None:
        check_number(lane.max_speed, "max_speed", ("max_speed",), above=0)
    if lane.capacity is not None:
        check_count(lane.capacity, "capacity", ("capacity",), least=1)
    if lane.types is not None and not lane.types:
        raise InputError("types is empty. Name those that may drive it, or remove it.", ("types",))


def _check_stations(stations: Mapping[str, str], nodes: Collection[str]) -> None:
    key = ("layout", "stations")
    check_names(stations, "station", key)
    for station, node in stations.items():
        check_node_exists(node, nodes, f"station {shown(station)}", (*key, station))
