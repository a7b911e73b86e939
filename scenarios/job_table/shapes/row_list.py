"""A row for each machine that can do an operation, as ERP systems list routings."""

from __future__ import annotations

from collections.abc import Collection

from scenarios.job_table.shapes.machine_columns import check_width
from scenarios.job_table.shapes.machine_lists import MachineLists
from scenarios.job_table.sums import without_sums
from scenarios.job_table.table import Entry, Table
from scenarios.job_table.vocabulary import WORDS, meaning, words
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets.cells import DASHES, is_number


def entries(table: Table, known: Collection[str]) -> list[Entry]:
    table.unread += table.others
    table.others = []
    time = table.columns.get("time")
    table.rows = without_sums(table, [] if time is None else [time])
    _doubt_parts(table)
    _doubt_descriptions(table)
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


def _doubt_descriptions(table: Table) -> None:
    """Rows with one number are alternatives, but two descriptions suggest two operations."""
    keys = [key for key in ("operation", "sequence") if key in table.columns]
    for column in table.notes if len(keys) == 1 else ():
        heading, line = table.header.text(column), table.options.line
        if WORDS["description"].isdisjoint(words(heading)) or table.options.skips(heading):
            continue
        texts: dict[tuple[str, str], str] = {}
        for row in table.rows:
            job, number = (row.text(table.columns[key]) for key in ("job", *keys))
            text = row.text(column)
            if is_number(number) and job and text and texts.setdefault((job, number), text) != text:
                both = line(columns={"sequence": table.heading(keys[0]), "operation": heading})
                note = (
                    f"{quoted(texts[job, number])} and {quoted(text)} have one number, and are "
                    f"read as alternatives. If so, write {line(skip=[heading])}. If both are done, "
                    f"write {both}."
                )
                table.doubt("descriptions", note, row.line)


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
