"""A floor of square cells, each joined to its four neighbours by lanes that take 1."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence

from layouts.layout import Lane, Node
from shopweave_base import limits
from shopweave_base.errors import InputError
from shopweave_base.limits import require_at_most

Cell = tuple[int, int]  # The column and the row, from 0 at the top left.

_ARROWS = {(1, 0): (">", "<"), (0, 1): ("v", "^")}  # Along a step, and against it.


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
