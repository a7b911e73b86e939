"""From a table's file to a scenario's jobs, and one line on how it was read."""

from __future__ import annotations

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from warnings import warn

from scenarios.job_table.columns import drop_delivery_dates
from scenarios.job_table.headings import UNITS, header_rank, is_per_lot
from scenarios.job_table.orders import apply_orders, settle_quantities
from scenarios.job_table.routings import Routing, gather, in_order, operations, side_by_side
from scenarios.job_table.shapes import DESCRIPTIONS, read_entries
from scenarios.job_table.sheets import Choice, choose_sheets
from scenarios.job_table.table import Table, TableSection
from scenarios.job_table.values import Values
from scenarios.job_table.warnings import doubt_routings, doubt_sheet
from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, quoted, shown
from shopweave_base.reading.yaml_text import LinedDict, located
from shopweave_base.sheets import SHORTER, read_sheets


@dataclass(frozen=True)
class JobTable:
    """`jobs` is what a scenario's key would hold, and its lines are the table's rows.

    `time_unit` is the scenario's, or else the one that the table states. With `whole_lots`, the
    times are those of a whole lot, whose pieces are left out.
    """

    jobs: LinedDict
    time_unit: str
    path: Path
    whole_lots: bool


def read_job_table(
    path: Path,
    time_unit: str = "",
    options: TableSection | None = None,
    known: Collection[str] = (),
    *,
    dated: bool = True,
    quiet: bool = False,
) -> JobTable:
    """`known` are the machines and stations that the scenario names. It is `dated` by a `start`.

    Unless `quiet`, how the table was read is logged, and the command line prints it.
    """
    options = options or TableSection()
    with located(str(path)):
        sheets = read_sheets(path, lambda cells: header_rank(cells, options))
        choice = choose_sheets(sheets, options)
        for table in () if dated else choice.tables:
            drop_delivery_dates(table)
        several = len(sheets) > 1
        routings, unit, said = _read_routings(choice, time_unit.strip(), known, several)
        said += settle_quantities(choice.tables, routings)
        jobs = _jobs(routings)
    for table in choice.tables:
        doubt_sheet(table)
        for line, note in table.doubts.values():
            warn(f"{path}:{line}: {_place(table) * several}{note}", InputWarning, stacklevel=2)
    read = [table.sheet.title for table in choice.tables]
    skipped = [
        name for table in choice.tables for name in table.headings(table.notes + table.unread)
    ]
    skipped += [
        f"sheet {sheet.title}" for sheet in sheets if sheet.rows and sheet.title not in read
    ]
    if options.hidden == "skip":
        skipped.append("whatever is hidden")
    said += [f"skipped: {', '.join(map(shown, dict.fromkeys(skipped)))}"] * bool(skipped)
    if not quiet:
        logging.getLogger("shopweave").info("%s: %s", path, "; ".join([_counts(jobs), *said]))
    return JobTable(jobs, unit, path, is_per_lot(choice.tables[0].heading("time")))


def _read_routings(
    choice: Choice, unit: str, known: Collection[str], several: bool
) -> tuple[dict[str, Routing], str, list[str]]:
    routings: dict[str, Routing] = {}
    met: dict[str, None] = {}
    for table in choice.routings:
        with _on_sheet(table, several):
            shape, entries = read_entries(table, choice.machines, known)
            values = Values(table, unit)
            own = gather(entries, values)
            if twice := [name for name in own if name in routings]:
                cause = f"job {quoted(twice[0])} is on an earlier sheet too. Rename or remove one."
                raise InputError(cause, line=own[twice[0]].line)
            if not any(routing.has_work for routing in own.values()):
                raise table.refusal(
                    "there are no operations below this header. Add a row for each."
                )
        doubt_routings(values, own)
        routings |= own
        unit, met = values.unit, met | values.met
    titles = list({shown(t.sheet.title): None for t in choice.tables if t is not choice.orders})
    source = f"sheet{'s' * (len(titles) > 1)} {' and '.join(titles)}, " if titles[0] else ""
    said = [source + DESCRIPTIONS[shape]]
    if any(side_by_side(list(routing.steps.values())) for routing in routings.values()):
        said.append("operations with one number side by side")
    if choice.orders:
        with _on_sheet(choice.orders, several):
            routings = apply_orders(Values(choice.orders, unit), routings)
        said.append(f"orders from sheet {shown(choice.orders.sheet.title)}")
    said += [
        f"{shown(heading)} as {key}"
        for key in ("setup", "wait", "weight")
        if (heading := table.heading(key)) and key not in heading.casefold()
    ]
    others = [each for each in met if each != UNITS.get(unit.casefold())]
    times = f"times in {shown(unit)}" if unit else "times without a unit"
    said.append(times + f", converted from {' and '.join(others)}" * bool(others))
    return routings, unit, said


def _jobs(routings: dict[str, Routing]) -> LinedDict:
    jobs, total = LinedDict(), 0
    for name, routing in routings.items():
        total += len(routing.steps)
        limits.require_at_most(total, limits.OPERATIONS, "operations", SHORTER)
        if routing.steps:
            routing.values["operations"] = operations(name, in_order(routing))
        if routing.has_work:
            jobs[name] = routing.values
            jobs.lines[name] = routing.values.lines["operations"] = routing.line
    return jobs


def _counts(jobs: LinedDict) -> str:
    """With every copy, as the plan will have them."""
    copies = [(job.get("quantity", 1), job.get("operations", ())) for job in jobs.values()]
    counts = {
        "job": sum(count for count, _ in copies),
        "operation": sum(count * len(steps) for count, steps in copies),
        "machine": len(
            {name for _, steps in copies for step in steps for name in step["machines"]}
        ),
    }
    return ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())


def _place(table: Table) -> str:
    return f"sheet {quoted(table.sheet.title)}: "


@contextmanager
def _on_sheet(table: Table, several: bool) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_place(table) * several + error.message, line=error.line) from None
