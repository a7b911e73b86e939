"""A row for each operation, and a column for each machine that could do it."""

from __future__ import annotations

from scenarios.job_table.shapes.machine_columns import machine_rows
from scenarios.job_table.table import Entry, Table
from shopweave_base.errors import quoted
from shopweave_base.sheets.cells import is_number


def entries(table: Table) -> list[Entry]:
    found = []
    for row, times in machine_rows(table):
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
