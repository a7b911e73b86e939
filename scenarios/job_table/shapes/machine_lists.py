"""Cells that name a machine, or list several of which any one will do."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection

from scenarios.job_table.table import Table
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets.cells import DASHES, DateText, Row, Unreadable, listed

_SIGNS = r"[,;|/、，]|\s(?:or|OR|oder|ou)\s"
_NUMBERED = re.compile(r"(.*?)(\d+|\b[A-Z])")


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
