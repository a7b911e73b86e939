"""Durations with units, dates and clock times, as numbers in a scenario's unit."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Annotated

from shopweave_base.errors import InputError, InputWarning, quoted
from shopweave_base.values import fraction, plain_number, read_number

# As the type of a scenario's field, it has the field checked, held by the tick and rounded to it.
Time = Annotated[float, "a time in the scenario's unit"]

DAY = 86_400
SECONDS = {"s": 1, "min": 60, "h": 3600}
UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "s"),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), "min"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), "h"),
}

_WORDS = {word: SECONDS[unit] for word, unit in UNITS.items()}
_WORDS |= dict.fromkeys(("d", "day", "days"), DAY)
_PART = re.compile(r"([\d.,]+)\s*([^\W\d]+)\.?\s*")
_WITH_UNITS = re.compile(r"(?:[.,]?\d[\d.,]*\s*[^\W\d]+(?:\.\s|\.$)?\s*)+")
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?")
_DATES = (
    re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)(?:[\sT]+(?P<clock>.+))?"),
    re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})(?:,?\s+(?P<clock>.+))?"),
)
_DATE_OR_CLOCK = re.compile(r"\d+:\d|\d+[-/.]\d+[-/.]\d")


@dataclass(frozen=True)
class TimeAxis:
    """What a scenario's numbers mean: so many of `unit` from `start`."""

    unit: str = ""
    start: datetime | None = None

    @classmethod
    def of(cls, time_unit: str, start: datetime | None = None) -> TimeAxis:
        """From a unit as it was typed, such as "Minutes"."""
        return cls(UNITS.get(time_unit.casefold(), time_unit), start)

    def duration(self, text: str) -> float:
        """A number, or amounts with units, as in "25 s" and "1 h 30 min"."""
        typed = text.strip().casefold()
        if not typed.rstrip(".")[-1:].isalpha() or not _WITH_UNITS.fullmatch(typed):
            return read_number(text)
        seconds = Fraction()
        for amount, word in _PART.findall(typed):
            if word not in _WORDS:
                cause = f"{quoted(text)} is not a number, nor a time in s, min, h or d."
                raise InputError(f"{cause} Write it as 12, 1.5 or 90 s.")
            seconds += fraction(read_number(amount)) * _WORDS[word]
        return self._in_unit(seconds, text)

    def point(self, text: str, *, day_end: bool = False, past: bool = False) -> float:
        """A duration from time 0, a date and time, or a clock time on the first day.

        A bare date is the day's start or, with `day_end`, its end. A date before time 0 is
        time 0 or, with `past`, negative.
        """
        typed = text.strip()
        if not _DATE_OR_CLOCK.match(typed):
            return self.duration(text)
        if self.start is None:
            cause = f"{quoted(text)} is a date or clock time, but the scenario has no start."
            raise InputError(f"{cause} Add one, as in start: 2027-03-01 06:00.")
        on_first_day = _CLOCK.fullmatch(typed)
        day, clock = (self.start.date(), read_clock(typed)) if on_first_day else read_date(typed)
        seconds = DAY * day_end if clock is None else clock
        seconds += (day - self.start.date()).days * DAY - seconds_into_day(self.start)
        if on_first_day and seconds < 0:
            note = f"{quoted(text)} is taken on the first day, and so lies before the start."
            warnings.warn(f"{note} For another day, add the date.", InputWarning, stacklevel=2)
        return self._in_unit(Fraction(seconds if past else max(seconds, 0)), text)

    def moment(self, time: float) -> datetime | None:
        """The clock time of `time`, to the second. None without a start, or past the year 9999."""
        if self.start is None:
            return None
        try:
            return self.start + timedelta(seconds=round(time * SECONDS[self.unit]))
        except OverflowError:
            return None

    def _in_unit(self, seconds: Fraction, text: str) -> float:
        if self.unit not in SECONDS:
            way_out = f", not {quoted(self.unit)}" if self.unit else ". Add it: time_unit: min"
            raise InputError(f"to read {quoted(text)}, time_unit must be s, min or h{way_out}.")
        return plain_number(float(seconds / SECONDS[self.unit]))


def read_clock(text: str) -> int:
    """The seconds since midnight of a time from 00:00 to 24:00."""
    if match := _CLOCK.fullmatch(text.strip()):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        if (total := 3600 * hours + 60 * minutes + seconds) <= DAY:
            return total
    raise InputError(f"{quoted(text)} is not a clock time. Write it as 14:30, without a zone.")


def clock_text(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{rest:02}" * bool(rest)


def read_date(text: str) -> tuple[date, int | None]:
    """A date, and the seconds since its midnight if a clock time follows it."""
    for pattern in _DATES:
        if match := pattern.fullmatch(text.strip()):
            try:
                day = date(int(match["year"]), int(match["month"]), int(match["day"]))
            except ValueError:
                raise InputError(f"there is no day {quoted(text)}. Correct it.") from None
            return day, read_clock(match["clock"]) if match["clock"] else None
    cause = f"{quoted(text)} is not a date that can be read for sure."
    raise InputError(f"{cause} Write the year, month and day, as in 2027-03-01.")


def seconds_into_day(moment: datetime) -> int:
    return 3600 * moment.hour + 60 * moment.minute + moment.second
