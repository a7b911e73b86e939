"""What a column's cells show that its heading does not say."""

from __future__ import annotations

import re
from itertools import groupby, pairwise

from scenarios.job_table.table import Table
from scenarios.job_table.vocabulary import WORDS, meaning, words
from shopweave_base.errors import quoted
from shopweave_base.sheets.cells import is_number

_DATE = re.compile(r"\d[-/.]\w+[-/.]\d")


def infer_columns(table: Table) -> None:
    _take_total_as_time(table)
    _take_corner_as_job(table)
    _take_position_as_sequence(table)
    _drop_part_weights(table)


def _take_total_as_time(table: Table) -> None:
    """Beside a machine and no other time, "Total time" is the operation's."""
    if "machine" in table.columns and not table.columns.keys() & {"time", "setup"}:
        for column in table.unread:
            rest = [word for word in words(table.header.cells[column]) if word not in WORDS["sum"]]
            if (found := meaning(" ".join(rest))) and found.name == "time":
                table.columns["time"] = column
                table.unread.remove(column)
                return


def _take_position_as_sequence(table: Table) -> None:
    """Where an operation's name comes up again, "Pos." tells the visits apart."""
    columns = table.columns
    if "sequence" in columns or not {"job", "operation"} <= columns.keys():
        return
    names = [(row.text(columns["job"]), row.text(columns["operation"])) for row in table.rows]
    visits = [name for name, _ in groupby(names)]
    if len(visits) == len(set(visits)) or not all(map(all, names)):
        return
    for column in table.notes:
        heading, cells = table.header.text(column), [row.text(column) for row in table.rows]
        numbers = all(cell.isdecimal() and len(cell) < 6 for cell in cells)
        if table.options.skips(heading) or not numbers:
            continue
        counts_rows = all(int(b) - int(a) == 1 for a, b in pairwise(cells))
        places = {(job, cell) for (job, _), cell in zip(names, cells, strict=True)}
        numbered = [step for step, _ in groupby(zip(names, cells, strict=True))]
        if not counts_rows and len(places) == len(numbered) == len(visits):
            columns["sequence"] = column
            table.notes.remove(column)
            return


def _drop_part_weights(table: Table) -> None:
    """A weight that changes from one operation to the next is the part's, and not of tardiness."""
    if "weight" in table.columns and "weight" not in table.options.columns:
        keys = [table.columns.get(key) for key in ("job", "weight")]
        pairs = {pair for row in table.rows if all(pair := tuple(map(row.text, keys)))}
        if len(pairs) > len({job for job, _ in pairs}):
            table.unread.append(table.columns.pop("weight"))


def _take_corner_as_job(table: Table) -> None:
    named = [n for n, text in enumerate(table.header.cells) if text not in ("", "Unnamed: 0")]
    if (
        "job" in table.columns
        or not named
        or not (names := table.filled(named[0] - 1 if named[0] else None))
    ):
        return
    # A data frame's index counts the rows, and some other column then names the jobs.
    counts_rows = names == [str(number) for number in range(len(table.rows))]
    left = table.filled(named[0] - 2) if named[0] > 1 else []
    if not all(map(is_number, left)) and "operation" not in table.columns:
        table.columns |= {"job": named[0] - 2, "operation": named[0] - 1}
    elif not (counts_rows and table.columns.keys() & {"operation", "sequence", "machine"}):
        table.columns["job"] = named[0] - 1
        table.notes = [column for column in table.notes if column != named[0] - 1]


def drop_delivery_dates(table: Table) -> None:
    """With no start to count from, dates are only a note, unless their heading says "due"."""
    if "due" in table.options.columns or WORDS["due"].intersection(words(table.heading("due"))):
        return
    if any(_DATE.search(cell) for cell in table.filled(table.columns.get("due"))):
        heading = table.heading("due")
        table.notes.append(table.columns.pop("due"))
        note = f"{quoted(heading)} is not read: the scenario has no start to count dates from."
        table.doubt("undated", f"{note} Add one, or write {table.options.line(skip=[heading])}.")
