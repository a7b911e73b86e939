"""The floor that may follow the jobs of a benchmark file: travel times, or a grid."""

from __future__ import annotations

import re

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node, TravelMatrix, lane_key
from scenarios.benchmark_formats.lines import Lines
from scenarios.benchmark_formats.work import numbered_machines
from shopweave_base import limits
from shopweave_base.errors import InputError
from shopweave_base.limits import require_at_most

GRID_SIZE = re.compile(r"(\d{1,9})\s*[x×]\s*(\d{1,9})\s*(d?)", re.IGNORECASE)


def read_matrix(lines: Lines, machines: int) -> TravelMatrix:
    names = (LOAD, *(machine.name for machine in numbered_machines(machines)))
    rows = []
    for source in names:
        lines.advance(f"the travel times from {source}")
        rows.append(tuple(lines.time(f"the travel time to {target}") for target in names))
    return TravelMatrix(names, tuple(rows), {name: name for name in names})


def read_grid(lines: Lines) -> Layout:
    lines.advance("the size of the grid")
    if not (size := GRID_SIZE.fullmatch(" ".join(lines.words))):
        raise InputError("expected the size of the grid, such as 5x5. Check the number of jobs.")
    lines.words.clear()
    height, width = int(size[1]), int(size[2])
    require_at_most(height * width, limits.NODES, "nodes", "Make the grid smaller.")
    names = {(n // width, n % width): str(n + 1) for n in range(height * width)}
    lines.advance("the nodes of the stations")
    if len(lines.words) < 3:
        raise InputError("expected the nodes of the load station, each machine and unload.")
    places = [str(lines.count("a node", 1, len(names))) for _ in range(len(lines.words))]
    steps = [(0, 1), (1, 0), *[(1, 1), (1, -1)] * bool(size[3])]
    lanes = {
        lane_key(name, other): Lane(name, other, 1)
        for (row, column), name in names.items()
        for down, right in steps
        if (other := names.get((row + down, column + right)))
    }
    if lines.rest:
        lines.advance("")
    known = set(lanes)
    while lines.words:
        ends = [str(lines.count("an end of a removed lane", 1, len(names))) for _ in range(2)]
        if lane_key(*ends) not in known:
            raise InputError(f"the grid has no lane from {ends[0]} to {ends[1]} to remove.")
        lanes.pop(lane_key(*ends), None)
    depots = (places[0], places[-1])
    nodes = {n: Node(x, height - 1 - row, depot=n in depots) for (row, x), n in names.items()}
    stations = [LOAD, *(machine.name for machine in numbered_machines(len(places) - 2)), UNLOAD]
    return Layout(nodes, tuple(lanes.values()), dict(zip(stations, places, strict=True)), "grid")
