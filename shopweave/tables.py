"""A run's tables, and CSV that a spreadsheet opens rightly and in which no name is a formula."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any, NamedTuple

from shopweave_base.atomic import write_atomically
from sim import analysis
from sim.result.model import OperationRun, Result
from visualizer.times import TimeFormat

# Spreadsheets take the full-width forms for the plain ones.
FORMULA_STARTS = tuple("=+-@＝＋－＠")
# The columns that hold a point in time.
MOMENTS = {
    *("start", "end", "setup_start", "setup_end", "pickup", "dropoff"),
    *("release", "completion", "due", "time"),
}


class Records(NamedTuple):
    """Names, and numbers in the scenario's unit. None is an empty cell."""

    header: tuple[str, ...]
    rows: list[tuple[Any, ...]]


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """None is an empty cell. The byte-order mark is what tells Excel that this is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in (header, *rows))
    write_atomically(path, "\ufeff" + text.getvalue())


def write_run_tables(result: Result, folder: Path) -> None:
    for name, table in run_tables(result).items():
        write_csv(folder / f"{name}.csv", *table)


def run_tables(result: Result) -> dict[str, Records]:
    """The same tables for every shop, so that scripts can count on them; lost work and charges."""
    tables = {
        "operations": _operations(result.operations),
        "transports": _transports(result),
        "jobs": _jobs(result),
        "machines": _machines(result),
        "vehicles": _vehicles(result),
        "work_in_progress": Records(("time", "jobs"), [*analysis.work_in_progress(result).steps]),
    }
    if result.abandoned:
        tables["lost_work"] = _operations(result.abandoned)
    if result.scenario.has_batteries:
        tables["charges"] = _charges(result)
    times = TimeFormat.of(result.scenario, result.makespan)
    return {name: _dated(table, times) if times.start else table for name, table in tables.items()}


def _operations(runs: Sequence[OperationRun]) -> Records:
    rows = [
        (run.job, run.operation, run.machine, run.start, run.end, *(run.setup or (None, None)))
        for run in sorted(runs, key=lambda run: run.start)
    ]
    header = ("job", "operation", "machine", "start", "end", "setup_start", "setup_end")
    return Records(header, list(rows))


def _transports(result: Result) -> Records:
    stations = analysis.trip_stations(result)
    header = ("job", "after", "before", "vehicle", "from", "to", "pickup", "dropoff")
    rows = [
        (t.job, t.after, t.before, t.vehicle, t.source, t.target, t.pickup, t.dropoff, *stations[t])
        for t in sorted(result.transports, key=lambda trip: trip.pickup)
    ]
    return Records((*header, "from_station", "to_station"), list(rows))


def _jobs(result: Result) -> Records:
    header = (*_header("job", analysis.JobEnd), "lead_time", "work", "transport", "waiting")
    pairs = zip(analysis.job_ends(result), analysis.lead_times(result), strict=True)
    return Records(header, [(*astuple(end), *astuple(lead)[1:]) for end, lead in pairs])


def _machines(result: Result) -> Records:
    header = (*_header("machine", analysis.MachineUse), "queue_mean", "queue_peak", "places")
    pairs = zip(analysis.machine_use(result), analysis.queues(result), strict=True)
    return Records(
        header, [(*astuple(use), q.waiting.mean, q.waiting.peak, q.places) for use, q in pairs]
    )


def _vehicles(result: Result) -> Records:
    logs, types = analysis.battery_logs(result), {v.name: v.type for v in result.vehicles}
    header, rows = (*_header("vehicle", analysis.VehicleUse), "type", "energy", "lowest_level"), []
    for use in analysis.vehicle_use(result):
        log = logs.get(use.name)
        battery = (log.drawn, log.lowest) if log else (None, None)
        rows.append((*astuple(use), types[use.name], *battery))
    kept = len(header) if logs or any(types.values()) else header.index("charging")
    return Records(header[:kept], [row[:kept] for row in rows])


def _charges(result: Result) -> Records:
    logs = analysis.battery_logs(result)
    rows = [
        (
            v.name,
            c.node,
            c.start,
            c.end,
            *(round(logs[v.name].level(t), 9) for t in (c.start, c.end)),
        )
        for v in result.vehicles
        for c in v.charges or ()
    ]
    header = ("vehicle", "node", "start", "end", "level_before", "level_after")
    return Records(header, sorted(rows, key=lambda row: row[2]))


def _header(noun: str, kind: type[Any]) -> tuple[str, ...]:
    return (noun, *(field.name for field in fields(kind)[1:]))


def _dated(table: Records, times: TimeFormat) -> Records:
    """Each point in time once more, as a date, after the other columns."""
    columns = [index for index, name in enumerate(table.header) if name in MOMENTS]
    header = (*table.header, *(f"{table.header[index]}_at" for index in columns))
    rows = [
        (*row, *(None if row[index] is None else times.date(row[index]) for index in columns))
        for row in table.rows
    ]
    return Records(header, rows)


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS):
        return "'" + value
    return value
