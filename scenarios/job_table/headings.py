"""Finding a sheet's header, and what each heading says: meaning and unit. See words.toml."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from scenarios.job_table.table import TableSection
from shopweave_base.sheets import DASHES, HEADER_WITHIN, Row, is_number

_DATA = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
_HEADINGS = {
    word: (name, place)
    for name, text in _DATA["headings"].items()
    for place, word in enumerate(text.split())
}
COLUMNS = tuple(name for name in _DATA["headings"] if name != "unread")
UNITS: dict[str, str] = {
    word: unit for unit, text in _DATA["units"].items() for word in text.split()
}
WORDS = {kind: frozenset(text.split()) for kind, text in _DATA["words"].items()}
SHEETS = {kind: frozenset(text.split()) for kind, text in _DATA["sheets"].items()}
DURATIONS = ("time", "setup", "wait")
TIMED = (*DURATIONS, "release", "due")
LONGEST_HEADING = 60

_ENDINGS = ("", *_DATA["words"]["endings"].split())
_BRACKETED = re.compile(r"\s?[(\[]([^(\[]*)[)\]]$")
_PER = r"\b(?:per|je|pro|par|por)"
_PER_PIECE = re.compile(rf"{_PER} (?:{'|'.join(WORDS['piece'])})\b")
_PER_LOT = re.compile(rf"{_PER} (?:{'|'.join(WORDS['whole_lot'])})\b")
_RATE = re.compile(rf"{_PER} ?(?:\d\d|(?:{'|'.join(UNITS)})\b)")

# What a row's headings name, from the least like a header to the most.
NOTHING, BLANK_CORNER, JOB, WORK, JOB_AND_OPERATION, JOB_AND_WORK = range(6)

_OTHER_UNITS = WORDS["piece"] | WORDS["unit_column"] | WORDS["other_units"]


class Meaning(NamedTuple):
    """One of our columns, and two numbers that are the lower the more surely it is meant."""

    name: str
    place: int = 0
    ending: str = ""


def words(text: str) -> list[str]:
    """Without case or accents, and parted also where "RunTime" has a capital."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning | None:
    if len(heading) > LONGEST_HEADING:
        return None
    bare = _BRACKETED.sub("", heading)
    if found := _lookup(words(bare)):
        # "Lot no." is a label, and "Weight (kg)" no weight of tardiness.
        label = found.name in ("lot", "setup") and found.ending not in ("", "s")
        return Meaning("unread") if label or (found.name == "weight" and bare != heading) else found
    # Only a time has a unit: "Station S" is a machine, and "Min qty" no quantity.
    parts = _PER_LOT.sub("", _PER_PIECE.sub("", _phrase(bare))).split()
    unitless = [word for word in parts if word == "std" or word not in (*UNITS, "in", "en", "per")]
    found = _lookup(parts) or _lookup(unitless)
    if found and found.name in TIMED:
        return found
    if parts and not unitless and _PER_PIECE.search(_phrase(bare)):
        return Meaning("time")
    plain = [word for word in parts if word not in (*WORDS["qualifiers"], "in", "each")]
    if plain != parts and (found := meaning(" ".join(plain))):
        fits = found.name in (*DURATIONS, "quantity")
        return found._replace(place=found.place + len(_HEADINGS)) if fits else None
    corner = _lookup(words(re.split(r"[/\\]", bare)[0]))  # As in "Job / Machine".
    return corner if corner and corner.name == "job" else None


def _lookup(parts: list[str]) -> Meaning | None:
    if len(parts) > 1 and re.fullmatch("[a-z]", parts[-1]):  # "Station S" is no plural.
        return None
    word = "".join(parts)
    for ending in _ENDINGS:
        if word.endswith(ending) and (found := _HEADINGS.get(word.removesuffix(ending))):
            return Meaning(*found, ending)
    return None


def sureness(found: Meaning) -> tuple[int, int]:
    return found.place, _ENDINGS.index(found.ending)


def _phrase(heading: str) -> str:
    return " ".join(words(heading.replace("/", " per ")))


def stated_unit(heading: str) -> str | None:
    """The unit in the heading of a time."""
    parts = words(heading)
    # "Std" is hours in "Zeit (Std)", but standard in "Std time" and "Time (std)".
    german = re.search(r"([(\[/]|\bin |zeit )\s*std\b", heading, re.IGNORECASE)
    hours = german and {"time", "run", "setup", "duration"}.isdisjoint(parts)
    return next((UNITS[w] for w in reversed(parts) if w in UNITS and (w != "std" or hours)), None)


def machine_and_unit(heading: str) -> tuple[str, str | None]:
    """The machine that heads a column. In "Mill H" and "Mill (d)" the letter is no unit."""
    if (found := _BRACKETED.search(heading)) and found.start():
        unit = stated_unit(found[0])
        if unit and found[1] not in ("d", "D", "H", "S"):
            return heading[: found.start()], unit
    last = words(heading)[1:][-1:]
    return heading, UNITS.get(last[0]) if last and len(last[0]) > 1 and last != ["std"] else None


def is_per_piece(heading: str) -> bool:
    bare = "".join(words(_BRACKETED.sub("", heading)))
    says_so = _PER_PIECE.search(_phrase(heading)) or "each" in words(heading)
    return bool(says_so) or bare in WORDS["piece_times"]


def is_per_lot(heading: str) -> bool:
    return bool(_PER_LOT.search(_phrase(heading))) or is_sum(heading)


def is_rate(heading: str) -> bool:
    """Whether it says pieces per hour, or hours per 100."""
    found = _RATE.search(_phrase(heading))
    pieces = WORDS["piece"].union(("units", "parts")).intersection(words(heading))
    return bool(found and (pieces or found[0][-1].isdigit()))


def is_sum(text: str) -> bool:
    return not WORDS["sum"].isdisjoint(words(text))


def meaning_of(heading: str, options: TableSection | None) -> Meaning | None:
    """What the scenario says that a heading means, or else what its words do."""
    if options is not None:
        if options.skips(heading):
            return Meaning("notes")
        for name, named in options.columns.items():
            if " ".join(named.split()).casefold() == heading.casefold():
                return Meaning(name.casefold(), -1)
    return meaning(heading)


def header_rank(cells: Sequence[str], options: TableSection | None = None) -> int:
    if sum(map(bool, cells)) < 2:
        return NOTHING
    meanings = {found.name for cell in cells if cell and (found := meaning_of(cell, options))}
    work, numbered = {"machine", "time"} <= meanings, meanings & {"operation", "sequence"}
    if "job" in meanings:
        return JOB_AND_WORK if work else JOB_AND_OPERATION if numbered else JOB
    if work or (numbered and (not cells[0] or "machine" in meanings)):
        return WORK
    return BLANK_CORNER if not cells[0] or cells[0] == "Unnamed: 0" else NOTHING


def find_header(rows: Sequence[Row], options: TableSection) -> tuple[int, Row, list[Row]]:
    """The header's rank, the header as one row, and the rows below it."""
    top = rows[:HEADER_WITHIN]
    ranks = [header_rank(row.cells, options) for row in top]
    rank = max(ranks)
    index = ranks.index(rank)
    if rank <= BLANK_CORNER:
        # No word marks the header, so it is the first row as wide as the table.
        widest = max(len(row.cells) for row in top)
        index = next(n for n, row in enumerate(top) if len(row.cells) == widest)
        rank = ranks[index]
    row, below = rows[index], list(rows[index + 1 :])
    if below and not _gives_units(row, below[0]) and _continues(row, below[0]):
        row = _joined(row, below.pop(0))
    if below and _gives_units(row, below[0]):
        units = below.pop(0)
        cells = ((cell, units.text(n).strip("([])")) for n, cell in enumerate(row.cells))
        row = Row(row.line, [f"{c} ({u})" if c and _is_time_unit(u) else c for c, u in cells])
    # A printed list repeats its header on every page.
    again = [cell.casefold() for cell in rows[index].cells]
    return rank, row, [r for r in below if [cell.casefold() for cell in r.cells] != again]


def _continues(header: Row, row: Row) -> bool:
    """Whether `row` names the machines under one merged heading, such as "Processing time"."""
    filled = [
        column for column, cell in enumerate(row.cells) if cell not in ("", header.text(column))
    ]
    spanned = len(filled) > 1 and not any(header.text(column) for column in filled[1:])
    return spanned and filled[0] > 0 and bool(header.text(filled[0]))


def _joined(upper: Row, lower: Row) -> Row:
    """A merged heading hands its unit down."""
    cells, above = [], ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        above, cell = upper.text(column) or above, lower.text(column)
        unit = stated_unit(above) if cell and cell != above and not stated_unit(cell) else None
        cells.append(f"{cell} ({unit})" if unit else cell or upper.text(column))
    return Row(upper.line, cells)


def _is_time_unit(text: str) -> bool:
    return not UNITS.keys().isdisjoint(words(text))


def _gives_units(header: Row, row: Row) -> bool:
    cells = [cell for cell in row.cells if cell and cell not in DASHES]
    if any(map(is_number, cells)) or not any(map(_is_time_unit, cells)):
        return False
    for column, cell in enumerate(row.cells):
        unit, found = " ".join(words(cell)), meaning(header.text(column))
        # A single letter may be a machine, such as "D" or "H".
        if unit in UNITS and len(unit) > 1 and (found is None or found.name in DURATIONS):
            return True
    # Merged headings reach down into this row, and its first cell may say "Unit".
    return all(meaning(c) or set(words(c)) <= {*UNITS, *_OTHER_UNITS, "in"} for c in cells)
