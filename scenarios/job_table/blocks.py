"""A sheet that holds two tables of the same jobs, one below or beside the other."""

from __future__ import annotations

from dataclasses import replace

from shopweave_base.sheets.cells import Row, Sheet


def two_blocks(sheet: Sheet) -> list[Sheet]:
    """Each as a sheet of its own, with its title rows. Empty if the sheet is not like that."""
    for blocks in (_stacked(sheet.rows), _side_by_side(sheet.rows)):
        first, second = map(_row_names, blocks)
        if len(first) == len(set(first)) > 1 and sorted(first) == sorted(second):
            return [replace(sheet, rows=rows) for rows in blocks]
    return []


def _is_wide(row: Row) -> bool:
    """Unlike a title."""
    return sum(map(bool, row.cells)) > 1


def _row_names(rows: list[Row]) -> list[str]:
    body = list(filter(_is_wide, rows))[1:]
    return [next(filter(None, row.cells)) for row in body]


def _stacked(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    wide = [index for index, row in enumerate(rows) if _is_wide(row)]
    cut = wide[len(wide) // 2 - 1] + 1 if wide and len(wide) % 2 == 0 else 0
    return rows[:cut], rows[cut:]


def _side_by_side(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    gap = next((column + 1 for column in sorted(used) if column + 1 not in used), 0)
    left = [Row(row.line, row.cells[:gap]) for row in rows if any(row.cells[:gap])]
    for row in left:
        while not row.cells[-1]:
            row.cells.pop()
    return left, [Row(row.line, [""] * gap + row.cells[gap:]) for row in rows if row.cells[gap:]]
