"""A row for each job, which visits the machines' columns from left to right."""

from __future__ import annotations

from scenarios.job_table.shapes.machine_columns import machine_rows, require_one_row_each
from scenarios.job_table.table import Entry, Table


def entries(table: Table) -> list[Entry]:
    rows = machine_rows(table)
    require_one_row_each(table)
    found = []
    for row, times in rows:
        job = table.cell(row, "job")
        steps = enumerate(times.items(), 1)
        found += [Entry(row, job, name, str(n), {name: time}) for n, (name, time) in steps]
        found += [] if times else [Entry(row, job, "", "", {})]
    return found
