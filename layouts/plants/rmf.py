"""Open-RMF building maps, and the navigation graphs that are generated from them."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from layouts.layout import Layout, Node
from layouts.plants.plant import Plant, is_true, measure, tidy
from layouts.plants.rmf_levels import Edge, Level, Parameters, distance, read_levels, reading
from shopweave_base.errors import InputError, quoted, shown, suggestion
from shopweave_base.reading.yaml_text import parse_yaml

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


def read_rmf(text: str, path: Path, graph: str | None) -> Layout | None:
    """One fleet's lanes on all levels, or None if the YAML is something else."""
    document = parse_yaml(text, str(path))
    found = document.get("levels") if isinstance(document, dict) else None
    if not isinstance(found, dict) or "jobs" in document:
        return None
    if not all(isinstance(level or {}, dict) for level in found.values()):
        raise InputError("each level must hold its vertices and lanes. Save the map again.")
    plant = Plant(path)
    if not found or not (levels := read_levels(document, plant)):
        raise InputError(
            "this Open-RMF map has no lanes. Draw them, or use a navigation graph of the site."
        )
    levels = _one_graph(levels, graph, plant)
    names = _add_vertices(levels, plant)
    for level in levels:
        for lane in level.lanes:
            with reading(level.name, lane.line):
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
    plant.add_drive(source, target, distance(level, lane), speed)
    both_ways = lane.parameters.get("bidirectional") or lane.parameters.get("is_bidirectional", "")
    if is_true(both_ways):
        plant.add_way_back(source, target, distance(level, lane), speed)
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
