"""Jobs from a CSV or XLSX file: a row for each machine of an operation, or a column for each."""

from __future__ import annotations

from pathlib import Path
from warnings import warn

from scenarios.job_table.cells import Sheet
from scenarios.job_table.delimited import read_delimited
from scenarios.job_table.header import find_header
from scenarios.job_table.precedence import in_order, operations
from scenarios.job_table.routings import gather
from scenarios.job_table.warnings import find_warnings
from shopweave_base.errors import InputError, InputWarning
from shopweave_base.reading.lines import LinedDict, located
from shopweave_base.text import read_bytes, read_text

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_job_table(path: Path, time_unit: str = "") -> LinedDict:
    """What a scenario's `jobs` would hold. Its lines are the table's rows."""
    jobs = LinedDict()
    with located(str(path)):
        sheet = _read_sheet(path)
        header, rows = find_header(sheet.rows)
        routings = gather(sheet, header, rows)
        for name, routing in routings.items():
            if routing.steps:
                job = routing.values
                job["operations"] = operations(name, in_order(routing))
                jobs[name] = job
                jobs.lines[name] = job.lines["operations"] = routing.line
        if not jobs:
            cause = "there are no operations below this header. Add a row for each."
            raise InputError(cause, line=header.row.line)
    for line, note in find_warnings(header, routings, time_unit):
        warn(f"{path}:{line}: {note}", InputWarning, stacklevel=2)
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
