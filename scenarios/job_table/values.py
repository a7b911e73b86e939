"""A cell's value as a scenario holds it: times in one unit, dates, counts and flags."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from scenarios.job_table.headings import (
    DURATIONS,
    TIMED,
    UNITS,
    WORDS,
    is_rate,
    machine_and_unit,
    stated_unit,
    words,
)
from scenarios.job_table.table import Table, TableSection
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets import (
    DASHES,
    RECALCULATE,
    DateText,
    FormulaZero,
    Row,
    Unreadable,
    is_number,
)
from shopweave_base.times import DAY, SECONDS, TimeAxis
from shopweave_base.values import fraction, plain_number

JOB_KEYS = ("release", "due", "quantity", "lot", "weight", "family", "from", "to", "carriers")

_SECONDS = SECONDS | {"d": DAY}
_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\W\d]+)\.?")
_STOPWATCH = re.compile(r"(\d{1,9}):([0-5]\d):([0-5]\d)")
_DAY_NUMBERS = range(40_000, 60_000)  # How a spreadsheet stores the dates from 2009 to 2064.

_CLOCK = re.compile(r"(?:^|[ T,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:\.0+)?)? ?([ap]m)?$", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(20\d\d)([01]\d)([0-3]\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_NAMED_MONTH = re.compile(
    r"(?:(\d\d?)[-. ]+([a-zä]+)|([a-z]+)[. ]+(\d\d?))[-,. ]+(\d{4}|\d\d)", re.I
)
_MONTHS = (
    *("jan", "feb", "mar|mär|mrz", "apr", "may|mai", "jun"),
    *("jul", "aug", "sep", "oct|okt", "nov", "dec|dez"),
)
_WEEKDAY = re.compile(r"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so)[., ]+", re.I)


class Values:
    """Reads one table's cells. `unit` is the scenario's; if it has none, the first stated one."""

    def __init__(self, table: Table, unit: str) -> None:
        self.table = table
        self.met: dict[str, None] = {}
        timed = {table.columns[key]: key for key in TIMED if key in table.columns}
        self.stated = {n: self._machine_unit(n) for n in table.others}
        self.stated |= {n: stated_unit(table.header.text(n)) for n in timed}
        self.unit = unit or next(
            filter(None, (self.stated.get(n) for n in (*table.others, *timed))), ""
        )
        # A list such as "1,2" in another column is no sign of decimal commas.
        rows = [Row(row.line, [row.text(n) for n in self.stated]) for row in table.rows]
        self.numbers = replace(table.sheet, rows=rows)
        self.unit_columns = self._unit_columns([n for n, key in timed.items() if key in DURATIONS])
        points = [table.filled(table.columns.get(key)) for key in ("release", "due")]
        self.order = table.options.dates or _find_order(cell for each in points for cell in each)
        self.days_only = all(re.search(r"[ T]0?0:00(:00)?$", cell) for cell in points[1])
        self._refuse_rates()

    def _refuse_rates(self) -> None:
        table = self.table
        for column in table.unread:
            heading = table.header.text(column)
            if "".join(words(heading)) in WORDS["base_quantity"] and set(table.filled(column)) - {
                "1"
            }:
                cause = f"by {quoted(heading)}, some times are for many pieces. Divide them by it,"
                raise table.refusal(f"{cause} and write {table.options.line(skip=[heading])}.")
        for heading in table.headings(list(self.stated)):
            if is_rate(heading):
                cause = f"{quoted(heading)} is a rate, or a time for many pieces."
                raise table.refusal(f"{cause} Give the time for one piece in its place.")

    def _machine_unit(self, column: int) -> str | None:
        return machine_and_unit(self.table.header.text(column))[1]

    def _unit_columns(self, durations: list[int]) -> dict[int, int]:
        """For a column of times, the one that gives its unit row by row, as ERP exports do."""
        table = self.table
        found = [
            column
            for column in sorted(table.unread)
            if WORDS["unit_column"].intersection(words(table.header.text(column)))
            and any(cell.casefold().rstrip(".") in UNITS for cell in table.filled(column))
        ]
        table.unread = [column for column in table.unread if column not in found]
        unstated = [column for column in durations if found and not self.stated[column]]
        return {n: next((unit for unit in found if unit > n), found[-1]) for n in unstated}

    def get(self, row: Row, key: str) -> object:
        """None for an empty cell."""
        column = self.table.columns.get(key)
        text = self.table.cell(row, key)
        if column is None or not text or text in DASHES:
            return None
        try:
            if key in ("release", "due"):
                return self._point(row, text, column, key)
            if key in DURATIONS:
                return self._duration(row, text, column)
            if key == "carriers":
                return [name.strip() for name in re.split(r"[,;/|\n]", text) if name.strip()]
            if key == "pausable":
                return _flag(text)
            return self.numbers.number(text) if key in ("quantity", "lot", "weight") else str(text)
        except InputError as error:
            raise self._in_column(column, error.message) from None

    def time(self, row: Row, text: str, column: int) -> float:
        """An operation's time on a machine."""
        if isinstance(text, Unreadable):
            raise self._in_column(column, text)
        if isinstance(text, FormulaZero):
            cause = "every formula of this sheet gives 0, as if never calculated."
            raise self._in_column(column, f"{cause} {RECALCULATE} If 0 is right, type it.")
        try:
            return self._duration(row, text, column)
        except InputError as error:
            skip = self.table.options.line(skip=[self.table.header.text(column)])
            wordy = column in self.table.others and not is_number(text)
            hint = f" If the column is no machine, write {skip}." * wordy
            raise self._in_column(column, error.message + hint) from None

    def _in_column(self, column: int, message: str) -> InputError:
        return InputError(f"column {quoted(self.table.header.text(column))}: {message}")

    def _duration(self, row: Row, text: str, column: int) -> float:
        unit = self.stated.get(column)
        if isinstance(text, DateText) and "-" in text:
            raise InputError(
                f"the cell holds the date {text}. Format it as a number, and retype it."
            )
        if text.count(":") == 1:
            heading = self.table.header.text(column).casefold()
            text = (
                f"{text}:00"
                if "h:mm" in heading
                else f"0:{text:0>5}"
                if "m:ss" in heading
                else text
            )
        if found := _STOPWATCH.fullmatch(text):
            text, unit = str(int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3])), "s"
        elif re.fullmatch(r"\d+:\d\d", text):
            raise InputError(f"{quoted(text)} may be hours or minutes. Write h:mm:ss, or a number.")
        elif (found := _WITH_UNIT.fullmatch(text)) and found[2].casefold() in UNITS:
            text, unit = found[1], UNITS[found[2].casefold()]
        elif text[0].isdigit() and text[-1].isalpha():  # As in "1 h 30 min".
            return self._converted(TimeAxis("s").duration(text), "s", column)
        elif word := row.text(self.unit_columns.get(column)):
            unit = UNITS.get(word.casefold().rstrip("."))
            if unit is None:
                raise InputError(f"{quoted(word)} is no unit of time. Write s, min, h or d.")
        return self._converted(self.numbers.number(text), unit, column)

    def _converted(self, number: float, unit: str | None, column: int) -> float:
        heading = quoted(self.table.header.text(column))
        self.unit = self.unit or unit or ""
        target = UNITS.get(self.unit.casefold())
        if unit is None:
            if number and any(other not in (None, target) for other in self.stated.values()):
                note = f"{heading} states no unit, so it counts in the scenario's time_unit."
                self.table.doubt("no unit", f"{note} If that is wrong, add one to the heading.")
            return number
        if target is None:
            cause = (
                f"the column {heading} is not converted: its numbers count as {quoted(self.unit)}."
            )
            self.table.doubt("unit", f"{cause} To convert them, make time_unit s, min or h.")
            return number
        self.met[unit] = None
        return plain_number(float(fraction(number) * _SECONDS[unit] / _SECONDS[target]))

    def _point(self, row: Row, text: str, column: int, key: str) -> float | str:
        if (moment := _iso_text(text, self.order, self.table.options)) is not None:
            if key == "due" and self.days_only:
                note = "every due date is at 00:00, so each is read as the end of its day."
                self.table.doubt("midnight", f"{note} To say so, show the dates without a time.")
                return moment[:10]
            return moment
        number = self._duration(row, text, column)
        if int(number) in _DAY_NUMBERS and UNITS.get(self.unit.casefold()) != "s":
            note = f"{text} is read as a time from the start. If it is a date, format it as one."
            self.table.doubt("day number", note, row.line)
        return number


def _flag(text: str) -> bool:
    if text.casefold() not in WORDS["yes"] | WORDS["no"]:
        raise InputError(f"{quoted(text)} is neither yes nor no. Write one of them.")
    return text.casefold() in WORDS["yes"]


def _find_order(cells: Iterable[str]) -> str | None:
    """Whether the day or the month comes first, if some date can be read in only one way."""
    dates = [found for cell in cells if (found := _YEAR_LAST.match(_WEEKDAY.sub("", cell)))]
    orders = {"day-first" for date in dates if int(date[1]) > 12}
    orders |= {"month-first" for date in dates if int(date[3]) > 12}
    return orders.pop() if len(orders) == 1 else None


def _iso_text(text: str, order: str | None, options: TableSection) -> str | None:
    """A date, a time of day or both; None for any other text."""
    clock = _CLOCK.search(text)
    day = _WEEKDAY.sub("", text[: clock.start()] if clock else text)
    parts = _day(day, order, options) if day else (2000, 1, 1)
    if parts is None:
        return None
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3]) if clock else (0, 0, 0)
    if clock and clock[4]:
        hour = hour % 12 + 12 * (clock[4].casefold() == "pm")
    try:
        moment = datetime(parts[0] + 2000 * (parts[0] < 100), *parts[1:], hour, minute, second)
    except ValueError:
        raise InputError(f"there is no date or time {quoted(text)}. Correct it.") from None
    whole = moment.isoformat(" ", "seconds" if second else "minutes")
    return whole[0 if day else 11 : None if clock else 10]


def _day(text: str, order: str | None, options: TableSection) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, found.groups()))
        return year, month, day
    if found := _NAMED_MONTH.fullmatch(text):
        name = (found[2] or found[3])[:3].casefold()
        for month, names in enumerate(_MONTHS, 1):
            if name in names.split("|"):
                return int(found[5]), month, int(found[1] or found[4])
    if not (found := _YEAR_LAST.fullmatch(text)):
        return None
    day, month = int(found[1]), int(found[3])
    if order is None and found[2] != "." and day != month:
        lines = " or ".join(options.line(dates=each) for each in ("day-first", "month-first"))
        raise InputError(f"{quoted(text)} may start with the day or the month. Write {lines}.")
    return (int(found[4]), day, month) if order == "month-first" else (int(found[4]), month, day)
