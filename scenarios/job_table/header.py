"""Finding a table's header, and what each of its columns means."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from scenarios.job_table.cells import Row, Unreadable
from shopweave_base.errors import InputError, quoted

HEADER_WITHIN = 200  # rows

# Of two headings with one meaning, the one that is listed first wins.
_HEADINGS = {
    "job": "job workorder productionorder order part product item article auftrag teil artikel",
    "operation": "operation op task process activity arbeitsgang vorgang",
    "sequence": "sequence seq step operationsequence opseq",
    "machine": "machine workcenter workcentre workstation resource station maschine arbeitsplatz",
    "time": "time processingtime processtime proctime duration runtime cycletime operationtime "
    "machiningtime minutes seconds hours zeit dauer bearbeitungszeit",
    "after": "after predecessor dependson precededby requires vorgänger",
    "release": "release releasetime releasedate earlieststart arrival freigabe",
    "due": "due duedate duetime deadline termin",
    "quantity": "quantity qty copies count amount menge anzahl",
    "family": "family productfamily partfamily setupfamily familie",
    "notes": "note comment remark description operationdescription customer bemerkung beschreibung "
    "no nr id index row pos position unnamed0",
    # Numbers that a matrix must not take for a machine's times.
    "unread": "priority weight cost price total sum setup setuptime lotsize batchsize rüstzeit",
}
_MEANINGS = {
    word: (meaning, place)
    for meaning, words in _HEADINGS.items()
    for place, word in enumerate(words.split())
}
# "Job", "Job ID" and "Job name" mean the same. So do "Machines" and "Machine".
_ENDINGS = ("", "s", "id", "no", "nr", "number", "code", "name")
_UNITS = {"s": "s", "sec": "s", "seconds": "s", "min": "min", "mins": "min", "minutes": "min"} | {
    "h": "h",
    "hr": "h",
    "hrs": "h",
    "hours": "h",
}
_UNIT = re.compile(rf"(?:\s?[(\[]|\sin\s|\s?/\s?|[\s_])({'|'.join(_UNITS)})\.?[)\]]?$", re.I)
_BRACKETED = re.compile(r"\s?[(\[][^(\[]*[)\]]$")
_SHAPES = (
    "Give it the columns job, operation, machine and time, "
    "or job, operation and one for each machine."
)


@dataclass(frozen=True)
class Header:
    """`machines` has the matrix's columns; it is empty for a row per machine."""

    row: Row
    columns: dict[str, int]
    machines: dict[int, str]
    ignored: list[str]

    def units(self) -> dict[str, str]:
        """The unit of time that each heading states, if any."""
        timed = [self.columns.get(meaning) for meaning in ("time", "release", "due")]
        headings = map(self.row.text, [*timed, *self.machines])
        stated = {text: _UNIT.search(f" {text}") for text in headings}
        return {text: _UNITS[unit[1].casefold()] for text, unit in stated.items() if unit}


def header_rank(cells: Sequence[str]) -> int:
    """3 for a header with a machine and a time, 2 or 1 for a matrix's, and 0 for none."""
    meanings = {found[0] for cell in cells if (found := _meaning(cell))}
    if "job" not in meanings or sum(map(bool, cells)) < 2:
        return 0
    if {"machine", "time"} <= meanings:
        return 3
    return 2 if meanings & {"operation", "sequence"} else 1


def find_header(rows: Sequence[Row]) -> tuple[Header, Sequence[Row]]:
    """The header, and the rows below it."""
    if not rows:
        raise InputError(f"the table is empty. {_SHAPES}")
    ranks = [header_rank(row.cells) for row in rows[:HEADER_WITHIN]]
    if not any(ranks):
        widest = max(rows[:HEADER_WITHIN], key=lambda row: len(row.cells))
        raise InputError(f"no row is a header that names a job column. {_SHAPES}", line=widest.line)
    index = ranks.index(max(ranks))
    row, below = rows[index], rows[index + 1 :]
    if below and _continues(row, below[0]):
        width = max(len(row.cells), len(below[0].cells))
        row = Row(row.line, [below[0].text(n) or row.text(n) for n in range(width)])
        below = below[1:]
    if below and all(_UNIT.fullmatch(f" {cell.strip('([')}") for cell in below[0].cells if cell):
        units, below = below[0], below[1:]
        cells = ((cell, units.text(n).strip("([])")) for n, cell in enumerate(row.cells))
        row = Row(row.line, [f"{cell} ({unit})" if cell and unit else cell for cell, unit in cells])
    return _header(row), below


def _continues(header: Row, row: Row) -> bool:
    """Whether `row` names the machines under one merged heading, such as "Processing time"."""
    filled = [column for column, cell in enumerate(row.cells) if cell]
    spanned = len(filled) > 1 and not any(header.text(column) for column in filled[1:])
    return spanned and filled[0] > 0 and bool(header.text(filled[0]))


def _meaning(heading: str) -> tuple[str, int, int] | None:
    """What a heading means, and two numbers that are the lower the more surely it does."""
    if len(heading) > 60:
        return None
    word = re.sub(r"[\W_]", "", _UNIT.sub("", _BRACKETED.sub("", heading)).casefold())
    for place, ending in enumerate(_ENDINGS):
        if word.endswith(ending) and (found := _MEANINGS.get(word.removesuffix(ending))):
            return *found, place
    return None


def _header(row: Row) -> Header:
    known, others = [], {}
    for column, heading in enumerate(row.cells):
        if isinstance(heading, Unreadable):
            raise InputError(heading, line=row.line)
        if found := _meaning(heading):
            known.append((found, column))
        elif heading and heading != "#":
            others[column] = heading
    columns: dict[str, int] = {}
    ignored, seen = [], set()
    for found, column in sorted(known, key=lambda each: (each[0][0] != "sequence", each)):
        meaning = found[0]
        if meaning == "notes":
            continue
        if meaning == "unread":
            ignored.append(row.cells[column])
            continue
        if found in seen:
            raise _twice(row, row.cells[column])
        seen.add(found)
        if columns.setdefault(meaning, column) != column:
            if meaning == "operation" and _add_sequence(columns, column, _ENDINGS[found[2]]):
                continue
            ignored.append(row.cells[column])
    if "machine" in columns and "time" in columns:
        return Header(row, columns, {}, [*ignored, *others.values()])
    return Header(row, columns, _machines(row, columns, others), ignored)


def _add_sequence(columns: dict[str, int], column: int, ending: str) -> bool:
    """Of two columns for the operation, one has its name and one its number."""
    if "sequence" in columns:
        return False
    if ending in ("", "s", "name"):
        columns["operation"], column = column, columns["operation"]
    columns["sequence"] = column
    return True


def _machines(row: Row, columns: dict[str, int], others: dict[int, str]) -> dict[int, str]:
    for given, missing in (("machine", "time"), ("time", "machine")):
        if given in columns:
            cause = f"the header has {quoted(row.cells[columns[given]])}, but no {missing} column."
            raise InputError(f"{cause} {_SHAPES}", line=row.line)
    if not others:
        raise InputError(f"the header names no machine. {_SHAPES}", line=row.line)
    machines: dict[str, int] = {}
    for column, heading in others.items():
        unit = _UNIT.search(heading)
        name = heading[: unit.start()] if unit and heading[-1] in ")]" else heading
        if machines.setdefault(name or heading, column) != column:
            raise _twice(row, heading)
    return {column: name for name, column in machines.items()}


def _twice(row: Row, heading: str) -> InputError:
    cause = f"the header has {quoted(heading)} twice. Rename or remove one."
    return InputError(cause, line=row.line)
