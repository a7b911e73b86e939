"""What makes a floor valid, whether it was read from a file or made in Python."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from layouts.elements import Lane, Node, Zone
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown, suggestion
from shopweave_base.limits import require_at_most
from shopweave_base.values import check_count, check_names, check_number


def check_layout(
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


def check_matrix(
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


def check_chargers(chargers: Sequence[str], nodes: Collection[str]) -> None:
    for index, node in enumerate(chargers):
        check_node_exists(node, nodes, "chargers", ("layout", "chargers", index))
        if node in chargers[:index]:
            cause = f"chargers: {quoted(node)} is listed twice, but a node charges one vehicle."
            raise InputError(f"{cause} Put the other on a node beside it.", ("layout", "chargers"))


def check_traffic_rules(twin_lanes: str, zones: Mapping[str, Zone], nodes: Collection[str]) -> None:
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
