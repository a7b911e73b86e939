"""The grid maps of the Moving AI Lab."""

from __future__ import annotations

import re

from layouts.layout import Layout
from layouts.plants.grid import free_cells, grid_lanes, grid_nodes
from shopweave_base.errors import InputError, quoted

FREE = ".GSE"
WALLS = "@OTW"

_SIZE = re.compile(r"(height|width)\s+([0-9]{1,9})")


def read_movingai(text: str, name: str) -> Layout:
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    height, width, header = _header(lines)
    for number, row in lines[header:]:
        if len(row) != width:
            cause = f"this row has {len(row)} cells, but the width is {width}."
            raise InputError(f"{cause} Correct the row or the width.", line=number)
        if unknown := set(row.upper()) - set(FREE + WALLS):
            cause = f"{quoted(min(unknown))} is no MovingAI cell."
            raise InputError(f"{cause} Use . for a free cell and @ for a wall.", line=number)
    rows = [row.upper() for _, row in lines[header:]]
    if len(rows) != height:
        cause = f"the map has {len(rows)} rows, but the height is {height}."
        raise InputError(f"{cause} Correct the height, or copy the whole file.", line=lines[-1][0])
    cells = free_cells(rows, WALLS)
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
