"""The keys of a layout, in a file of its own or in a scenario."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WrapValidator

from layouts.layout import Layout, TravelMatrix
from shopweave_base.errors import InputError, quoted
from shopweave_base.reading.fields import (
    AnyCase,
    Count,
    Duration,
    Ends,
    Flag,
    Format,
    Name,
    Names,
    Number,
    keyed,
)
from shopweave_base.reading.sections import Section
from shopweave_base.values import plain_number


class NodeSection(Section):
    """A place where a vehicle can stand."""

    x: Number | None = None
    y: Number | None = Field(None, description="Grows upwards.")
    depot: Flag = Field(False, description="Holds any number of vehicles.")
    parking: Flag = Field(False, description="A bay, in which one vehicle may stay.")


class LaneSection(Section):
    """A way between two nodes."""

    source: Name = Field(alias="from")
    target: Name = Field(alias="to")
    time: Duration | None = None
    length: Number | None = Field(None, description="In metres; needs fleet.speed.")
    max_speed: Number | None = Field(None, description="In m/s.")
    one_way: Flag = False
    types: Names | None = Field(None, description="The vehicle types that may drive it.")
    capacity: Count | None = Field(None, description="Vehicles that it holds, all going one way.")


class ZoneSection(Section):
    """Nodes that, with the lanes between them, hold only so many vehicles."""

    nodes: Names
    capacity: Count = 1


class RingGridSection(Section):
    """A generated ring round a grid, with the stations load, unload, M1, M2, …"""

    columns: Count = 7
    rows: Count = 5
    machines: Count = 6
    lane_time: Duration = 1


def _node_name(value: object) -> object:
    """In braces, YAML cuts an unquoted 3,4 in two; a list [3, 4] names that grid node as well."""
    if isinstance(value, list) and len(value) == 2 and all(str(n).isdigit() for n in value):
        return f"{value[0]},{value[1]}"
    return value


def _in_row_order(rows: object) -> object:
    """A row may name its targets, and then survives a tool that sorts keys."""
    if not isinstance(rows, dict):
        return rows
    listed = dict(rows)
    for source, row in rows.items():
        if isinstance(row, dict):
            times = {source: 0, **row}
            if odd := sorted(map(str, times.keys() ^ rows.keys())):
                cause = f"the row of {quoted(source)} and the rows differ in {quoted(odd[0])}."
                raise InputError(f"{cause} Give a time to each node that has a row.", (source,))
            listed[source] = [times[target] for target in rows]
    return listed


def _rows_or_file(value: object, read_rows: Callable[[object], object]) -> object:
    return value if isinstance(value, str) else read_rows(_in_row_order(value))


Nodes = dict[Name, NodeSection]
Rows = dict[Name, tuple[Duration, ...]]
TravelTimes = Annotated[
    Rows, WrapValidator(_rows_or_file, dict[Name, list[Duration] | dict[Name, Duration]] | str)
]


class LayoutSection(Section):
    """The floor. Keys beside `file`, `ring_grid` or `map` add to it."""

    short_for = "file"

    format: Format = 1
    name: Name | None = None
    file: Name | None = Field(None, description="A layout or plant file, or a bundled layout.")
    ring_grid: RingGridSection | None = None
    map: Name | None = Field(None, description="The floor, drawn in text.")
    travel_times: TravelTimes | None = Field(
        None, description="A floor without traffic: each node's times, or a CSV or XLSX chart."
    )
    nodes: Annotated[Nodes, BeforeValidator(keyed, Nodes | list[Name])] = Field({})
    lanes: tuple[LaneSection, ...] = ()
    stations: dict[Name, Annotated[Name, BeforeValidator(_node_name, Name | Ends)]] = Field(
        {}, description="Each station's node, or the name of a station in `file`."
    )
    depots: Names = ()
    parking: Names = Field((), description="Nodes that are bays.")
    chargers: Names = Field((), description="Nodes or stations, each for one vehicle at a time.")
    twin_lanes: Annotated[Literal["shared", "separate"], AnyCase] | None = Field(
        None, description="Whether opposite one-way lanes are one lane, as by default, or two."
    )
    zones: dict[Name, ZoneSection] = Field({})
    blocks: Flag = Field(False, description="Take the blocks of an openTCS file as zones.")


def set_values(values: dict[str, Any]) -> dict[str, Any]:
    """Without what is None or False, which is the default of every key that can be so."""
    return {
        key: plain_number(value) if isinstance(value, float) else value
        for key, value in values.items()
        if value is not None and value is not False
    }


def layout_document(layout: Layout | TravelMatrix) -> dict[str, Any]:
    """Plain data that needs no other file."""
    document: dict[str, Any] = {"name": layout.name, "stations": dict(layout.stations)}
    if layout.chargers:
        document["chargers"] = list(layout.chargers)
    if isinstance(layout, TravelMatrix):
        rows = (dict(zip(layout.nodes, map(plain_number, r), strict=True)) for r in layout.times)
        return document | {"travel_times": dict(zip(layout.nodes, rows, strict=True))}
    if layout.twin_lanes != "shared":
        document["twin_lanes"] = layout.twin_lanes
    if layout.zones:
        document["zones"] = {
            name: {"nodes": list(zone.nodes), "capacity": zone.capacity}
            for name, zone in layout.zones.items()
        }
    keys = {"source": "from", "target": "to"}
    return document | {
        "nodes": {name: set_values(vars(node)) for name, node in layout.nodes.items()},
        "lanes": [
            set_values({keys.get(key, key): value for key, value in vars(lane).items()})
            | ({"types": list(lane.types)} if lane.types else {})
            for lane in layout.lanes
        ],
    }
