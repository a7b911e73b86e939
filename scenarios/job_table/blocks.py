"""A sheet that holds two tables of the same jobs, one below or beside the other."""

from __future__ import annotations

from dataclasses import replace

from scenarios.job_table.vocabulary import is_sum
from shopweave_base.sheets.cells import Row, Sheet


def two_blocks(sheet: Sheet) -> list[Sheet]:
    """Each as a sheet of its own, with its title rows. Empty if the sheet is not like that."""
    for blocks in (_stacked(sheet.rows), _side_by_side(sheet.rows)):
        first, second = (list(filter(_is_wide, rows)) for rows in blocks)
        if len(first) < len(second) or len(second) < 3 or not _heads_steps(second[0]):
            continue
        jobs = list(map(_name, second[1:]))
        if jobs == list(map(_name, first[-len(jobs) :])) and len(set(jobs)) == len(jobs):
            return [replace(sheet, rows=rows) for rows in blocks]
    return []


def _name(row: Row) -> str:
    return next(filter(None, row.cells))


def _is_wide(row: Row) -> bool:
    """Unlike a title, and no sum."""
    return sum(map(bool, row.cells)) > 1 and not is_sum(_name(row))


def _heads_steps(row: Row) -> bool:
    """With words, or with numbers that count up."""
    cells = list(filter(None, row.cells))[1:]
    counts = ([str(n) for n in range(first, first + len(cells))] for first in (0, 1, 2))
    return all(any(map(str.isalpha, cell)) for cell in cells) or cells in counts


def _stacked(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The upper table ends with the same job as the lower, and with its sums."""
    wide = [index for index, row in enumerate(rows) if _is_wide(row)]
    cut = next((n + 1 for n in wide if _name(rows[n]) == _name(rows[wide[-1]])), 0)
    while cut < len(rows) and is_sum(_name(rows[cut])):
        cut += 1
    return rows[:cut], rows[cut:]


def _side_by_side(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    gap = next((column + 1 for column in sorted(used) if column + 1 not in used), 0)
    left = [Row(row.line, row.cells[:gap]) for row in rows if any(row.cells[:gap])]
    for row in left:
        while not row.cells[-1]:
            row.cells.pop()
    return left, [Row(row.line, [""] * gap + row.cells[gap:]) for row in rows if row.cells[gap:]]
