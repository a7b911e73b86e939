"""What is valid in a table, but may not be what its author meant."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator, Mapping

from scenarios.job_table.header import Header
from scenarios.job_table.precedence import in_order
from scenarios.job_table.routings import Routing
from shopweave_base.errors import quoted

RowWarning = tuple[int, str]  # With its row.


def find_warnings(
    header: Header, routings: Mapping[str, Routing], time_unit: str
) -> list[RowWarning]:
    """The first of each kind."""
    kinds = (
        _ignored_columns(header),
        _other_units(header, time_unit),
        _empty_jobs(routings),
        _reordered_jobs(routings),
        _zeros(header, routings),
        _lookalikes(routings),
    )
    return [warning for kind in kinds if (warning := next(kind, None))]


def _ignored_columns(header: Header) -> Iterator[RowWarning]:
    if names := ", ".join(map(quoted, header.ignored)):
        yield header.row.line, f"these columns are not read: {names}."


def _other_units(header: Header, time_unit: str) -> Iterator[RowWarning]:
    units = header.units()
    for heading, unit in units.items():
        expected = time_unit.strip() or next(iter(units.values()))
        # The units s, min and h differ in their first letter, however they are spelled.
        if unit[0] != expected[0].casefold():
            cause = f"the column {quoted(heading)} is not converted"
            way_out = "Give all times in the scenario's time_unit."
            yield header.row.line, f"{cause}: its numbers count as {quoted(expected)}. {way_out}"


def _empty_jobs(routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    if empty := [name for name, routing in routings.items() if not routing.steps]:
        more = f", as are {len(empty) - 1:,} more" * (len(empty) > 1)
        note = f"{quoted(empty[0])} has no operations, so it is left out{more}."
        yield routings[empty[0]].line, note


def _reordered_jobs(routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    for name, routing in routings.items():
        if in_order(routing) != list(routing.steps.values()):
            note = f"the operations of {quoted(name)} follow their numbers, not their rows."
            yield routing.line, note


def _zeros(header: Header, routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    for step in (step for routing in routings.values() for step in routing.steps.values()):
        if header.machines and 0 in step.machines.values():
            yield step.line, 'a time of 0 counts as done at once. For "cannot", leave it empty.'


def _lookalikes(routings: Mapping[str, Routing]) -> Iterator[RowWarning]:
    """A slip in a name that is typed on several rows would make two things of one."""
    yield from _alike("jobs", ((name, routing.line) for name, routing in routings.items()))
    machines: dict[str, int] = {}
    for routing in routings.values():
        yield from _alike("operations", ((s.name, s.line) for s in routing.steps.values()))
        for step in routing.steps.values():
            machines |= step.machines.lines
    yield from _alike("machines", machines.items())


def _alike(kind: str, names: Iterable[tuple[str, int]]) -> Iterator[RowWarning]:
    spellings: dict[str, str] = {}
    for name, line in names:
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        if (first := spellings.setdefault(plain, name)) != name:
            cause = f"{quoted(first)} and {quoted(name)} count as two {kind}."
            yield line, f"{cause} If they are one, spell them alike."
