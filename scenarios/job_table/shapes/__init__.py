"""Telling a table's shape, whose reader turns its rows into entries."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import groupby

from scenarios.job_table.columns import check_header
from scenarios.job_table.shapes.machine_cells import find_pairs, read_list, read_pairs
from scenarios.job_table.shapes.machine_columns import (
    doubt_full_columns,
    read_alternatives,
    read_flow,
)
from scenarios.job_table.shapes.matrices import read_matrices
from scenarios.job_table.table import Entry, Shape, Table
from shopweave_base.errors import quoted

DESCRIPTIONS: dict[Shape, str] = {
    "list": "a row for each machine",
    "alternatives": "a column for each machine, any one of which does the row's operation",
    "flow": "a row for each job, which visits the machines from left to right",
    "pairs": "pairs of columns, each a machine and its time",
    "matrices": "a row for each job, with its times in one table and its machines in another",
}
_SHAPES = (
    "Give it the columns job, operation, machine and time, "
    "or job, operation and one for each machine."
)
_STEP = re.compile(r"(o|op|operation|step|task|stage|vorgang|schritt)[ ._-]*\d+", re.IGNORECASE)
_JOB = re.compile(r"(j|job|order|auftrag)[ ._-]*\d+", re.IGNORECASE)


def read_entries(
    table: Table, machines: Table | None, known: Collection[str]
) -> tuple[Shape, list[Entry]]:
    """`machines` is the second sheet of two matrices, and `known` the scenario's own names."""
    shape = table.options.shape or ("matrices" if machines else _guess(table))
    _require_columns(table, shape)
    if shape == "pairs":
        return shape, read_pairs(table, known)
    check_header(table)
    if shape == "list":
        return shape, read_list(table, known)
    if shape == "matrices":
        return shape, read_matrices(table, machines, known)
    if table.options.shape is None:
        _question_alternatives(table)
    return shape, read_flow(table) if shape == "flow" else read_alternatives(table)


def _guess(table: Table) -> Shape:
    if len(find_pairs(table)) > 1:
        return "pairs"
    return (
        "list"
        if table.columns.keys() & {"machine", "time"} or _only_carries(table)
        else "alternatives"
    )


def _only_carries(table: Table) -> bool:
    return {"from", "to"} <= table.columns.keys() and not table.others


def _require_columns(table: Table, shape: Shape) -> None:
    headings = table.headings(table.others)
    if len(headings) > 1 and all(map(_JOB.fullmatch, headings)):
        raise table.refusal("the jobs stand in columns. Transpose the table: give each job a row.")
    given = [key for key in ("machine", "time") if key in table.columns]
    if "job" not in table.columns:
        cause, missing = "no row is a header that names a job column.", ["job"]
        missing += [key for key in ("machine", "time") if given and key not in given]
    elif shape == "list" and len(given) < 2 and (given or not _only_carries(table)):
        missing = [key for key in ("machine", "time") if key not in given]
        names = ", ".join(quoted(cell) for cell in table.header.cells[:20] if cell)
        cause = f"the header has {names}, but no {missing[0]} column."
    elif shape in ("alternatives", "flow") and given:
        heading = table.heading(given[0])
        way_out = f"Rename it, or write {table.options.line(skip=[heading])}."
        raise table.refusal(f"this shape has no column {quoted(heading)}. {way_out}")
    elif shape not in ("list", "pairs") and not table.others:
        raise table.refusal(f"the header names no machine. {_SHAPES}")
    else:
        return
    line = table.options.line(columns=dict.fromkeys(missing, "HEADING"))
    raise table.refusal(f"{cause} {_SHAPES} Or name your own headings: {line}.")


def _question_alternatives(table: Table) -> None:
    """With nothing that names operations, a row may as well be a whole job."""
    headings, options = table.headings(table.others), table.options
    steps = len(headings) > 1 and all(map(_STEP.fullmatch, headings))
    jobs = [row.text(table.columns["job"]) for row in table.rows]
    named = table.columns.keys() & {"operation", "sequence", "after"}
    several = any(sum(bool(row.text(n)) for n in table.others) > 1 for row in table.rows)
    one_row_each = all(jobs) and len(set(jobs)) == len(jobs)
    choice = (
        f"If each job visits the columns from left to right, write {options.line(shape='flow')}. "
        f"If it needs only one of them, write {options.line(shape='alternatives')}."
    )
    if len(find_pairs(table, initials=True)) > 1:
        choice += f" If they pair a machine and a time, write {options.line(shape='pairs')}."
    if steps and not named:
        cause = f"the columns from {quoted(headings[0])} on look like steps, not machines."
        raise table.refusal(f"{cause} Add a sheet with each step's machine. Or else: {choice}")
    if several and not named and (one_row_each or not table.heading("job")):
        if not table.heading("job"):
            raise table.refusal(f"this table can be read in two ways. {choice}")
        table.doubt("shape", f"each job is read as one operation, on any one machine. {choice}")
    elif several and not named and len(list(groupby(filter(None, jobs)))) > len(set(jobs) - {""}):
        note = "jobs come up again further down, and each row is read as one more operation."
        table.doubt("shape", f"{note} If those rows give machines, move them to a second sheet.")
    elif several:
        doubt_full_columns(table)
