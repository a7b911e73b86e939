"""Dispatch lists: what each machine and each vehicle does, in order."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any

from shopweave.reports.page import render
from shopweave.tables import Records
from shopweave.wording import Table, count, listing
from shopweave_base.atomic import write_atomically
from shopweave_base.times import SECONDS
from sim import analysis
from sim.result.model import AbandonedRun, Result
from visualizer.names import reading_order
from visualizer.times import TimeFormat

DISPATCH = "dispatch.html"
MOMENTS = ("Set up", "Start", "End", "Pick up", "Drop", "Due")
MACHINE_COLUMNS = ("No.", "Set up", "Start", "End", "Job", "Operation", "From", "Next", "Due")
VEHICLE_COLUMNS = ("No.", "Pick up", "From", "Job", "For operation", "To", "Drop")
CHARGING = "(charge)"


def machine_lists(result: Result) -> dict[str, Records]:
    """`From` is where an operation's parts come from, and `Next` where its own goes."""
    jobs = {job.name: job for job in result.scenario.jobs}
    sources, targets = _neighbours(result)
    names = reading_order([machine.name for machine in result.scenario.machines])
    lists = {name: Records(MACHINE_COLUMNS, []) for name in names}
    for run in sorted((*result.abandoned, *result.operations), key=lambda r: (r.start, r.end)):
        rows, step = lists[run.machine].rows, (run.job, run.operation)
        if isinstance(run, AbandonedRun):
            step = (run.job, f"{run.operation} (given up)")
        times = (run.setup[0] if run.setup else None, run.start, run.end)
        places = (listing(list(dict.fromkeys(ends[step]))) or None for ends in (sources, targets))
        rows.append((len(rows) + 1, *times, *step, *places, jobs[run.job].due))
    return lists


def vehicle_lists(result: Result) -> dict[str, Records]:
    """A charge is a row too, with its start under `Pick up` and its end under `Drop`."""
    stations = analysis.trip_stations(result)
    tasks: dict[str, list[tuple[Any, ...]]] = {name: [] for name in result.scenario.vehicles}
    for trip in result.transports:
        source, target = stations[trip]
        tasks[trip.vehicle].append(
            (trip.pickup, source, trip.job, trip.before, target, trip.dropoff)
        )
    for vehicle in result.vehicles:
        for charge in vehicle.charges or ():
            tasks[vehicle.name].append(
                (charge.start, charge.node, CHARGING, None, None, charge.end)
            )
    ordered = {
        name: sorted(own, key=lambda task: (task[0], task[-1])) for name, own in tasks.items()
    }
    return {
        name: Records(VEHICLE_COLUMNS, [(number, *task) for number, task in enumerate(own, 1)])
        for name, own in ordered.items()
    }


def write_dispatch_pages(result: Result, folder: Path) -> None:
    """One file, which prints each list on pages of its own."""
    times = TimeFormat.of(result.scenario, result.makespan)
    lists = [
        _in_words(name, records, noun, times)
        for noun, group in (("operation", machine_lists), ("transport", vehicle_lists))
        for name, records in group(result).items()
    ]
    begins = times.start and f"{times.start:%a} {times.start.day} {times.start:%b %Y, %H:%M}"
    page = render(DISPATCH, result.scenario, lists=lists, begins=begins, run=result.recovery)
    write_atomically(folder / DISPATCH, page)


def _neighbours(result: Result) -> list[dict[tuple[str, str | None], list[str]]]:
    """The stations before and after each operation."""
    machines = {(run.job, run.operation): run.machine for run in result.operations}
    sources: dict[tuple[str, str | None], list[str]] = defaultdict(list)
    targets: dict[tuple[str, str | None], list[str]] = defaultdict(list)
    for job in result.scenario.jobs:
        for step in job.operations:
            for earlier in step.after if (job.name, step.name) in machines else ():
                sources[job.name, step.name].append(machines[job.name, earlier])
                targets[job.name, earlier].append(machines[job.name, step.name])
    for trip, (source, target) in analysis.trip_stations(result).items():
        if trip.after is None:
            sources[trip.job, trip.before].append(source)
        if trip.before is None:
            targets[trip.job, trip.after].append(target)
    return [sources, targets]


def _in_words(name: str, records: Records, noun: str, times: TimeFormat) -> Table:
    """Without the columns that are empty throughout."""
    columns = {
        title: cells
        for title, cells in zip(records.header, zip(*records.rows, strict=True), strict=False)
        if any(cell is not None for cell in cells)
    }
    # Trips take seconds, where a machine's list is easier to read without them.
    seconds = (
        noun == "transport"
        and times.in_hours
        and any(round(t * SECONDS[times.unit]) % 60 for t in columns.get("Pick up", ()))
    )

    def words(title: str, cell: Any) -> str:
        if cell is None:
            return ""
        return times.moment(cell, bare=True, seconds=seconds) if title in MOMENTS else str(cell)

    header = tuple(times.heading(title) if title in MOMENTS else title for title in columns)
    texts = ([words(title, cell) for cell in cells] for title, cells in columns.items())
    charges = sum(row[3] == CHARGING and row[5] is None for row in records.rows)
    note = count(len(records.rows) - charges, noun) + f", {count(charges, 'charge')}" * bool(
        charges
    )
    return Table(name, note, header, list(zip(*texts, strict=True)))
