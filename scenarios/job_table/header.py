"""Finding a sheet's header, which may take up to three rows."""

from __future__ import annotations

from collections.abc import Sequence

from scenarios.job_table.options import TableSection
from scenarios.job_table.vocabulary import (
    DURATIONS,
    UNITS,
    WORDS,
    Meaning,
    meaning,
    stated_unit,
    words,
)
from shopweave_base.sheets.cells import DASHES, HEADER_WITHIN, Row, is_number

# What a row's headings name, from the least like a header to the most.
NOTHING, BLANK_CORNER, JOB, WORK, JOB_AND_OPERATION, JOB_AND_WORK = range(6)

_OTHER_UNITS = WORDS["piece"] | WORDS["unit_column"] | WORDS["other_units"]


def meaning_of(heading: str, options: TableSection | None) -> Meaning | None:
    """What the scenario says that a heading means, or else what its words do."""
    if options is not None:
        if options.skips(heading):
            return Meaning("notes")
        for name, named in options.columns.items():
            if " ".join(named.split()).casefold() == heading.casefold():
                return Meaning(name.casefold(), -1)
    return meaning(heading)


def header_rank(cells: Sequence[str], options: TableSection | None = None) -> int:
    if sum(map(bool, cells)) < 2:
        return NOTHING
    meanings = {found.name for cell in cells if cell and (found := meaning_of(cell, options))}
    work, numbered = {"machine", "time"} <= meanings, meanings & {"operation", "sequence"}
    if "job" in meanings:
        return JOB_AND_WORK if work else JOB_AND_OPERATION if numbered else JOB
    if work or (numbered and (not cells[0] or "machine" in meanings)):
        return WORK
    return BLANK_CORNER if not cells[0] or cells[0] == "Unnamed: 0" else NOTHING


def find_header(rows: Sequence[Row], options: TableSection) -> tuple[int, Row, list[Row]]:
    """The header's rank, the header as one row, and the rows below it."""
    top = rows[:HEADER_WITHIN]
    ranks = [header_rank(row.cells, options) for row in top]
    rank = max(ranks)
    index = ranks.index(rank)
    if rank <= BLANK_CORNER:
        # No word marks the header, so it is the first row as wide as the table.
        widest = max(len(row.cells) for row in top)
        index = next(n for n, row in enumerate(top) if len(row.cells) == widest)
        rank = ranks[index]
    row, below = rows[index], list(rows[index + 1 :])
    if below and not _gives_units(row, below[0]) and _continues(row, below[0]):
        row = _joined(row, below.pop(0))
    if below and _gives_units(row, below[0]):
        units = below.pop(0)
        cells = ((cell, units.text(n).strip("([])")) for n, cell in enumerate(row.cells))
        row = Row(row.line, [f"{c} ({u})" if c and _is_time_unit(u) else c for c, u in cells])
    # A printed list repeats its header on every page.
    again = [cell.casefold() for cell in rows[index].cells]
    return rank, row, [r for r in below if [cell.casefold() for cell in r.cells] != again]


def _continues(header: Row, row: Row) -> bool:
    """Whether `row` names the machines under one merged heading, such as "Processing time"."""
    filled = [
        column for column, cell in enumerate(row.cells) if cell not in ("", header.text(column))
    ]
    spanned = len(filled) > 1 and not any(header.text(column) for column in filled[1:])
    return spanned and filled[0] > 0 and bool(header.text(filled[0]))


def _joined(upper: Row, lower: Row) -> Row:
    """A merged heading hands its unit down."""
    cells, above = [], ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        above, cell = upper.text(column) or above, lower.text(column)
        unit = stated_unit(above) if cell and cell != above and not stated_unit(cell) else None
        cells.append(f"{cell} ({unit})" if unit else cell or upper.text(column))
    return Row(upper.line, cells)


def _is_time_unit(text: str) -> bool:
    return not UNITS.keys().isdisjoint(words(text))


def _gives_units(header: Row, row: Row) -> bool:
    cells = [cell for cell in row.cells if cell and cell not in DASHES]
    if any(map(is_number, cells)) or not any(map(_is_time_unit, cells)):
        return False
    for column, cell in enumerate(row.cells):
        unit, found = " ".join(words(cell)), meaning(header.text(column))
        # A single letter may be a machine, such as "D" or "H".
        if unit in UNITS and len(unit) > 1 and (found is None or found.name in DURATIONS):
            return True
    # Merged headings reach down into this row, and its first cell may say "Unit".
    return all(meaning(c) or set(words(c)) <= {*UNITS, *_OTHER_UNITS, "in"} for c in cells)
