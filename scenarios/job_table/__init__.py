"""Jobs from a CSV or XLSX file: a row for each machine of an operation, or a column for each."""

from __future__ import annotations

import warnings
from pathlib import Path

from layouts.errors import InputError, InputWarning, quoted
from layouts.reading.lines import LinedDict, located
from layouts.text import read_bytes, read_text
from scenarios.job_table.cells import Sheet
from scenarios.job_table.delimited import read_delimited
from scenarios.job_table.header import Header, find_header
from scenarios.job_table.precedence import in_order, operations
from scenarios.job_table.routings import gather

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_job_table(path: Path, time_unit: str = "") -> LinedDict:
    """What a scenario's `jobs` would hold. Its lines are the table's rows."""
    jobs = LinedDict()
    with located(str(path)):
        sheet = _read_sheet(path)
        header, rows = find_header(sheet.rows)
        notes = _header_notes(header, time_unit)
        for name, routing in gather(sheet, header, rows).items():
            if not (listed := list(routing.steps.values())):
                note = f"{quoted(name)} has no operations, so it is left out."
                notes.setdefault("empty", (routing.line, note))
                continue
            if (steps := in_order(listed)) != listed:
                note = f"the operations of {quoted(name)} follow their numbers, not their rows."
                notes.setdefault("order", (routing.line, note))
            job = routing.values
            job["operations"], job.lines["operations"] = operations(name, steps), routing.line
            jobs[name], jobs.lines[name] = job, routing.line
        if not jobs:
            cause = "there are no operations below this header. Add a row for each."
            raise InputError(cause, line=header.row.line)
    for line, note in notes.values():
        warnings.warn(f"{path}:{line}: {note}", InputWarning, stacklevel=2)
    return jobs


def _read_sheet(path: Path) -> Sheet:
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        cause = "this is an old Excel file, or one with a password."
        raise InputError(f"{cause} Save it as .xlsx without a password, or as CSV.")
    if data.startswith(_ZIP):
        from scenarios.job_table.workbook import read_workbook

        return read_workbook(data, str(path))
    return read_delimited(read_text(path))


def _header_notes(header: Header, time_unit: str) -> dict[str, tuple[int, str]]:
    """At most one note of each kind, with its row."""
    notes = {}
    if header.ignored:
        notes["ignored"] = f"these columns are not read: {', '.join(map(quoted, header.ignored))}."
    units = header.units()
    for heading, unit in units.items():
        # The units s, min and h differ in their first letter, however they are spelled.
        expected = time_unit.strip() or next(iter(units.values()))
        if unit[0] != expected[0].casefold():
            notes["unit"] = (
                f"the column {quoted(heading)} is not converted: its numbers count as "
                f"{quoted(expected)}. Give all times in the scenario's time_unit."
            )
    return {kind: (header.row.line, note) for kind, note in notes.items()}
