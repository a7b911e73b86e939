"""Two sheets with a row for each job: one has each step's time, and the other its machine."""

from __future__ import annotations

import re
from collections.abc import Collection

from scenarios.job_table.shapes.machine_columns import check_width, require_one_row_each
from scenarios.job_table.shapes.machine_lists import MachineLists
from scenarios.job_table.sums import without_sums
from scenarios.job_table.table import Entry, Table
from scenarios.job_table.vocabulary import SHEETS, machine_and_unit, words
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets.cells import is_number

_MACHINE = re.compile(r"(?:m|machine|maschine)[ ._-]*(\d+)", re.IGNORECASE)


def find_matrices(tables: list[Table]) -> tuple[Table, Table] | None:
    """The sheets of times and of machines, if two are alike and one of them holds machines."""
    grids = [t for t in tables if "job" in t.columns and len(t.others) > 1 and _is_grid(t)]
    for index, first in enumerate(grids):
        for second in grids[index + 1 :]:
            if len(first.others) == len(second.others) and _jobs(first) & _jobs(second):
                pair = sorted((first, second), key=_holds_machines)
                if _holds_machines(pair[1]) > max(_holds_machines(pair[0]), (False, 0, False)):
                    return pair[0], pair[1]
                if first.options.shape == "matrices":
                    return first, second
                if first.header.cells == second.header.cells and not first.options.sheet:
                    lines = (
                        t.options.line(shape="matrices", sheet=t.sheet.title)
                        for t in (first, second)
                    )
                    cause = "two sheets may hold times and machines. Name the one with the times:"
                    alone = first.options.line(sheet=first.sheet.title)
                    raise InputError(f"{cause} {' or '.join(lines)}. To read one alone: {alone}.")
    return None


def _is_grid(table: Table) -> bool:
    return not table.columns.keys() & {"operation", "sequence", "machine", "time"}


def _jobs(table: Table) -> set[str]:
    return set(table.filled(table.columns["job"]))


def _holds_machines(table: Table) -> tuple[bool, int, bool]:
    """The signs of it, surest first: names, the title, and each number once in every row."""
    rows = [[cell for n in table.others if (cell := row.text(n))] for row in table.rows]
    cells = [cell for n in table.others for cell in table.filled(n)]
    title = set(words(table.sheet.title))
    size = len(table.others)
    counts = [{str(n) for n in range(first, first + size)} for first in (0, 1)]
    return (
        sum(cell[0].isalpha() for cell in cells) > len(cells) / 2,
        -1 if title & SHEETS["times"] else int(bool(title & SHEETS["machines"])),
        any(all(set(row) == count for row in rows) for count in counts),
    )


def entries(times: Table, machines: Table | None, known: Collection[str]) -> list[Entry]:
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
    if not numbers and (all(map(is_number, names)) or not set(cells) <= names.keys()):
        return {}
    if list(names) == machines.headings(machines.others):
        if times.options.shape:
            return {}
        raise times.refusal(
            "both sheets are headed by machines, which leaves open what their cells mean. If the "
            f"columns are each job's steps in order, write {times.options.line(shape='matrices')}."
        )
    from_zero = {str(place): column for place, column in enumerate(times.others)}
    for columns in (names, numbers, from_zero if "0" in cells else {}):
        if set(cells) <= columns.keys():
            return {cell: columns[cell] for cell in cells}
    raise times.refusal(
        f"the sheet {quoted(machines.sheet.title)} names machines that head no column here."
    )
