"""A row for each machine that can do an operation, as ERP systems list routings."""

from __future__ import annotations

from collections.abc import Collection

from scenarios.job_table.shapes.machine_columns import check_width
from scenarios.job_table.shapes.machine_lists import MachineLists
from scenarios.job_table.sums import without_sums
from scenarios.job_table.table import Entry, Table
from scenarios.job_table.vocabulary import meaning
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets.cells import DASHES


def entries(table: Table, known: Collection[str]) -> list[Entry]:
    table.unread += table.others
    table.others = []
    time = table.columns.get("time")
    table.rows = without_sums(table, [] if time is None else [time])
    _doubt_parts(table)
    lists = MachineLists(table, table.filled(table.columns.get("machine")), known)
    found = []
    for row in table.rows:
        check_width(table, row, len(table.header.cells))
        keys = ("job", "operation", "sequence", "machine")
        job, operation, sequence, machine = (table.cell(row, key) for key in keys)
        times = {}
        if time is not None and {operation, sequence, machine, row.text(time)} - DASHES - {""}:
            if not machine or not row.text(time):
                cause = f"the {'time' if machine else 'machine'} is empty."
                raise InputError(f"{cause} Fill it in, or remove the row.", line=row.line)
            if row.text(time) not in DASHES:
                times = lists.times(row, machine, time)
        else:
            operation = sequence = ""
        found.append(Entry(row, job, operation, sequence, times))
    return found


def _doubt_parts(table: Table) -> None:
    """An order with several parts is several jobs, whose operations must not be mixed."""
    job = table.columns["job"]
    for column in table.unread:
        heading = table.header.text(column)
        if (found := meaning(heading)) and found.name == "job":
            parts: dict[str, str] = {}
            for row in table.rows:
                name, part = row.text(job), row.text(column)
                if name and part and parts.setdefault(name, part) != part:
                    note = f"{quoted(name)} is one job, but has more than one {quoted(heading)}."
                    way_out = table.options.line(columns={"job": heading})
                    table.doubt("parts", f"{note} For a job of each, write {way_out}.", row.line)
