"""Columns in pairs, as Machine 1, Time 1: a job's steps, or an operation's alternatives."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Collection

from scenarios.job_table.shapes.machine_columns import require_one_row_each
from scenarios.job_table.shapes.machine_lists import MachineLists
from scenarios.job_table.sums import without_sums
from scenarios.job_table.table import Entry, Table
from scenarios.job_table.vocabulary import meaning

_STEP_NUMBER = re.compile(r"(?:\b(?:o|op|operation|step|task)[ ._]*)?\d+(?:st|nd|rd|th)?", re.I)
_INITIALS = {"m": "machine", "t": "time", "p": "time", "pt": "time"}


def find_pairs(table: Table, *, initials: bool = False) -> list[tuple[int, int]]:
    """The columns of each step's machine and time. M1 and T1 may also be two machines."""
    columns: dict[str, list[int]] = {"machine": [], "time": []}
    for column, heading in enumerate(table.header.cells):
        bare = _STEP_NUMBER.sub("", heading).strip(" _-.")
        name = (
            found.name if (found := meaning(bare)) else initials and _INITIALS.get(bare.casefold())
        )
        if name and name in columns and column not in table.notes:
            columns[name].append(column)
    machines, times = columns.values()
    if len(machines) != len(times):
        return []
    # Without a number, or a repeat, they are "Work center" and "Machine" of one step.
    headings = table.headings(machines)
    numbered = all(re.search(r"\d", text) for text in headings[1:]) or len(set(headings)) == 1
    return list(zip(machines, times, strict=True)) if numbered else []


def entries(table: Table, known: Collection[str]) -> list[Entry]:
    pairs = find_pairs(table, initials=True)
    if not pairs:
        raise table.refusal("head each step's columns as Machine 1, Time 1, Machine 2, Time 2.")
    paired = {column for pair in pairs for column in pair}
    table.unread = [n for n in (*table.unread, *table.others) if n not in paired]
    table.others = [time for _, time in pairs]
    table.columns = {key: n for key, n in table.columns.items() if n not in paired}
    table.rows = without_sums(table, table.others)
    row_per_job = not table.columns.keys() & {"operation", "sequence"}
    if row_per_job:
        require_one_row_each(table)
    lists = MachineLists(table, [cell for n, _ in pairs for cell in table.filled(n)], known)
    found = []
    for row in table.rows:
        job, name, sequence = (table.cell(row, key) for key in ("job", "operation", "sequence"))
        steps = [times for n, time in pairs if (times := lists.step(row, row.text(n), time))]
        if row_per_job and steps:
            found += [Entry(row, job, f"O{n}", "", times) for n, times in enumerate(steps, 1)]
        else:
            found.append(Entry(row, job, name, sequence, dict(ChainMap(*reversed(steps)))))
    return found
