"""What is valid in a table, but may not be what its author meant."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from scenarios.job_table.headings import UNITS, is_sum, words
from scenarios.job_table.routings import Routing, in_order, side_by_side
from scenarios.job_table.table import Table
from scenarios.job_table.values import Values
from shopweave_base.errors import quoted

RowWarning = tuple[int, str]  # With its row.

_UNIT_NAMES = {word for word in UNITS if len(word) > 1}


def doubt_routings(values: Values, routings: Mapping[str, Routing]) -> None:
    """The first of each kind."""
    kinds = {
        "title": _units_in_titles(values),
        "empty": _empty_jobs(routings),
        "reordered": _reordered_jobs(routings),
        "parallel": _all_side_by_side(values.table, routings),
        "alike": _lookalikes(routings),
        "range": _machine_ranges(routings),
    }
    for kind, found in kinds.items():
        for line, note in islice(found, 1):
            values.table.doubt(kind, note, line)


def doubt_sheet(table: Table) -> None:
    options, sheet = table.options, table.sheet
    if names := [name for name in table.headings(table.unread) if not is_sum(name)]:
        table.doubt(
            "unread",
            f"these columns are not read: {', '.join(map(quoted, names))}. If that is right, write "
            f"{options.line(skip=names)}; if not, name them under `columns` there.",
        )
    rows = [row.line for row in table.rows if row.line in sheet.hidden_rows]
    columns = sheet.hidden_columns.intersection([*table.columns.values(), *table.others])
    if options.hidden is None and (rows or columns):
        what = [f"{len(rows):,} of the rows"] * bool(rows) + list(
            map(quoted, table.headings(list(columns)))
        )
        table.doubt(
            "hidden",
            f"hidden or filtered out, but read all the same: {', '.join(what)}. Write "
            f"{options.line(hidden='skip')} or {options.line(hidden='read')}.",
            min(rows, default=None),
        )


def _units_in_titles(values: Values) -> Iterator[RowWarning]:
    table, unit = values.table, UNITS.get(values.unit.casefold())
    for line, title in table.titles():
        said = {UNITS[word] for word in words(title) if word in UNITS} - {"d", unit}
        marked = re.search(r"[(\[:]|\b(in|en)\b", title) or title.strip().casefold() in _UNIT_NAMES
        if unit and said and marked and not values.met:
            note = f"{quoted(title.strip())} names another unit, but the times count as {unit}."
            yield line, f"{note} To convert them, put the unit in their headings, as in Time (h)."


def _empty_jobs(routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    if empty := [name for name, routing in routings.items() if not routing.has_work]:
        more = f", as are {len(empty) - 1:,} more" * (len(empty) > 1)
        note = f"{quoted(empty[0])} has no operations, so it is left out{more}."
        yield routings[empty[0]].line, note


def _reordered_jobs(routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    for name, routing in routings.items():
        if in_order(routing) != list(routing.steps.values()):
            note = f"the operations of {quoted(name)} follow their numbers, not their rows."
            yield routing.line, note


def _all_side_by_side(table: Table, routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    """Then the column is likely to number the jobs."""
    jobs = [list(routing.steps.values()) for routing in routings.values()]
    if any(map(side_by_side, jobs)) and all(len({s.sequence for s in job}) < 2 for job in jobs):
        skip = table.options.line(skip=[table.heading("sequence")])
        note = "all operations of a job have one sequence number, so they run side by side."
        yield table.header.line, f"{note} If they follow their rows, write {skip}."


def _lookalikes(routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    """A slip in a name that is typed on several rows would make two things of one."""
    yield from _alike("jobs", ((name, routing.line) for name, routing in routings.items()))
    machines: dict[str, int] = {}
    for routing in routings.values():
        yield from _alike("operations", ((s.name, s.line) for s in routing.steps.values()))
        for step in routing.steps.values():
            machines |= step.machines.lines
    yield from _alike("machines", machines.items())


def _machine_ranges(routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    """A name such as "M1-M3" or "Saw 1 - Saw 2", whose ends differ only in their numbers."""
    for step in (step for routing in routings.values() for step in routing.steps.values()):
        for name, line in step.machines.lines.items():
            if re.fullmatch(r"(\D+)\d+ ?[-\N{EN DASH}] ?\1\d+", name):
                way_out = "If it stands for several, list each, with / between them."
                yield line, f"{quoted(name)} is read as one machine. {way_out}"


def _alike(kind: str, names: Iterable[tuple[str, int]]) -> Iterator[RowWarning]:
    spellings: dict[str, str] = {}
    for name, line in names:
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        if (first := spellings.setdefault(plain, name)) != name:
            cause = f"{quoted(first)} and {quoted(name)} count as two {kind}."
            yield line, f"{cause} If they are one, spell them alike."
