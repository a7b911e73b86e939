"""CSV tables that a spreadsheet opens rightly, and in which a name is never a formula."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from pathlib import Path

from shopweave_base.atomic import write_atomically
from sim import analysis
from sim.result.model import Result

# Spreadsheets take the full-width forms for the plain ones.
FORMULA_STARTS = tuple("=+-@＝＋－＠")

OPERATION_COLUMNS = ("job", "operation", "machine", "start", "end", "setup_start", "setup_end")
TRANSPORT_COLUMNS = ("job", "after", "before", "vehicle", "from", "to", "pickup", "dropoff")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """None is an empty cell. The byte-order mark is what tells Excel that this is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in (header, *rows))
    write_atomically(path, "\ufeff" + text.getvalue())


def write_run_tables(result: Result, folder: Path) -> None:
    """Write the same five tables for every shop, so that a script can count on them."""
    operations = [
        (run.job, run.operation, run.machine, run.start, run.end, *(run.setup or (None, None)))
        for run in sorted(result.operations, key=lambda run: run.start)
    ]
    transports = sorted(result.transports, key=lambda trip: trip.pickup)
    write_csv(folder / "operations.csv", OPERATION_COLUMNS, operations)
    write_csv(folder / "transports.csv", TRANSPORT_COLUMNS, map(astuple, transports))
    for noun, kind, rows in (
        ("job", analysis.JobEnd, analysis.job_ends(result)),
        ("machine", analysis.MachineUse, analysis.machine_use(result)),
        ("vehicle", analysis.VehicleUse, analysis.vehicle_use(result)),
    ):
        header = [noun, *(field.name for field in fields(kind)[1:])]
        write_csv(folder / f"{noun}s.csv", header, map(astuple, rows))


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS):
        return "'" + value
    return value
