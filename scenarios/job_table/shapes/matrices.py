"""Two tables with a row for each job: one has each step's time, and the other its machine."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from scenarios.job_table.headings import SHEETS, machine_and_unit, words
from scenarios.job_table.shapes.machine_cells import MachineLists
from scenarios.job_table.shapes.machine_columns import check_width, require_one_row_each
from scenarios.job_table.sums import without_sums
from scenarios.job_table.table import Entry, Table
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets import is_number

_MACHINE = re.compile(r"(?:m|machine|maschine)[ ._-]*(\d+)", re.IGNORECASE)


def find_matrices(tables: list[Table]) -> tuple[Table, Table] | None:
    """The tables of times and of machines, if two are alike and one of them holds machines."""
    grids = [t for t in map(_with_jobs, tables) if "job" in t.columns and _is_grid(t)]
    for first in grids:
        alike = [t for t in grids if len(t.others) == len(first.others) and _jobs(t) & _jobs(first)]
        if len(alike) < 2 or first is not alike[0]:
            continue
        options, machines = first.options, max(alike, key=_holds_machines)
        times = [table for table in alike if table is not machines]
        said = options.shape or _holds_machines(machines)[1] > 0
        if not said and not all(re.search(r"\d", h) for h in machines.headings(machines.others)):
            continue  # Columns of other data on the same jobs, such as their colours.
        if _holds_machines(machines) > max((False, 0, False), *map(_holds_machines, times)):
            if len(times) > 1 and not options.sheet:
                lines = " or ".join(options.line(sheet=table.sheet.title) for table in times)
                raise InputError(f"several sheets may hold the times. Write {lines}.")
            return times[0], machines
        if options.shape == "matrices":
            return first, alike[1]
        if first.sheet.title == alike[1].sheet.title:
            raise first.refusal(
                'two tables have the same jobs. Write "Times" above one and "Machines" above the '
                f"other, or {options.line(shape='matrices')} if the first has the times."
            )
        steps = first.headings(first.others)
        settled = options.sheet or first.sheet.title.strip().casefold() == "jobs"
        if not settled and steps == alike[1].headings(alike[1].others):
            raise _which_has_times(alike)
    return None


def _which_has_times(tables: list[Table]) -> InputError:
    line, titles = tables[0].options.line, [table.sheet.title for table in tables]
    lines = " or ".join(line(shape="matrices", sheet=title) for title in titles)
    cause = "several sheets may hold times and machines. Name the one with the times:"
    return InputError(f"{cause} {lines}. To read one alone: {line(sheet=titles[0])}.")


def _with_jobs(table: Table) -> Table:
    """The corner of a matrix often says what the cells hold, such as "Time", and not "Job"."""
    corner, heading = next(((n, c) for n, c in enumerate(table.header.cells) if c), (0, ""))
    if "job" in table.columns or re.search(r"\d", heading):
        return table
    others, notes, unread = (
        [n for n in columns if n != corner] for columns in (table.others, table.notes, table.unread)
    )
    columns = {key: n for key, n in table.columns.items() if n != corner} | {"job": corner}
    return replace(table, columns=columns, others=others, notes=notes, unread=unread)


def _is_grid(table: Table) -> bool:
    listed = table.columns.keys() & {"operation", "sequence", "machine", "time"}
    return len(table.others) > 1 and not listed


def _jobs(table: Table) -> set[str]:
    return set(table.filled(table.columns["job"]))


def _holds_machines(table: Table) -> tuple[bool, int, bool]:
    """The signs of it, surest first: names, the title, and each number once in every row."""
    rows = [[cell for n in table.others if (cell := row.text(n))] for row in table.rows]
    cells = [cell for n in table.others for cell in table.filled(n)]
    titles = [set(words(text)) for _, text in table.titles()]
    says = [-1 if title & SHEETS["times"] else bool(title & SHEETS["machines"]) for title in titles]
    size = len(table.others)
    counts = [{str(n) for n in range(first, first + size)} for first in (0, 1)]
    return (
        sum(cell[0].isalpha() for cell in cells) > len(cells) / 2,
        next(filter(None, says), 0),
        any(all(set(row) == count for row in rows) for count in counts),
    )


def read_matrices(times: Table, machines: Table | None, known: Collection[str]) -> list[Entry]:
    if machines is None:
        raise times.refusal(
            "no other sheet has these jobs, and as many columns for their machines."
        )
    for table in (times, machines):
        table.rows = without_sums(table, table.others)
        require_one_row_each(table)
    routes = {machines.cell(row, "job"): row for row in machines.rows}
    if odd := sorted(_jobs(times) ^ _jobs(machines)):
        sheets = f"{quoted(times.sheet.title)} and {quoted(machines.sheet.title)}"
        raise times.refusal(f"job {quoted(odd[0])} is on only one of the sheets {sheets}. Add it.")
    cells = [cell for n in machines.others for cell in machines.filled(n)]
    lists, own_columns = (
        MachineLists(times, cells, known),
        _columns_by_machine(times, machines, cells),
    )
    found = []
    for row in (row for row in times.rows if times.cell(row, "job")):
        check_width(times, row, times.others[0])
        job = times.cell(row, "job")
        found.append(Entry(row, job, "", "", {}))
        for number, (column, step) in enumerate(zip(times.others, machines.others, strict=True), 1):
            machine = routes[job].text(step)
            if own_columns and machine not in own_columns:
                continue
            if step_times := lists.step(row, machine, own_columns.get(machine, column)):
                found.append(Entry(row, job, f"O{number}", "", step_times))
    return found


def _columns_by_machine(times: Table, machines: Table, cells: list[str]) -> dict[str, int]:
    """Each machine's column of times, where those are headed by machines and not by steps."""
    names = {machine_and_unit(times.header.text(n))[0]: n for n in times.others}
    numbers = {
        str(int(found[1])): n for name, n in names.items() if (found := _MACHINE.fullmatch(name))
    }
    named = set(cells) <= names.keys() and not all(map(is_number, names))
    alike = list(names) == machines.headings(machines.others)
    if not (named or numbers) or (times.options.shape and (alike or not named)):
        return {}
    by_step = (
        "If the columns of times are each job's steps in order, "
        f"write {times.options.line(shape='matrices')}."
    )
    if alike:
        cause = "both tables are headed by machines, which leaves open what their cells mean."
        raise times.refusal(f"{cause} {by_step}")
    if not named:  # Taillard's times go by step, yet are often headed M1, M2 and so on.
        note = "each time is read from its machine's column. To say so, spell the machines alike"
        times.doubt("by machine", f"{note} in both tables. {by_step}")
    from_zero = {str(place): column for place, column in enumerate(times.others)}
    for columns in (names, numbers, from_zero if "0" in cells else {}):
        if set(cells) <= columns.keys():
            return {cell: columns[cell] for cell in cells}
    raise times.refusal(f"the other table names machines that head no column here. {by_step}")
