"""The shapes with a column for each machine: a row is an operation's alternatives, or a flow."""

from __future__ import annotations

from scenarios.job_table.columns import twice
from scenarios.job_table.headings import UNITS, WORDS, machine_and_unit, words
from scenarios.job_table.sums import doubt_sum_column, without_sums
from scenarios.job_table.table import Entry, Table
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets import DASHES, Row, is_number

_CANNOT = DASHES | {"", "inf", "+inf", ".inf", "infinity", "∞", "n/a", "na"}


def read_alternatives(table: Table) -> list[Entry]:
    found = []
    for row, times in _machine_rows(table):
        job, operation, sequence = (
            table.cell(row, key) for key in ("job", "operation", "sequence")
        )
        found.append(Entry(row, job, operation, sequence, times))
    return found


def doubt_full_columns(table: Table) -> None:
    """Machines can rarely do everything, but a time under an unknown heading is in every row."""
    full = [n for n in table.others if all(is_number(row.text(n)) for row in table.rows)]
    # Numbered names, such as M1 or Mill 2, are machines all the same.
    names = [name for name in table.headings(full) if not any(map(str.isdigit, name))]
    if names and len(table.rows) > 2:
        own = table.options.line(columns={"machine": "HEADING", "time": "HEADING"})
        table.doubt(
            "data",
            f"{', '.join(map(quoted, names))}: read as machines that can do every operation. If "
            f"so, write {table.options.line(shape='alternatives')}. If not, write "
            f"{table.options.line(skip=names)} or {own}.",
        )


def read_flow(table: Table) -> list[Entry]:
    rows = _machine_rows(table)
    require_one_row_each(table)
    found = []
    for row, times in rows:
        job = table.cell(row, "job")
        steps = enumerate(times.items(), 1)
        found += [Entry(row, job, name, str(n), {name: time}) for n, (name, time) in steps]
        found += [] if times else [Entry(row, job, "", "", {})]
    return found


def _machine_rows(table: Table) -> list[tuple[Row, dict[str, tuple[str, int]]]]:
    """Each row that is no sum, with its cell and column for each machine that has a time."""
    machines: dict[str, int] = {}
    for column in table.others:
        heading = table.header.cells[column]
        if machines.setdefault(machine_and_unit(heading)[0], column) != column:
            raise twice(table, heading)
    if table.options.shape is None:
        _doubt_data(table, list(machines))
    table.rows = without_sums(table, table.others)
    doubt_sum_column(table, table.others)
    rows = []
    for row in table.rows:
        check_width(table, row, table.others[0])
        cells = ((name, row.text(column), column) for name, column in machines.items())
        rows.append((row, {m: (text, n) for m, text, n in cells if text.casefold() not in _CANNOT}))
        if any(text == "0" for text, _ in rows[-1][1].values()):
            note = 'a time of 0 counts as done at once. For "cannot", leave it empty.'
            table.doubt("zero", note, row.line)
    return rows


def check_width(table: Table, row: Row, first: int) -> None:
    """A cell without a heading is a machine without a name, or half of a decimal."""
    for column in range(first, len(row.cells)):
        if row.cells[column][:1].isdigit() and not table.header.text(column):
            raise InputError(
                f"{quoted(row.cells[column])} stands in a column without a heading. Give it "
                "one; or, if a comma has split a decimal, write it with a point.",
                line=row.line,
            )


def _doubt_data(table: Table, machines: list[str]) -> None:
    vague = WORDS["data"] | WORDS["measures"] | UNITS.keys()
    measures = [
        name for name in machines if len(name) > 1 and words(name) and set(words(name)) <= vague
    ]
    full = all(len(table.filled(column)) == len(table.rows) for column in table.others)
    if measures == machines and full and len(table.header.cells) > 3:
        line = table.options.line
        raise table.refusal(
            f"no column names a machine: {', '.join(map(quoted, machines))} look like other data. "
            f"Add a machine column. If they are machines, write {line(shape='alternatives')}."
        )
    if data := [name for name in machines if WORDS["data"].intersection(words(name))]:
        options = table.options
        table.doubt(
            "data",
            f"these columns are read as machines, but look like other data: "
            f"{', '.join(map(quoted, data))}. If they are, write {options.line(skip=data)}. "
            f"If they are machines, write {options.line(shape='alternatives')}.",
        )


def require_one_row_each(table: Table) -> None:
    """Columns on single operations have no place in such a table, and are left unread."""
    for key in table.columns.keys() & {"operation", "sequence", "after"}:
        table.unread.append(table.columns.pop(key))
    lines: dict[str, int] = {}
    for row in table.rows:
        job = table.cell(row, "job")
        if not job and any(map(row.text, table.others)):
            raise InputError("this row names no job. Fill in its job.", line=row.line)
        if job and lines.setdefault(job, row.line) != row.line:
            cause = f"job {quoted(job)} is also in row {lines[job]}."
            raise InputError(f"{cause} In this shape, give each job one row.", line=row.line)
