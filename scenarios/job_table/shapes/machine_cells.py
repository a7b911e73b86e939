"""The shapes that name machines in their cells: a list, as from an ERP system, or pairs."""

from __future__ import annotations

import re
from collections import ChainMap, Counter
from collections.abc import Collection

from scenarios.job_table.headings import WORDS, meaning, words
from scenarios.job_table.shapes.machine_columns import check_width, require_one_row_each
from scenarios.job_table.sums import without_sums
from scenarios.job_table.table import Entry, Table
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets import DASHES, DateText, Row, Unreadable, is_number, listed

_SIGNS = r"[,;|/、，]|\s(?:or|OR|oder|ou)\s"
_NUMBERED = re.compile(r"(.*?)(\d+|\b[A-Z])")

_STEP_NUMBER = re.compile(r"(?:\b(?:o|op|operation|step|task)[ ._]*)?\d+(?:st|nd|rd|th)?", re.I)
_INITIALS = {"m": "machine", "t": "time", "p": "time", "pt": "time"}


class MachineLists:
    """ "Wash/Dry" may be one machine or two, which the table's other cells help to tell."""

    def __init__(self, table: Table, cells: list[str], known: Collection[str]) -> None:
        self.table = table
        self.known = {name.casefold() for name in known}
        self.alone = self.known | {cell.casefold() for cell in cells}
        self.uses = Counter(name.casefold() for cell in set(cells) for name in _parts(cell))

    def step(self, row: Row, machine: str, column: int) -> dict[str, tuple[str, int]]:
        """The times of a step that a job may also lack."""
        time = row.text(column)
        if machine in DASHES or not machine:
            if time in DASHES or time in ("", "0"):
                return {}
            raise InputError(f"the time {quoted(time)} has no machine. Fill it in.", line=row.line)
        if not time or time in DASHES:
            raise InputError(f"machine {quoted(machine)} has no time. Fill it in.", line=row.line)
        return self.times(row, machine, column)

    def times(self, row: Row, cell: str, column: int) -> dict[str, tuple[str, int]]:
        """One time holds for all of the machines; or else each has its own."""
        if isinstance(cell, Unreadable | DateText):
            raise InputError(f"this is no machine's name: {cell}", line=row.line)
        names, time = self._names(cell, row.line), row.text(column)
        each = listed(time, r"[;|/]|,\s")
        if len(names) > 1 and len(each) == len(names) and not isinstance(time, Unreadable):
            return {name: (text, column) for name, text in zip(names, each, strict=True)}
        if len(names) == 2 and "," in cell and "," in time and not self.table.sheet.semicolons:
            note = f"{quoted(time)} is read as one time. For one on each machine, part them with ;."
            self.table.doubt("times", note, row.line)
        return dict.fromkeys(names, (time, column))

    def _names(self, cell: str, line: int) -> list[str]:
        options, parts = self.table.options, _parts(cell)
        if options.machine_lists is False or cell.casefold() in self.known:
            return [str(cell)]
        if len(parts) < 2:
            joined = listed(cell, r"[+&]|\sand\s|\s")
            if len(joined) > 1 and all(part.casefold() in self.alone for part in joined):
                note = f"{quoted(cell)} counts as a machine of its own."
                self.table.doubt("joined", f"{note} Part alternatives with commas.", line)
            return [str(cell)]
        stems = {found[1] if (found := _NUMBERED.fullmatch(part)) else part for part in parts}
        elsewhere = [p.casefold() in self.alone or self.uses[p.casefold()] > 1 for p in parts]
        if options.machine_lists or len(stems) == 1 or {p.casefold() for p in parts} <= self.alone:
            return parts
        describes = parts[0][0].isupper() and not parts[1][0].isupper()  # As in "Press, 200 t".
        split = all(elsewhere) or (not describes and (any(elsewhere) or "/" not in cell))
        self.table.doubt(
            f"list {split}",
            f"{quoted(cell)} is read as {'a list of alternatives' if split else 'one machine'}. "
            f"For lists, write {options.line(machine_lists=True)}. "
            f"For single names, write {options.line(machine_lists=False)}.",
            line,
        )
        return parts if split else [str(cell)]


def _parts(cell: str) -> list[str]:
    """ "Lathe 1/2" is short for Lathe 1 and Lathe 2."""
    parts = listed(cell[1:-1] if cell[:1] + cell[-1:] in ("[]", "{}") else cell, _SIGNS)
    parts = [part.strip("'\"") or part for part in parts] if cell[:1] == "[" else parts
    first = _NUMBERED.fullmatch(parts[0]) if parts else None
    stem = first[1] if first and first[2].isdigit() else ""
    return [stem + part if n and part.isdigit() else part for n, part in enumerate(parts)]


def read_list(table: Table, known: Collection[str]) -> list[Entry]:
    table.unread += table.others
    table.others = []
    time = table.columns.get("time")
    table.rows = without_sums(table, [] if time is None else [time])
    _doubt_parts(table)
    _doubt_descriptions(table)
    lists = MachineLists(table, table.filled(table.columns.get("machine")), known)
    found = []
    for row in table.rows:
        check_width(table, row, len(table.header.cells))
        keys = ("job", "operation", "sequence", "machine")
        job, operation, sequence, machine = (table.cell(row, key) for key in keys)
        times = {}
        if time is not None and {operation, sequence, machine, row.text(time)} - DASHES - {""}:
            if not machine or not row.text(time):
                cause = f"the {'time' if machine else 'machine'} is empty."
                raise InputError(f"{cause} Fill it in, or remove the row.", line=row.line)
            if row.text(time) not in DASHES:
                times = lists.times(row, machine, time)
        else:
            operation = sequence = ""
        found.append(Entry(row, job, operation, sequence, times))
    return found


def _doubt_descriptions(table: Table) -> None:
    """Rows with one number are alternatives, but two descriptions suggest two operations."""
    keys = [key for key in ("operation", "sequence") if key in table.columns]
    for column in table.notes if len(keys) == 1 else ():
        heading, line = table.header.text(column), table.options.line
        if WORDS["description"].isdisjoint(words(heading)) or table.options.skips(heading):
            continue
        texts: dict[tuple[str, str], str] = {}
        for row in table.rows:
            job, number = (row.text(table.columns[key]) for key in ("job", *keys))
            text = row.text(column)
            if is_number(number) and job and text and texts.setdefault((job, number), text) != text:
                both = line(columns={"sequence": table.heading(keys[0]), "operation": heading})
                note = (
                    f"{quoted(texts[job, number])} and {quoted(text)} have one number, and are "
                    f"read as alternatives. If so, write {line(skip=[heading])}. If both are done, "
                    f"write {both}."
                )
                table.doubt("descriptions", note, row.line)


def _doubt_parts(table: Table) -> None:
    """An order with several parts is several jobs, whose operations must not be mixed."""
    job = table.columns["job"]
    for column in table.unread:
        heading = table.header.text(column)
        if (found := meaning(heading)) and found.name == "job":
            parts: dict[str, str] = {}
            for row in table.rows:
                name, part = row.text(job), row.text(column)
                if name and part and parts.setdefault(name, part) != part:
                    note = f"{quoted(name)} is one job, but has more than one {quoted(heading)}."
                    way_out = table.options.line(columns={"job": heading})
                    table.doubt("parts", f"{note} For a job of each, write {way_out}.", row.line)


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


def read_pairs(table: Table, known: Collection[str]) -> list[Entry]:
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
