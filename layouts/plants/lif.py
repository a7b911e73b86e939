"""VDMA's Layout Interchange Format, 1.0 and the 2.0 draft, in metres and m/s."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from layouts.layout import Layout, Node
from layouts.plants.curves import Point, curve_length
from layouts.plants.lif_json import (
    Entry,
    entries,
    field,
    identifier,
    label,
    listed,
    parse_json,
    part,
    reading,
)
from layouts.plants.plant import Plant, is_true, measure
from shopweave_base.errors import InputError, shown

_NODE_RULES = ("vehicleTypeNodeProperties", "mobileRobotTypeNodeProperties")
_EDGE_RULES = ("vehicleTypeEdgeProperties", "mobileRobotTypeEdgeProperties")
_HEIGHTS = ("minHeight", "maxHeight", "minimumLoadHandlingDeviceHeight", "maximumMobileRobotHeight")
_TURNS = ("rotationAtStartNodeAllowed", "rotationAtEndNodeAllowed")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_RESTING = re.compile(
    r"(battery)?(park(ing)?|(re)?charg(e|er|ing))(station|spot|position|point|place|platz|area)?s?"
)


def read_lif(text: str, path: Path, fleet: Sequence[str] = ()) -> Layout | None:
    """All levels as one floor for a `fleet` of these types, or None if the JSON is no LIF."""
    document = parse_json(text)
    if not document.keys() & {"layouts", "origins", "metainformation"}:
        return None
    origins = [document, *entries(document, "origins")]
    areas = [(n, area) for n, origin in enumerate(origins) for area in entries(origin, "layouts")]
    reader = _Reader(path, fleet)
    # An edge or a station may name a node of a later level.
    for origin, area in areas:
        for node in entries(area, "nodes"):
            with reading("node", node, text):
                reader.node(node, origin, label(area, "layoutLevelId"))
    for kind, read in (
        ("edge", reader.edge_types),
        ("edge", reader.edge),
        ("station", reader.station),
    ):
        for entry in (entry for _, area in areas for entry in entries(area, f"{kind}s")):
            with reading(kind, entry, text):
                read(entry)
    return reader.layout(path.stem.removesuffix(".lif"))


class _Reader:
    def __init__(self, path: Path, fleet: Sequence[str]) -> None:
        self.plant, self.fleet = Plant(path), fleet
        self.named: set[str] = set()  # the fleet's types that some edge names
        self.places: dict[str, Point] = {}
        self.levels: dict[object, list[str]] = {}
        self.origins: dict[str, set[int]] = {}
        self.types: dict[str, frozenset[str]] = {}
        self.titles: dict[str, str] = {}

    def node(self, node: Entry, origin: int, level: str) -> None:
        name, position = identifier(node, "nodeId"), part(node, "nodePosition")
        x, y = (measure(field(position, axis), axis) for axis in "xy")
        if x is None or y is None:
            raise InputError("nodePosition needs x and y. Add them.")
        if name not in self.places:
            self.levels.setdefault((origin, level, label(node, "mapId")), []).append(name)
        self.origins.setdefault(name, set()).add(origin)
        self.plant.add_node(name, Node(x, y))
        self.places[name] = x, y
        self._note_rules(name, entries(node, *_NODE_RULES))

    def edge_types(self, edge: Entry) -> None:
        self.named.update(
            kind for kind in self.fleet if _rules_for(kind, entries(edge, *_EDGE_RULES))
        )

    def edge(self, edge: Entry) -> None:
        source, target = identifier(edge, "startNodeId"), identifier(edge, "endNodeId")
        self.plant.require((source, target))
        name, rules = label(edge, "edgeId") or f"{source} to {target}", entries(edge, *_EDGE_RULES)
        self._note_rules(name, rules)
        self.types[name] = frozenset(kind for rule in rules for kind in _vehicle_types(rule))
        if self.origins[source].isdisjoint(self.origins[target]):
            what = "edges between origins join unrelated coordinates, so check their lengths"
            self.plant.note(what, name)
        ends = self.places[source], self.places[target]
        drives: dict[tuple[float, float | None], list[str]] = {}
        for kind in self.fleet or [""]:
            restricted = kind in self.named and bool(self.types[name])
            own = _rules_for(kind, rules) if restricted else rules
            if own or not restricted:
                drives.setdefault(self._drive(name, own, *ends), []).append(kind)
        for (length, speed), kinds in drives.items():
            types = tuple(kinds) if len(kinds) < len(self.fleet) else None
            self.plant.add_drive(source, target, length, speed, types)

    def _drive(
        self, name: str, rules: list[Entry], start: Point, end: Point
    ) -> tuple[float, float | None]:
        """The greatest length and the lowest speed limit."""
        speeds = {measure(field(r, "maxSpeed", "maximumSpeed"), "the speed", 0) for r in rules}
        if 0 in speeds:
            self.plant.note("a speed limit of 0 is read as no limit", name)
        if len(speeds) > 1:
            self.plant.note("where vehicle types differ in speed, the lowest limit holds", name)
        lengths = (self._length(name, rule, start, end) for rule in rules)
        return max(lengths, default=math.dist(start, end)), min(filter(None, speeds), default=None)

    def _length(self, name: str, rule: Entry, start: Point, end: Point) -> float:
        curve = part(rule, "trajectory")
        if listed(curve, "controlPoints"):
            if (length := curve_length(curve, start, end)) is not None:
                return length
            self.plant.note("trajectories that do not join their nodes count as straight", name)
        guided = measure(field(part(rule, "physicalLineGuidedProperty"), "length"), "length", 0)
        return guided or math.dist(start, end)

    def station(self, station: Entry) -> None:
        name = identifier(station, "stationId")
        nodes = [str(node).strip() for node in listed(station, "interactionNodeIds")]
        self.plant.add_station(name, nodes)
        if nodes:
            self.titles[name] = label(station, "stationName")
        if _is_bay(label(station, "stationType")):
            for node in nodes:
                self.plant.nodes[node] = replace(self.plant.nodes[node], parking=True)

    def _note_rules(self, name: str, rules: list[Entry]) -> None:
        for rule in rules:
            load = part(rule, "loadRestriction")
            allowed = (is_true(load.get(key, True)) for key in ("loaded", "unloaded"))
            if not all(allowed) or listed(load, "loadSetNames"):
                self.plant.note("load restrictions (loadRestriction) are ignored", name)
            if any(field(rule, key) not in (None, "0", "0.0") for key in _HEIGHTS):
                self.plant.note("height limits are ignored", name)
            if any(label(rule, key).upper() in ("NONE", "CW", "CCW") for key in _TURNS):
                self.plant.note("limits on rotation are ignored", name)
            for kind in _required_actions(rule):
                self.plant.note("required actions take no time", name + f" ({kind})" * bool(kind))

    def layout(self, name: str) -> Layout:
        every = frozenset().union(*self.types.values())
        unnamed = [kind for kind in self.fleet if kind not in self.named]
        whom = shown(", ".join(unnamed)) if self.named else "all"
        what = f"edges for only some vehicle types are open to {whom}"
        what += f", unless fleet.types has the file's names ({shown(', '.join(sorted(every)))})"
        for edge, types in self.types.items():
            if types != every and (unnamed or not self.fleet):
                self.plant.note(what, edge)
        self.plant.spread(self.levels.values())
        layout = self.plant.layout(name)
        # People know a station by its id or by its name, so a name that is unique serves too.
        uses = Counter(self.titles.values())
        named = {
            title: layout.stations[station]
            for station, title in self.titles.items()
            if title and uses[title] == 1 and title not in layout.stations
        }
        return replace(layout, stations={**layout.stations, **named})


def _is_bay(station_type: str) -> bool:
    """By whole words, since DISCHARGE, SparkErosion and NO_PARKING are no places to rest."""
    words = {word.casefold() for word in _WORD.findall(station_type)}
    return any(map(_RESTING.fullmatch, words)) and words.isdisjoint(("no", "non", "not", "dis"))


def _required_actions(rule: Entry) -> list[str]:
    """Version 1.0 marks them among the actions, and 2.0 lists them apart."""
    actions = entries(rule, "actions")
    marked = [each for each in actions if label(each, "requirementType").upper() == "REQUIRED"]
    return [label(action, "actionType") for action in (*marked, *entries(rule, "requiredActions"))]


def _rules_for(kind: str, rules: list[Entry]) -> list[Entry]:
    return [
        r for r in rules if kind.casefold() in (n.strip().casefold() for n in _vehicle_types(r))
    ]


def _vehicle_types(rule: Entry) -> list[str]:
    series = (
        f"{label(kind, 'manufacturer')}.{label(kind, 'seriesName')}"
        for kind in entries(rule, "mobileRobotTypes")
    )
    return [*map(str, listed(rule, "vehicleTypeId", "mobileRobotTypeIds")), *series]
