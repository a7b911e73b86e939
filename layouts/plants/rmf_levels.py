"""The levels of an Open-RMF building map or navigation graph, in metres."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean
from typing import Any

from layouts.plants.plant import Plant, measure
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.reading.lines import line_of

METRES_A_DEGREE = 111_195
SCALES_DIFFER = 1.1  # the ratio from which two measurements cannot both be right

Parameters = dict[str, str]
_AGAIN = "Save the map in the Traffic Editor again."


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
def reading(level: str, line: int | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"level {shown(level)}: {error.message}", line=line) from None


def read_levels(document: dict[str, Any], plant: Plant) -> list[Level]:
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
        with reading(name, line):
            title = {"name": row[3]} if len(row) > 3 and isinstance(row[3], str) else {}
            vertices.append(Vertex(*_position(row), _parameters(row) | title))
    for row, line in _rows(level, "fiducials"):
        with reading(name, line):
            if row[2:] and row[2]:
                fiducials[str(row[2])] = _position(row)
    lanes, doors, measurements = (
        [_edge(name, row, line, len(vertices)) for row, line in _rows(level, key)]
        for key in ("lanes", "doors", "measurements")
    )
    with reading(name, line_of(level, ("elevation",))):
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
    with reading(level, line):
        start, end = (measure(index, "a vertex's index", 0) for index in row[:2])
        if start is None or end is None or start % 1 or end % 1 or max(start, end) >= vertices:
            cause = f"{shown(row[0])} and {shown(row[1])} are not two of its {vertices} vertices"
            raise InputError(f"{cause}, which count from 0. {_AGAIN}")
    return Edge((int(start), int(end)), _parameters(row), line)


def distance(level: Level, edge: Edge) -> float:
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
        with reading(level.name, edge.line):
            metres = measure(edge.parameters.get("distance"), "distance", 0)
        if metres and (pixels := distance(level, edge)):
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
