"""Giving each column of a sheet its meaning."""

from __future__ import annotations

from itertools import accumulate

from scenarios.job_table.header import JOB_AND_WORK, find_header, meaning_of
from scenarios.job_table.inference import infer_columns
from scenarios.job_table.options import TableSection
from scenarios.job_table.table import Table
from scenarios.job_table.vocabulary import (
    COLUMNS,
    WORDS,
    Meaning,
    is_per_piece,
    is_sum,
    sureness,
)
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets.cells import Row, Sheet, Unreadable, is_number

DITTOS = frozenset(['"', "''", '-"-', *"〃″”“„", "ditto", "dito"])


def read_table(sheet: Sheet, options: TableSection) -> Table:
    """Never refuses, since the sheet may turn out not to be needed."""
    rows = _shown(sheet) if options.hidden == "skip" else sheet.rows
    table = Table(sheet, options, *find_header(rows or sheet.rows, options))
    table.rows = list(accumulate(table.rows, _fill_dittos))
    known: list[tuple[Meaning, int]] = []
    for column, heading in enumerate(table.header.cells):
        if not heading or heading == "#":
            continue
        found = meaning_of(heading, options)
        if found is None:
            (table.unread if is_sum(heading) else table.others).append(column)
        elif _names_machine(table, column, found, {each.name for each, _ in known}):
            table.others.append(column)
        elif found.name == "notes":
            table.notes.append(column)
        elif found.name == "unread" or not _fits(table, column, found):
            table.unread.append(column)
        else:
            known.append((found, column))
    counted = any(found.name in ("quantity", "lot") for found, _ in known)

    def precedence(each: tuple[Meaning, int]) -> tuple[object, ...]:
        found, heading = each[0], table.header.cells[each[1]]
        fits_count = is_per_piece(heading) == counted
        return found.name != "sequence", found.place >= 0, not fits_count, sureness(found)

    for found, column in sorted(known, key=precedence):
        taken = table.columns.setdefault(found.name, column) != column
        if taken and not (found.name == "operation" and _add_sequence(table, column, found)):
            table.unread.append(column)
    infer_columns(table)
    return table


def check_header(table: Table) -> None:
    seen = set()
    for column, heading in enumerate(table.header.cells):
        if isinstance(heading, Unreadable):
            raise InputError(heading, line=table.header.line)
        found = meaning_of(heading, table.options) if column not in table.notes else None
        if found and found.name != "unread" and column not in table.others:
            used = found == meaning_of(table.heading(found.name), table.options)
            if (key := (found, is_per_piece(heading))) in seen and used:
                raise twice(table, heading)
            seen.add(key)


def twice(table: Table, heading: str) -> InputError:
    return table.refusal(f"the header has {quoted(heading)} twice. Rename or remove one.")


def _fill_dittos(above: Row, row: Row) -> Row:
    cells = [above.text(n) if c.casefold() in DITTOS else c for n, c in enumerate(row.cells)]
    return Row(row.line, cells)


def _shown(sheet: Sheet) -> list[Row]:
    return [
        Row(row.line, ["" if n in sheet.hidden_columns else c for n, c in enumerate(row.cells)])
        for row in sheet.rows
        if row.line not in sheet.hidden_rows
    ]


def _names_machine(table: Table, column: int, found: Meaning, before: set[str]) -> bool:
    """Whether "Charge" or "WC" stands among machines, with times for only some operations."""
    heading, cells = table.header.text(column), table.filled(column)
    if found.place < 0 or table.rank == JOB_AND_WORK or table.options.skips(heading):
        return False
    if heading.casefold() not in WORDS["also_machines"] or "job" not in before:
        return False
    if not (0 < len(cells) < len(table.rows) and all(map(is_number, cells))):
        return False
    if not table.others and before.isdisjoint(("operation", "sequence")):
        return False
    if table.options.shape is None:
        line = table.options.line
        other = (
            line(columns={found.name: heading}) if found.name in COLUMNS else line(skip=[heading])
        )
        note = f"{quoted(heading)} is read as a machine. If so, write {line(shape='alternatives')}."
        table.doubt(f"machine {heading}", f"{note} If not, write {other}.")
    return True


def _fits(table: Table, column: int, found: Meaning) -> bool:
    """Whether the cells bear a heading out: "Lot" may hold labels, and "From" dates."""
    cells = table.filled(column)
    if found.place < 0 or not cells or any(isinstance(cell, Unreadable) for cell in cells):
        return True
    if found.name in ("lot", "weight") or table.header.text(column).casefold() == "units":
        return any(map(is_number, cells))
    if found.name in ("setup", "wait"):
        return any(cell[0].isdigit() or is_number(cell) for cell in cells)
    return found.name not in ("from", "to") or not all(cell[0].isdigit() for cell in cells)


def _add_sequence(table: Table, column: int, found: Meaning) -> bool:
    """Of two columns for the operation, one has its name and one its number."""
    columns = table.columns
    if "sequence" in columns:
        return False
    numbered = [all(map(is_number, table.filled(n))) for n in (columns["operation"], column)]
    if numbered[0] if numbered[0] != numbered[1] else found.ending in ("", "s", "name"):
        columns["operation"], column = column, columns["operation"]
    columns["sequence"] = column
    return True
