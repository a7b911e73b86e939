"""From a file, a bundled name or a scenario's `layout` section to a floor."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from layouts.generators import ring_grid
from layouts.layout import (
    LOAD,
    UNLOAD,
    Lane,
    Layout,
    Node,
    PlantOptions,
    TravelMatrix,
    Zone,
    check_node_exists,
)
from layouts.schema import LayoutSection
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown, suggestion
from shopweave_base.reading.sections import read_section
from shopweave_base.reading.yaml_text import follow, line_of, located, parse_yaml
from shopweave_base.text import read_text
from shopweave_base.times import TimeAxis

BUNDLED = Path(__file__).parent / "bundled"

ON_ITS_OWN = TimeAxis("s")  # for a floor that is only looked at, with no scenario to give a unit
AS_IT_IS = PlantOptions()

Floor = Layout | TravelMatrix


def find_file(source: str | Path, folder: Path, bundled: Path, kind: str) -> Path:
    """The file that `source` names from `folder`, or else the bundled one of that name."""
    names = {path.stem: path for path in sorted(bundled.glob("*.yaml"))}
    text = str(source)
    try:
        paths = [folder / Path(typed).expanduser() for typed in (text, text.replace("\\", "/"))]
        found = next((path for path in paths if text.strip() and path.exists()), None)
    except (OSError, RuntimeError, ValueError):
        found = None
    if text.casefold() in names and (found is None or found.is_dir()):
        return names[text.casefold()]
    if found is None:
        way_out = f"Check the path, or name a bundled {kind}: {', '.join(names)}."
        raise InputError(f"there is no {kind} file {quoted(text and folder / text)}. {way_out}")
    return found


def split_choice(source: str | Path, folder: Path = Path()) -> tuple[str | Path, str | None]:
    """FILE#NAME chooses one of the instances or graphs in a file, unless a file is called so."""
    file, _, choice = str(source).rpartition("#")
    with suppress(OSError, RuntimeError, ValueError):
        whole, part = (folder / Path(n).expanduser() for n in (source, file.replace("\\", "/")))
        if choice and part.is_file() and not whole.exists():
            return file.replace("\\", "/"), choice
    return source, None


def refuse_choice(choice: str | None) -> None:
    if choice is not None:
        raise InputError(f"this file has no parts to choose from. Remove #{shown(choice)}.")


def load_layout(
    source: str | Path,
    folder: Path = Path(),
    depth: int = 0,
    axis: TimeAxis = ON_ITS_OWN,
    options: PlantOptions = AS_IT_IS,
) -> Floor:
    """Read a layout file, a plant file or a bundled layout, with times on `axis`."""
    source, graph = split_choice(source, folder)
    path = find_file(source, folder, BUNDLED, "layout")
    if depth > limits.NESTING:
        raise InputError("layout files name each other in a circle. Remove one `file` key.")
    if path.parent != BUNDLED:
        from layouts.plants import read_plant

        with located(str(path)):
            if (plant := read_plant(path, graph, options)) is not None:
                return plant
            refuse_choice(graph)
    data = parse_yaml(read_text(path), str(path))
    # A scenario serves as a layout file too, and errors carry a scenario's keys.
    wrapped = next((value for value, _ in follow(data, ("layout",))), None)
    document = {"layout": data} if wrapped is None else data
    with located(str(path), document):
        try:
            section = read_section(LayoutSection, data if wrapped is None else wrapped, axis)
        except InputError as error:
            raise InputError(error.message, ("layout", *error.key)) from None
        if wrapped is None and not isinstance(data, dict):
            raise InputError("this is not a layout, LIF, openTCS, Open-RMF or MovingAI file.")
        return build_layout(
            section, document, path.parent, path.stem, None, depth + 1, axis, options
        )


def build_layout(
    section: LayoutSection,
    document: object,
    folder: Path,
    name: str = "layout",
    base: Floor | None = None,
    depth: int = 0,
    axis: TimeAxis = ON_ITS_OWN,
    options: PlantOptions = AS_IT_IS,
) -> Floor:
    """The floor of a section, which is `document`'s "layout". It adds to `base`, if given."""
    options = options._replace(blocks=options.blocks or section.blocks)
    base = base or _base(section, document, folder, depth, axis, options)
    name = section.name or (base.name if base and section.map is None else name)
    if isinstance(base, TravelMatrix):
        for key in ("nodes", "lanes", "depots", "parking", "twin_lanes", "zones"):
            if getattr(section, key):
                cause = f"a floor of travel times has no {key}. Remove them, or the travel times."
                raise InputError(cause, ("layout", key))
        stations = _stations(section, base.stations, dict.fromkeys(base.nodes))
        chargers = _chargers(section, base, stations, base.nodes)
        return replace(base, stations=stations, name=name, chargers=chargers)
    nodes = _nodes(section, base)
    stations = _stations(section, base.stations if base else {}, nodes)
    for key, mark in (("depots", "depot"), ("parking", "parking")):
        for index, typed in enumerate(getattr(section, key)):
            node = node_named(typed, stations, nodes)
            check_node_exists(node, nodes, key, ("layout", key, index))
            nodes[node] = replace(nodes[node], **{mark: True})
    # The section's own lanes come first, so that the index in an error is theirs.
    lanes = (*(Lane(**lane.given()) for lane in section.lanes), *(base.lanes if base else ()))
    zones = dict(base.zones if base else {})
    for title, zone in section.zones.items():
        inside = dict.fromkeys(node_named(typed, stations, nodes) for typed in zone.nodes)
        zones[title] = Zone(tuple(inside), zone.capacity)
    twin_lanes = section.twin_lanes or (base.twin_lanes if base else "shared")
    chargers = _chargers(section, base, stations, nodes)
    layout = Layout(
        nodes, lanes, stations, name, chargers, twin_lanes, zones, base.paired if base else None
    )
    return layout.with_separate_twins() if twin_lanes == "separate" else layout


def _chargers(
    section: LayoutSection, base: Floor | None, stations: Mapping[str, str], nodes: Container[str]
) -> tuple[str, ...]:
    own = [node_named(typed, stations, nodes) for typed in section.chargers]
    return (*own, *(node for node in (base.chargers if base else ()) if node not in own))


def has_floor(section: LayoutSection) -> bool:
    return bool(_sources(section) or section.nodes or section.lanes)


def _sources(section: LayoutSection) -> list[str]:
    keys = ("file", "ring_grid", "map", "travel_times")
    return [key for key in keys if getattr(section, key) is not None]


def _base(
    section: LayoutSection,
    document: object,
    folder: Path,
    depth: int,
    axis: TimeAxis,
    options: PlantOptions,
) -> Floor | None:
    sources = _sources(section)
    if len(sources) > 1:
        cause = f"the layout has both {sources[0]} and {sources[1]}. Keep one."
        raise InputError(cause, ("layout", sources[1]))
    try:
        if section.file is not None:
            return load_layout(section.file, folder, depth, axis, options)
        if section.ring_grid is not None:
            return ring_grid(**section.ring_grid.given())
        if section.map is not None:
            from layouts.plants.grids import read_ascii_map

            return read_ascii_map(section.map)
        rows = section.travel_times
        if isinstance(rows, str):
            from layouts.chart import read_chart

            file, sheet = split_choice(rows.replace("\\", "/"), folder)
            rows = read_chart(folder / file, sheet, axis)
    except InputError as error:
        if error.file is None:
            error.key = ("layout", sources[0], *error.key[2:] * (sources[0] == "ring_grid"))
            if error.line is not None:
                error.line += line_of(document, error.key) or 0
        raise
    if rows is not None:
        stations = {} if section.stations else {name: name for name in rows}
        return TravelMatrix(tuple(rows), tuple(rows.values()), stations)
    return None


def _nodes(section: LayoutSection, base: Layout | None) -> dict[str, Node]:
    if base is None and not section.nodes:
        return {end: Node() for lane in section.lanes for end in (lane.source, lane.target)}
    nodes = dict(base.nodes) if base else {}
    for name, node in section.nodes.items():
        nodes[name] = replace(nodes.get(name, Node()), **node.given())
    return nodes


def _stations(
    section: LayoutSection, inherited: Mapping[str, str], nodes: Mapping[str, object]
) -> dict[str, str]:
    stations = dict(inherited)
    for name, typed in section.stations.items():
        node = node_named(typed, inherited, nodes)
        if node not in nodes and inherited:
            cause = f"station {shown(name)}: the layout has no node or station {quoted(typed)}."
            way_out = suggestion(typed, [*inherited, *nodes])
            raise InputError(f"{cause} {way_out}", ("layout", "stations", name))
        folded = name.casefold()
        is_end = folded in (LOAD, UNLOAD) and folded not in section.stations
        stations[folded if is_end else name] = node
    return stations


def node_named(typed: str, stations: Mapping[str, str], nodes: Container[str]) -> str:
    """The node that is named directly, or by a station on it."""
    if typed in nodes:
        return typed
    cell = re.fullmatch(r"(\d+)\s*,\s*(\d+)", typed)
    return stations.get(typed, f"{cell[1]},{cell[2]}" if cell else typed)
