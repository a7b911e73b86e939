"""Floors of square cells, drawn in text or in a map of the Moving AI Lab.

Each cell is joined to its four neighbours by lanes that take 1.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from layouts.layout import Lane, Layout, Node
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted
from shopweave_base.limits import require_at_most

Cell = tuple[int, int]  # The column and the row, from 0 at the top left.

_ARROWS = {(1, 0): (">", "<"), (0, 1): ("v", "^")}  # Along a step, and against it.

DRAWN_WALLS = "#@ "
DEPOT = "*"
BAY = "+"
ROADS = ".<>^v"

_LEGEND = (
    f"Draw with . (free), # (wall), {DEPOT} (depot), {BAY} (bay), < > ^ v (one-way), "
    "and a letter or digit for a station."
)

MOVINGAI_FREE = ".GSE"
MOVINGAI_WALLS = "@OTW"

_SIZE = re.compile(r"(height|width)\s+([0-9]{1,9})")


def cell_name(cell: Cell) -> str:
    return f"{cell[0]},{cell[1]}"


def free_cells(rows: Sequence[str], walls: Container[str]) -> dict[Cell, str]:
    """The sign in each cell that is no wall."""
    count = sum(row.count(sign) for row in rows for sign in set(row) if sign not in walls)
    require_at_most(count, limits.NODES, "free cells", "Crop the map to the part that is used.")
    if not count:
        raise InputError("the map has no free cell. Draw them as dots.")
    return {
        (x, y): sign
        for y, row in enumerate(rows)
        for x, sign in enumerate(row)
        if sign not in walls
    }


def grid_nodes(cells: Mapping[Cell, str], height: int) -> dict[str, Node]:
    return {cell_name((x, y)): Node(x, height - 1 - y) for x, y in cells}


def grid_lanes(cells: Mapping[Cell, str]) -> tuple[Lane, ...]:
    """No lane leads into or out of a cell against its arrow."""
    lanes = []
    for (x, y), sign in cells.items():
        for (right, down), (along, against) in _ARROWS.items():
            if (neighbour := (x + right, y + down)) not in cells:
                continue
            signs = sign, cells[neighbour]
            here, there = cell_name((x, y)), cell_name(neighbour)
            if against not in signs:
                lanes.append(Lane(here, there, time=1, one_way=along in signs))
            elif along not in signs:
                lanes.append(Lane(there, here, time=1, one_way=True))
    return tuple(lanes)


def read_ascii_map(text: str) -> Layout:
    """An error's line counts from 1 at the first line of `text`."""
    lines = unicodedata.normalize("NFC", text).replace("\xa0", " ").rstrip().split("\n")
    skipped = next((index for index, line in enumerate(lines) if line.strip()), 0)
    rows = [line.rstrip() for line in lines[skipped:]]
    # A space after every sign makes the drawing square.
    if not any(row[1::2].strip(" ") for row in rows):
        rows = [row[::2] for row in rows]
    cells = free_cells(rows, DRAWN_WALLS)
    nodes = grid_nodes(cells, len(rows))
    stations: dict[str, str] = {}
    for cell, sign in cells.items():
        name, line = cell_name(cell), skipped + cell[1] + 1
        if sign in ROADS:
            continue
        if sign in (DEPOT, BAY):
            nodes[name] = replace(nodes[name], depot=sign == DEPOT, parking=sign == BAY)
        elif not sign.isalnum():
            raise InputError(f"the map has the unknown sign {quoted(sign)}. {_LEGEND}", line=line)
        elif stations.setdefault(sign, name) != name:
            cause = f"the map has the station {quoted(sign)} twice, at {stations[sign]} and {name}."
            raise InputError(f"{cause} Give each station a sign of its own.", line=line)
    return Layout(nodes, grid_lanes(cells), stations, "map")


def read_movingai(text: str, name: str) -> Layout:
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    height, width, header = _header(lines)
    for number, row in lines[header:]:
        if len(row) != width:
            cause = f"this row has {len(row)} cells, but the width is {width}."
            raise InputError(f"{cause} Correct the row or the width.", line=number)
        if unknown := set(row.upper()) - set(MOVINGAI_FREE + MOVINGAI_WALLS):
            cause = f"{quoted(min(unknown))} is no MovingAI cell."
            raise InputError(f"{cause} Use . for a free cell and @ for a wall.", line=number)
    rows = [row.upper() for _, row in lines[header:]]
    if len(rows) != height:
        cause = f"the map has {len(rows)} rows, but the height is {height}."
        raise InputError(f"{cause} Correct the height, or copy the whole file.", line=lines[-1][0])
    cells = free_cells(rows, MOVINGAI_WALLS)
    return Layout(grid_nodes(cells, height), grid_lanes(cells), name=name)


def _header(lines: list[tuple[int, str]]) -> tuple[int, int, int]:
    """The height, the width, and how many lines come before the rows."""
    sizes: dict[str, int] = {}
    for index, (number, line) in enumerate(lines):
        words = line.casefold()
        if size := _SIZE.fullmatch(words):
            sizes[size[1]] = int(size[2])
        elif len(sizes) == 2 and not words.startswith("type"):
            return sizes["height"], sizes["width"], index + (words == "map")
        elif not words.startswith("type"):
            cause = f"expected a size such as height 8 or width 8, but found {quoted(line)}."
            raise InputError(cause, line=number)
    raise InputError("the map has no rows. Copy the whole file.", line=lines[-1][0])
