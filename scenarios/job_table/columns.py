"""Giving each column of a sheet its meaning, by its heading and by what its cells show."""

from __future__ import annotations

import re
from itertools import accumulate, groupby, pairwise

from scenarios.job_table.headings import (
    COLUMNS,
    JOB_AND_WORK,
    WORDS,
    Meaning,
    find_header,
    is_per_piece,
    is_sum,
    meaning,
    meaning_of,
    sureness,
    words,
)
from scenarios.job_table.table import Table, TableSection
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets import Row, Sheet, Unreadable, is_number

DITTOS = frozenset(['"', "''", '-"-', *"〃″”“„", "ditto", "dito"])

_DATE = re.compile(r"\d[-/.]\w+[-/.]\d")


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
    _infer_columns(table)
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


def _infer_columns(table: Table) -> None:
    _take_total_as_time(table)
    _take_corner_as_job(table)
    _take_position_as_sequence(table)
    _drop_part_weights(table)


def _take_total_as_time(table: Table) -> None:
    """Beside a machine and no other time, "Total time" is the operation's."""
    if "machine" in table.columns and not table.columns.keys() & {"time", "setup"}:
        for column in table.unread:
            rest = [word for word in words(table.header.cells[column]) if word not in WORDS["sum"]]
            if (found := meaning(" ".join(rest))) and found.name == "time":
                table.columns["time"] = column
                table.unread.remove(column)
                return


def _take_position_as_sequence(table: Table) -> None:
    """Where an operation's name comes up again, "Pos." tells the visits apart."""
    columns = table.columns
    if "sequence" in columns or not {"job", "operation"} <= columns.keys():
        return
    names = [(row.text(columns["job"]), row.text(columns["operation"])) for row in table.rows]
    visits = [name for name, _ in groupby(names)]
    if len(visits) == len(set(visits)) or not all(map(all, names)):
        return
    for column in table.notes:
        heading, cells = table.header.text(column), [row.text(column) for row in table.rows]
        numbers = all(cell.isdecimal() and len(cell) < 6 for cell in cells)
        if table.options.skips(heading) or not numbers:
            continue
        counts_rows = all(int(b) - int(a) == 1 for a, b in pairwise(cells))
        places = {(job, cell) for (job, _), cell in zip(names, cells, strict=True)}
        numbered = [step for step, _ in groupby(zip(names, cells, strict=True))]
        if not counts_rows and len(places) == len(numbered) == len(visits):
            columns["sequence"] = column
            table.notes.remove(column)
            return


def _drop_part_weights(table: Table) -> None:
    """A weight that changes from one operation to the next is the part's, and not of tardiness."""
    if "weight" in table.columns and "weight" not in table.options.columns:
        keys = [table.columns.get(key) for key in ("job", "weight")]
        pairs = {pair for row in table.rows if all(pair := tuple(map(row.text, keys)))}
        if len(pairs) > len({job for job, _ in pairs}):
            table.unread.append(table.columns.pop("weight"))


def _take_corner_as_job(table: Table) -> None:
    named = [n for n, text in enumerate(table.header.cells) if text not in ("", "Unnamed: 0")]
    if (
        "job" in table.columns
        or not named
        or not (names := table.filled(named[0] - 1 if named[0] else None))
    ):
        return
    # A data frame's index counts the rows, and some other column then names the jobs.
    counts_rows = names == [str(number) for number in range(len(table.rows))]
    left = table.filled(named[0] - 2) if named[0] > 1 else []
    if not all(map(is_number, left)) and "operation" not in table.columns:
        table.columns |= {"job": named[0] - 2, "operation": named[0] - 1}
    elif not (counts_rows and table.columns.keys() & {"operation", "sequence", "machine"}):
        table.columns["job"] = named[0] - 1
        table.notes = [column for column in table.notes if column != named[0] - 1]


def drop_delivery_dates(table: Table) -> None:
    """With no start to count from, dates are only a note, unless their heading says "due"."""
    if "due" in table.options.columns or WORDS["due"].intersection(words(table.heading("due"))):
        return
    if any(_DATE.search(cell) for cell in table.filled(table.columns.get("due"))):
        heading = table.heading("due")
        table.notes.append(table.columns.pop("due"))
        note = f"{quoted(heading)} is not read: the scenario has no start to count dates from."
        table.doubt("undated", f"{note} Add one, or write {table.options.line(skip=[heading])}.")
