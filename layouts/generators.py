"""Floors made from a few numbers."""

from __future__ import annotations

from collections.abc import Sequence

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node
from shopweave_base import limits
from shopweave_base.errors import InputError
from shopweave_base.values import check_count, check_number

Cell = tuple[int, int]


def ring_grid(
    columns: int = 7, rows: int = 5, machines: int | Sequence[str] = 6, lane_time: float = 1
) -> Layout:
    """A ring round a grid, `columns` × `rows` nodes in all, which are named "x,y".

    Every second node of the ring has a lane into the grid. Load and unload are depots in the
    middle of the left and right sides, and the machines are spread over the grid.
    """
    key = ("layout", "ring_grid")
    check_count(columns, "columns", (*key, "columns"), least=3)
    check_count(rows, "rows", (*key, "rows"), least=3)
    check_number(lane_time, "lane_time", (*key, "lane_time"), above=0)
    limits.require_at_most(columns * rows, limits.NODES, "nodes", "Make the grid smaller.", key)
    cells = [(x, y) for y in reversed(range(rows)) for x in range(columns)]
    grid = [(x, y) for x, y in cells if 0 < x < columns - 1 and 0 < y < rows - 1]
    count = machines if isinstance(machines, int) else len(machines)
    if not 0 <= count <= len(grid):
        cause = f"a ring-grid of {columns} × {rows} has room for 0 to {len(grid)} machines"
        raise InputError(f"{cause}, not {count}. Add columns or rows.", (*key, "machines"))
    names = [f"M{n + 1}" for n in range(count)] if isinstance(machines, int) else machines
    ends = {LOAD: (0, rows // 2), UNLOAD: (columns - 1, rows // 2)}
    stations = ends | dict(zip(names, _spread(grid, count), strict=True))
    inner = set(grid)
    lanes = tuple(
        Lane(_name((x, y)), _name(other), lane_time)
        for x, y in cells
        for other, offset in (((x + 1, y), y), ((x, y + 1), x))
        if other[0] < columns and other[1] < rows
        if ((x, y) in inner) == (other in inner) or offset % 2
    )
    nodes = {_name(cell): Node(*cell, depot=cell in ends.values()) for cell in cells}
    return Layout(nodes, lanes, {name: _name(cell) for name, cell in stations.items()}, "ring-grid")


def _spread(grid: list[Cell], count: int) -> list[Cell]:
    """Evenly spaced cells, with a free one between any two while there is room."""
    apart = [(x, y) for x, y in grid if x % 2 and y % 2]
    cells = apart if count <= len(apart) else grid
    return [cells[(2 * number + 1) * len(cells) // (2 * count)] for number in range(count)]


def _name(cell: Cell) -> str:
    return f"{cell[0]},{cell[1]}"
