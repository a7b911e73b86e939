"""The Kiva warehouse files of multi-agent pickup and delivery: a list of tasks, and a map."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from layouts.layout import Layout
from layouts.plants.grids import cell_name, free_cells, grid_lanes, grid_nodes
from scenarios.benchmark_formats.lines import Lines
from scenarios.scenario import Fleet, Job, Scenario
from shopweave_base.errors import InputError, quoted
from shopweave_base.reading.yaml_text import located
from shopweave_base.text import read_text

_TASKS = re.compile(r"\s*(\d+[ \t]*\n\s*){0,2}\d+([ \t]+\d+){4}[ \t]*(\n|$)")
_MAP = re.compile(r"\s*\d+[ \t,]+\d+[ \t]*\n(\s*\d+[ \t]*\n){3}\s*[@.er]+[ \t]*(\n|$)")
_WAY_OUT = "Run a warehouse's two files as: shopweave NAME.task --layout NAME.map"


def read_warehouse(text: str, path: Path, layout: str | Path | None) -> Scenario | None:
    """The scenario of a task file on the map `layout`, or None if `text` is neither of the two."""
    if _MAP.match(text):
        raise InputError(f"this is a warehouse map without its tasks. {_WAY_OUT}")
    if not _TASKS.match(text):
        return None
    if layout is None:
        raise InputError(f"these are a warehouse's tasks without its map. {_WAY_OUT}")
    with located(str(layout)):
        floor, endpoints, bays = _read_map(read_text(Path(layout)), Path(layout).stem)
    lines = Lines(text)
    try:
        jobs = _read_tasks(lines, endpoints)
    except InputError as error:
        raise InputError(error.message, line=lines.number) from None
    fleet = Fleet(len(bays), start=bays)
    return Scenario(jobs, (), floor, fleet, name=f"{path.stem} on {floor.name}")


def _read_map(text: str, name: str) -> tuple[Layout, list[str], tuple[str, ...]]:
    """The floor, its endpoints' stations and the agents' bays, both row by row."""
    if not _MAP.match(text):
        cause = "this is no warehouse map, which has four lines of numbers, then rows of @ . e r"
        raise InputError(f"{cause}. {_WAY_OUT}")
    height, width, endpoint_count, agents, _, *rows = text.replace(",", " ").split()
    if strange := set("".join(rows)) - set("@.er"):
        raise InputError(f"the map has a cell {quoted(min(strange))}. Use only @ . e and r.")
    cells = free_cells(rows, "@")
    endpoints, bays = ([cell_name(c) for c, sign in cells.items() if sign == s] for s in "er")
    counts = {
        "rows": (height, {len(rows)}),
        "columns": (width, set(map(len, rows))),
        "endpoints (e)": (endpoint_count, {len(endpoints)}),
        "agents (r)": (agents, {len(bays)}),
    }
    for what, (stated, found) in counts.items():
        if wrong := found - {int(stated)}:
            raise InputError(f"the header states {stated} {what}, but the map has {min(wrong)}.")
    nodes = grid_nodes(cells, len(rows))
    nodes |= {bay: replace(nodes[bay], parking=True) for bay in bays}
    stations = {f"E{number}": node for number, node in enumerate(endpoints)}
    return Layout(nodes, grid_lanes(cells), stations, name), list(stations), tuple(bays)


def _read_tasks(lines: Lines, endpoints: list[str]) -> tuple[Job, ...]:
    header = []
    while len(lines.ahead(1)[0]) == 1:
        lines.advance("the header")
        header.append(lines.count("the header"))
    jobs: list[Job] = []
    while lines.rest:
        lines.advance("a task")
        release = lines.count("the release")
        origin, destination = (
            endpoints[lines.count(f"the {end} endpoint", 0, len(endpoints) - 1)]
            for end in ("pickup", "delivery")
        )
        if lines.time("the time to load") + lines.time("the time to unload"):
            raise InputError("a task has handling times of its own, which are not supported.")
        jobs.append(Job(f"J{len(jobs) + 1}", (), release, origin=origin, destination=destination))
    lines.finish()
    # A single number can also be the last release plus one.
    if header and header[0] != len(jobs) and header != [1 + max(job.release for job in jobs)]:
        raise InputError(f"the header states {header[0]} tasks, but the file has {len(jobs)}.")
    return tuple(jobs)
