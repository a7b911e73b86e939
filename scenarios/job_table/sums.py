"""Rows and columns that add others up, and so are neither jobs nor machines."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from scenarios.job_table.headings import WORDS, is_sum, words
from scenarios.job_table.table import Table
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets import DASHES, Row, is_number

_BESIDE_A_SUM = {"grand", "sub", "time", "hours", "general", "all", "per", "machine", "job"}


def without_sums(table: Table, timed: Sequence[int]) -> list[Row]:
    """`timed` are the columns that hold operations' times."""
    kept: list[Row] = []
    for row in table.rows:
        if not _is_sum(table, row, kept, timed):
            kept.append(row)
    return kept


def _is_sum(table: Table, row: Row, above: list[Row], timed: Sequence[int]) -> bool:
    keys = [key for key in ("job", "operation", "sequence", "machine") if key in table.columns]
    names = [t for key in keys if (t := row.text(table.columns[key])) and t not in DASHES]
    job, machine = (row.text(table.columns.get(key)) for key in ("job", "machine"))
    labels = [name for name in names or row.cells if is_sum(name)]
    if labels and "machine" in keys:
        if not machine or machine in DASHES or (machine in labels and _says_only_sum(machine)):
            return True
        return job in labels and _says_only_sum(job) and _adds_up(table, row, above, timed)
    if any(map(_says_only_sum, labels)):
        return job not in labels or len(names) == 1 or set(names) == set(labels)
    if labels and len(keys) > 1 and names == [job]:
        return True
    if labels:  # As in "Hinge total", unless that is a job's name.
        label = set(words(labels[0]))
        own = [r for r in above if set(words(r.text(table.columns["job"]))) <= label]
        return not names or _adds_up(table, row, own, timed) or _adds_up(table, row, above, timed)
    if not names and len(keys) > 1 and _adds_up(table, row, _last_job(table, above), timed):
        return True
    if row is not table.rows[-1] or len(above) < 2 or not _adds_up(table, row, above, timed):
        return False
    if not names or (names == [job] and len(keys) > 1):
        return len(timed) > 1 or len(keys) > 1
    if len(timed) > 1:
        note = f"{quoted(names[0])} is read as a job, but its times are the sums of those above."
        table.doubt("sum row", f'{note} If it is a sum, name it "Total".', row.line)
    return False


def _last_job(table: Table, rows: list[Row]) -> list[Row]:
    """Its rows, if it has several: a number that repeats the one above need not be a sum."""
    own: list[Row] = []
    job = ""
    for row in reversed(rows):
        name = row.text(table.columns["job"])
        if job and name != job:
            break
        own.append(row)
        job = name
    return own if len(own) > 1 else []


def _says_only_sum(text: str) -> bool:
    return set(words(text)) <= WORDS["sum"] | _BESIDE_A_SUM


def _adds_up(table: Table, row: Row, above: list[Row], timed: Sequence[int]) -> bool:
    return any(map(row.text, timed)) and all(
        _is_total(table, row.text(column), (each.text(column) for each in above))
        for column in timed
    )


def doubt_sum_column(table: Table, machines: Sequence[int]) -> None:
    *parts, last = machines
    if len(parts) > 1 and len(table.rows) > 1:
        rows = table.rows
        if all(_is_total(table, row.text(last), map(row.text, parts)) for row in rows):
            heading = table.header.text(last)
            note = f"{quoted(heading)} is read as a machine, but it is the sum of each row."
            table.doubt("sum", f"{note} If it is none, write {table.options.line(skip=[heading])}.")


def _is_total(table: Table, total: str, parts: Iterable[str]) -> bool:
    try:
        whole, *numbers = (table.sheet.number(t) if is_number(t) else 0 for t in (total, *parts))
    except InputError:
        return False  # It is raised again where the cell is read.
    return math.isclose(whole, sum(numbers), rel_tol=1e-3)
