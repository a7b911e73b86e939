"""Open-RMF building maps, and the navigation graphs that are generated from them, in metres."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from pathlib import Path
from statistics import fmean
from typing import Any

from layouts.layout import Layout, Node
from layouts.plants.plant import Plant, is_true, measure, tidy
from shopweave_base.errors import InputError, quoted, shown, suggestion
from shopweave_base.reading.yaml_text import line_of, parse_yaml

METRES_A_DEGREE = 111_195
SCALES_DIFFER = 1.1  # the ratio from which two measurements cannot both be right

Parameters = dict[str, str]
_AGAIN = "Save the map in the Traffic Editor again."

Names = dict[int, str]  # of a level's nodes, by the index of the vertex

_BAYS = ("is_parking_spot", "is_charger")
_STATIONS = ("name", "pickup_dispenser", "dropoff_ingestor")
_DOORS = "doors take no time"
_NOT_HONOURED = {
    "door_name": _DOORS,
    "dock_name": "docking takes no time",
    "mutex": "mutex groups are ignored, so several vehicles may be in one",
    "orientation": "limits on orientation are ignored",
    "orientation_constraint": "limits on orientation are ignored",
    "is_passthrough_point": "vehicles may wait on passthrough points too",
}


@dataclass(frozen=True)
class Vertex:
    x: float
    y: float
    parameters: Parameters


@dataclass(frozen=True)
class Edge:
    """A lane, a door or a measurement, between two vertices that it names by index."""

    ends: tuple[int, int]
    parameters: Parameters
    line: int | None


@dataclass(frozen=True)
class Level:
    name: str
    elevation: float
    vertices: list[Vertex]
    lanes: list[Edge]
    doors: list[Edge]
    measurements: list[Edge]
    fiducials: dict[str, tuple[float, float]]  # marks that stand above each other on the levels


@contextmanager
def _reading(level: str, line: int | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"level {shown(level)}: {error.message}", line=line) from None


def _read_levels(document: dict[str, Any], plant: Plant) -> list[Level]:
    """The levels that have lanes."""
    levels = {name: _level(name, level or {}) for name, level in document["levels"].items()}
    driven = [level for level in levels.values() if level.lanes]
    if _is_navigation_graph(document):
        return driven
    system = str(document.get("coordinate_system") or "reference_image")
    if system == "cartesian_meters":
        return driven
    if system == "wgs84":
        return [_projected(level) for level in driven]
    if system != "reference_image":
        cause = f"coordinates in {quoted(system)} are not read. Use the map's navigation graph."
        raise InputError(cause, line=line_of(document, ("coordinate_system",)))
    first = next(iter(levels.values()))
    reference = levels.get(str(document.get("reference_level_name")), first)
    scales = [_metres_a_pixel(level, reference, plant) for level in driven]
    # An image's y grows downwards.
    return [_scaled(level, scale, -scale) for level, scale in zip(driven, scales, strict=True)]


def _is_navigation_graph(document: dict[str, Any]) -> bool:
    """A building map's vertices have a z and a name before their parameters."""
    rows = (row for level in document["levels"].values() for row, _ in _rows(level, "vertices"))
    return "coordinate_system" not in document and all(
        len(row) == 2 or isinstance(row[2], dict) for row in rows
    )


def _rows(level: dict[str, Any] | None, key: str) -> Iterator[tuple[list[Any], int | None]]:
    rows = (level or {}).get(key) or []
    for index, row in enumerate(rows):
        line = line_of(level, (key, index))
        if not isinstance(row, list) or len(row) < 2:
            raise InputError(
                f"{key} must hold lists that start with two numbers. {_AGAIN}", line=line
            )
        yield row, line


def _level(name: str, level: dict[str, Any]) -> Level:
    vertices, fiducials = [], {}
    for row, line in _rows(level, "vertices"):
        with _reading(name, line):
            title = {"name": row[3]} if len(row) > 3 and isinstance(row[3], str) else {}
            vertices.append(Vertex(*_position(row), _parameters(row) | title))
    for row, line in _rows(level, "fiducials"):
        with _reading(name, line):
            if row[2:] and row[2]:
                fiducials[str(row[2])] = _position(row)
    lanes, doors, measurements = (
        [_edge(name, row, line, len(vertices)) for row, line in _rows(level, key)]
        for key in ("lanes", "doors", "measurements")
    )
    with _reading(name, line_of(level, ("elevation",))):
        elevation = measure(level.get("elevation"), "elevation") or 0
    return Level(name, elevation, vertices, lanes, doors, measurements, fiducials)


def _position(row: list[Any]) -> tuple[float, float]:
    x, y = measure(row[0], "x"), measure(row[1], "y")
    if x is None or y is None:
        raise InputError("a vertex needs x and y. Add them.")
    return x, y


def _parameters(row: list[Any]) -> Parameters:
    """A building map writes each value as [type, value], and a navigation graph bare."""
    given = row[-1] if isinstance(row[-1], dict) else {}
    values = {k: v[-1] if isinstance(v, list) and v else v for k, v in given.items()}
    return {key: str(value) for key, value in values.items() if isinstance(value, str) and value}


def _edge(level: str, row: list[Any], line: int | None, vertices: int) -> Edge:
    with _reading(level, line):
        start, end = (measure(index, "a vertex's index", 0) for index in row[:2])
        if start is None or end is None or start % 1 or end % 1 or max(start, end) >= vertices:
            cause = f"{shown(row[0])} and {shown(row[1])} are not two of its {vertices} vertices"
            raise InputError(f"{cause}, which count from 0. {_AGAIN}")
    return Edge((int(start), int(end)), _parameters(row), line)


def _distance(level: Level, edge: Edge) -> float:
    start, end = (level.vertices[index] for index in edge.ends)
    return math.hypot(end.x - start.x, end.y - start.y)


def _metres_a_pixel(level: Level, reference: Level, plant: Plant) -> float:
    """As in Open-RMF, fiducials that are shared with the reference level come first."""
    shared = [name for name in level.fiducials if name in reference.fiducials]
    ratios = [
        math.dist(reference.fiducials[a], reference.fiducials[b]) / pixels
        for a, b in combinations(shared, 2)
        if (pixels := math.dist(level.fiducials[a], level.fiducials[b]))
    ]
    if level is not reference and any(ratios) and (scale := _measured(reference, plant)):
        return scale * fmean(ratios)
    if scale := _measured(level, plant):
        return scale
    cause = f"level {shown(level.name)} is in pixels, and has no measurement to give it a scale."
    raise InputError(f"{cause} Add one in the Traffic Editor.")


def _measured(level: Level, plant: Plant) -> float | None:
    scales = []
    for edge in level.measurements:
        with _reading(level.name, edge.line):
            metres = measure(edge.parameters.get("distance"), "distance", 0)
        if metres and (pixels := _distance(level, edge)):
            scales.append(metres / pixels)
    if scales and max(scales) > SCALES_DIFFER * min(scales):
        plant.note("where measurements disagree on the scale, their mean is taken", level.name)
    return fmean(scales) if scales else None


def _projected(level: Level) -> Level:
    """From longitude and latitude. Over the size of a plant, the earth is flat enough."""
    origin = level.vertices[0]
    moved = [replace(each, x=each.x - origin.x, y=each.y - origin.y) for each in level.vertices]
    east = METRES_A_DEGREE * math.cos(math.radians(origin.y))
    return _scaled(replace(level, vertices=moved), east, METRES_A_DEGREE)


def _scaled(level: Level, x: float, y: float) -> Level:
    vertices = [replace(each, x=each.x * x, y=each.y * y) for each in level.vertices]
    return replace(level, vertices=vertices)


def read_rmf(text: str, path: Path, graph: str | None) -> Layout | None:
    """One fleet's lanes on all levels, or None if the YAML is something else."""
    document = parse_yaml(text, str(path))
    found = document.get("levels") if isinstance(document, dict) else None
    if not isinstance(found, dict) or "jobs" in document:
        return None
    if not all(isinstance(level or {}, dict) for level in found.values()):
        raise InputError("each level must hold its vertices and lanes. Save the map again.")
    plant = Plant(path)
    if not found or not (levels := _read_levels(document, plant)):
        raise InputError(
            "this Open-RMF map has no lanes. Draw them, or use a navigation graph of the site."
        )
    levels = _one_graph(levels, graph, plant)
    names = _add_vertices(levels, plant)
    for level in levels:
        for lane in level.lanes:
            with _reading(level.name, lane.line):
                _add_lane(level, lane, names[level.name], plant)
        for door in level.doors:
            plant.note(_DOORS, door.parameters.get("name", level.name))
    _add_lifts(levels, names, document.get("lifts"), plant)
    plant.spread(list(level.values()) for level in names.values())
    title = document.get("name") or document.get("building_name")
    return plant.layout(title if isinstance(title, str) else path.stem)


def _graph_of(lane: Edge) -> str:
    return lane.parameters.get("graph_idx", "0")


def _one_graph(levels: list[Level], wanted: str | None, plant: Plant) -> list[Level]:
    """Each graph is another fleet's, whose lanes ours may not fit."""
    found = {_graph_of(lane) for level in levels for lane in level.lanes}
    graphs = sorted(found, key=lambda graph: (len(graph), graph))
    if wanted is not None and wanted not in found:
        raise InputError(f"the map has no graph {quoted(wanted)}. {suggestion('', graphs)}")
    for other in graphs[1:] if wanted is None else ():
        what = f"only the lanes of graph {shown(graphs[0])} are read; for another, name the file as"
        plant.note(what, f"{plant.path.name}#{other}")
    chosen = wanted or graphs[0]
    kept = ([lane for lane in level.lanes if _graph_of(lane) == chosen] for level in levels)
    return [replace(each, lanes=lanes) for each, lanes in zip(levels, kept, strict=True) if lanes]


def _add_vertices(levels: list[Level], plant: Plant) -> dict[str, Names]:
    """Only those on a lane: the others are corners of walls and floors."""
    used = [
        (level.name, index, level.vertices[index])
        for level in levels
        for index in sorted({end for lane in level.lanes for end in lane.ends})
    ]
    uses = Counter(vertex.parameters.get("name", "") for *_, vertex in used)
    names: dict[str, Names] = {level.name: {} for level in levels}
    stations: dict[str, list[str]] = {}
    for level, index, vertex in used:
        given = vertex.parameters
        title = given.get("name", "")
        name = names[level][index] = title if title and uses[title] == 1 else f"{level}:{index}"
        is_bay = any(is_true(given.get(key)) for key in _BAYS)
        plant.add_node(name, Node(tidy(vertex.x), tidy(vertex.y), parking=is_bay))
        _note_parameters(given, name, plant)
        for station in filter(None, map(given.get, _STATIONS)):
            stations.setdefault(station, []).append(name)
    for station, nodes in stations.items():
        plant.add_station(station, nodes)
    return names


def _add_lane(level: Level, lane: Edge, names: Names, plant: Plant) -> None:
    source, target = (names[end] for end in lane.ends)
    speed = measure(lane.parameters.get("speed_limit"), "speed_limit", 0) or None
    plant.add_drive(source, target, _distance(level, lane), speed)
    both_ways = lane.parameters.get("bidirectional") or lane.parameters.get("is_bidirectional", "")
    if is_true(both_ways):
        plant.add_way_back(source, target, _distance(level, lane), speed)
    elif both_ways.casefold() not in ("", "false", "0"):
        raise InputError(f"bidirectional must be true or false, not {quoted(both_ways)}.")
    _note_parameters(lane.parameters, f"{source} to {target}", plant)


def _note_parameters(parameters: Parameters, where: str, plant: Plant) -> None:
    for key, what in _NOT_HONOURED.items():
        if (value := parameters.get(key, "false")).casefold() != "false":
            plant.note(what, value if key.endswith("_name") or key == "mutex" else where)


def _add_lifts(levels: list[Level], names: dict[str, Names], listed: object, plant: Plant) -> None:
    """A lane joins each stop of a lift to the next."""
    lifts: dict[str, list[tuple[Level, str]]] = {}
    for level in sorted(levels, key=lambda level: level.elevation):
        for index, node in names[level.name].items():
            given = level.vertices[index].parameters
            if lift := given.get("lift") or given.get("lift_cabin"):
                lifts.setdefault(lift, []).append((level, node))
    for lift, stops in lifts.items():
        for (lower, below), (upper, above) in pairwise(stops):
            if lower is not upper:
                plant.add_drive(below, above, upper.elevation - lower.elevation, None)
                plant.add_way_back(below, above, upper.elevation - lower.elevation, None)
                what = (
                    "lifts are lanes as long as the rise, if that is given, with no wait for them"
                )
                plant.note(what, lift)
    for lift in listed if isinstance(listed, dict) and len(levels) > 1 else ():
        if lift not in lifts:
            plant.note("lifts with no lane to a lift_cabin vertex are left out", lift)
