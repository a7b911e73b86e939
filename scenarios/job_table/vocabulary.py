"""What a heading says: its meaning, its unit, and whether it is per piece. See words.toml."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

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
