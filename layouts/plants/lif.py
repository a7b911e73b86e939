"""VDMA's Layout Interchange Format, 1.0 and the 2.0 draft, in metres and m/s."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from layouts.layout import Layout, Node
from layouts.plants.plant import Plant, is_true, measure
from shopweave_base.errors import InputError, shown
from shopweave_base.reading.fields import described

Entry = dict[str, Any]

_NODE_RULES = ("vehicleTypeNodeProperties", "mobileRobotTypeNodeProperties")
_EDGE_RULES = ("vehicleTypeEdgeProperties", "mobileRobotTypeEdgeProperties")
_HEIGHTS = ("minHeight", "maxHeight", "minimumLoadHandlingDeviceHeight", "maximumMobileRobotHeight")
_TURNS = ("rotationAtStartNodeAllowed", "rotationAtEndNodeAllowed")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_RESTING = re.compile(
    r"(battery)?(park(ing)?|(re)?charg(e|er|ing))(station|spot|position|point|place|platz|area)?s?"
)

Point = tuple[float, float]
Weighted = tuple[float, float, float]

MEETS_WITHIN = 0.1  # metres
HIGHEST_DEGREE = 10
CHORDS = 16  # for each span between two knots; an even number


def _parse_json(text: str) -> Entry:
    """Keys are in lower case, and numbers stay text, so that the id 1.10 is not 1.1."""
    try:
        document: Entry = json.loads(
            text,
            object_pairs_hook=lambda pairs: {key.strip().casefold(): v for key, v in pairs},
            parse_int=str,
            parse_float=str,
            parse_constant=str,
            strict=False,
        )
    except json.JSONDecodeError as error:
        cut_off = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if cut_off else error.msg.lower()
        message = f"this is not valid JSON: {cause}. Export the LIF file again."
        raise InputError(message, line=error.lineno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply for a LIF file. Export it again.") from None
    return document


def _field(entry: Entry, *keys: str) -> Any:
    """The value of the first key that has one. Versions of LIF spell some keys differently."""
    values = (entry.get(key.casefold()) for key in keys)
    return next((value for value in values if value is not None), None)


def _listed(entry: Entry, *keys: str) -> list[Any]:
    """A list, of which one value stands for a list of it."""
    value = _field(entry, *keys)
    return value if isinstance(value, list) else [value] if value else []


def _entries(entry: Entry, *keys: str) -> list[Entry]:
    items = _listed(entry, *keys)
    for item in items:
        if not isinstance(item, dict):
            cause = f"{keys[0]} must hold objects, but holds {described(item)}."
            raise InputError(f"{cause} Export the LIF file again.")
    return items


def _part(entry: Entry, key: str) -> Entry:
    """The object under `key`, or an empty one."""
    return next(iter(_entries(entry, key)), {})


def _label(entry: Entry, key: str) -> str:
    """Text that may be missing."""
    value = _field(entry, key)
    return value.strip() if isinstance(value, str) else ""


def _identifier(entry: Entry, key: str) -> str:
    if not (name := _label(entry, key)):
        raise InputError(f"{key} is missing. Add it.")
    return name


@contextmanager
def _reading(kind: str, entry: Entry, text: str) -> Iterator[None]:
    """Give errors the name and the line of the node, edge or station that is being read."""
    try:
        yield
    except InputError as error:
        name = _label(entry, f"{kind}Id")
        found = re.search(rf'"(?i:{kind}Id)"\s*:\s*"?{re.escape(name)}["\s,}}]', text)
        line = text.count("\n", 0, found.start()) + 1 if found and name else None
        where = f"{kind} {shown(name)}" if name else f"one {kind}"
        raise InputError(f"{where}: {error.message}", line=line) from None


def read_lif(text: str, path: Path, fleet: Sequence[str] = ()) -> Layout | None:
    """All levels as one floor for a `fleet` of these types, or None if the JSON is no LIF."""
    document = _parse_json(text)
    if not document.keys() & {"layouts", "origins", "metainformation"}:
        return None
    origins = [document, *_entries(document, "origins")]
    areas = [(n, area) for n, origin in enumerate(origins) for area in _entries(origin, "layouts")]
    reader = _Reader(path, fleet)
    # An edge or a station may name a node of a later level.
    for origin, area in areas:
        for node in _entries(area, "nodes"):
            with _reading("node", node, text):
                reader.node(node, origin, _label(area, "layoutLevelId"))
    for kind, read in (
        ("edge", reader.edge_types),
        ("edge", reader.edge),
        ("station", reader.station),
    ):
        for entry in (entry for _, area in areas for entry in _entries(area, f"{kind}s")):
            with _reading(kind, entry, text):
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
        name, position = _identifier(node, "nodeId"), _part(node, "nodePosition")
        x, y = (measure(_field(position, axis), axis) for axis in "xy")
        if x is None or y is None:
            raise InputError("nodePosition needs x and y. Add them.")
        if name not in self.places:
            self.levels.setdefault((origin, level, _label(node, "mapId")), []).append(name)
        self.origins.setdefault(name, set()).add(origin)
        self.plant.add_node(name, Node(x, y))
        self.places[name] = x, y
        self._note_rules(name, _entries(node, *_NODE_RULES))

    def edge_types(self, edge: Entry) -> None:
        self.named.update(
            kind for kind in self.fleet if _rules_for(kind, _entries(edge, *_EDGE_RULES))
        )

    def edge(self, edge: Entry) -> None:
        source, target = _identifier(edge, "startNodeId"), _identifier(edge, "endNodeId")
        self.plant.require((source, target))
        name, rules = (
            _label(edge, "edgeId") or f"{source} to {target}",
            _entries(edge, *_EDGE_RULES),
        )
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
        speeds = {measure(_field(r, "maxSpeed", "maximumSpeed"), "the speed", 0) for r in rules}
        if 0 in speeds:
            self.plant.note("a speed limit of 0 is read as no limit", name)
        if len(speeds) > 1:
            self.plant.note("where vehicle types differ in speed, the lowest limit holds", name)
        lengths = (self._length(name, rule, start, end) for rule in rules)
        return max(lengths, default=math.dist(start, end)), min(filter(None, speeds), default=None)

    def _length(self, name: str, rule: Entry, start: Point, end: Point) -> float:
        curve = _part(rule, "trajectory")
        if _listed(curve, "controlPoints"):
            if (length := _curve_length(curve, start, end)) is not None:
                return length
            self.plant.note("trajectories that do not join their nodes count as straight", name)
        guided = measure(_field(_part(rule, "physicalLineGuidedProperty"), "length"), "length", 0)
        return guided or math.dist(start, end)

    def station(self, station: Entry) -> None:
        name = _identifier(station, "stationId")
        nodes = [str(node).strip() for node in _listed(station, "interactionNodeIds")]
        self.plant.add_station(name, nodes)
        if nodes:
            self.titles[name] = _label(station, "stationName")
        if _is_bay(_label(station, "stationType")):
            for node in nodes:
                self.plant.nodes[node] = replace(self.plant.nodes[node], parking=True)

    def _note_rules(self, name: str, rules: list[Entry]) -> None:
        for rule in rules:
            load = _part(rule, "loadRestriction")
            allowed = (is_true(load.get(key, True)) for key in ("loaded", "unloaded"))
            if not all(allowed) or _listed(load, "loadSetNames"):
                self.plant.note("load restrictions (loadRestriction) are ignored", name)
            if any(_field(rule, key) not in (None, "0", "0.0") for key in _HEIGHTS):
                self.plant.note("height limits are ignored", name)
            if any(_label(rule, key).upper() in ("NONE", "CW", "CCW") for key in _TURNS):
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
    actions = _entries(rule, "actions")
    marked = [each for each in actions if _label(each, "requirementType").upper() == "REQUIRED"]
    return [
        _label(action, "actionType") for action in (*marked, *_entries(rule, "requiredActions"))
    ]


def _rules_for(kind: str, rules: list[Entry]) -> list[Entry]:
    return [
        r for r in rules if kind.casefold() in (n.strip().casefold() for n in _vehicle_types(r))
    ]


def _vehicle_types(rule: Entry) -> list[str]:
    series = (
        f"{_label(kind, 'manufacturer')}.{_label(kind, 'seriesName')}"
        for kind in _entries(rule, "mobileRobotTypes")
    )
    return [*map(str, _listed(rule, "vehicleTypeId", "mobileRobotTypeIds")), *series]


def _curve_length(trajectory: Entry, start: Point, end: Point) -> float | None:
    """None if the curve is malformed, or does not join `start` and `end`."""
    points = [_weighted(point) for point in _entries(trajectory, "controlPoints")]
    knots = [measure(knot, "knotVector") or 0 for knot in _listed(trajectory, "knotVector")]
    given = measure(_field(trajectory, "degree"), "degree")
    degree = int(given or len(knots) - len(points) - 1)
    if not (
        0 < degree <= min(HIGHEST_DEGREE, len(points) - 1)
        and len(knots) == len(points) + degree + 1
        and knots == sorted(knots)
        and knots[degree] < knots[len(points)]
        and all(weight > 1e-9 for _, _, weight in points)
    ):
        return None
    spans = [(a, b) for a, b in pairwise(knots[degree : len(points) + 1]) if a < b]
    from scipy.interpolate import BSpline  # slow to load, and few files have curves

    curve = BSpline(knots, points, degree)
    runs = (curve(np.linspace(low, high, CHORDS + 1)).tolist() for low, high in spans)
    samples = [[(x / weight, y / weight) for x, y, weight in run] for run in runs]
    first, last = samples[0][0], samples[-1][-1]
    # Some exporters give both directions of a lane the same curve.
    misses = (max(math.dist(first, a), math.dist(last, b)) for a, b in ((start, end), (end, start)))
    if min(misses) > MEETS_WITHIN:
        return None
    # Chords fall short by the square of their size, so two sizes tell by how much.
    fine, coarse = (sum(_chords(run[::stride]) for run in samples) for stride in (1, 2))
    return round(fine + (fine - coarse) / 3, 4)


def _weighted(point: Entry) -> Weighted:
    x, y, weight = (measure(_field(point, key), key) for key in ("x", "y", "weight"))
    weight = 1 if weight is None else weight
    return (x or 0) * weight, (y or 0) * weight, weight


def _chords(points: list[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(points))
