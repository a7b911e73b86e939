"""The keys of a calendar: days by name, and shifts as clock times."""

from __future__ import annotations

import re
from datetime import date, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema

from scenarios.calendars import WEEKDAYS, Calendar, Span
from shopweave_base.errors import InputError, quoted
from shopweave_base.reading.fields import as_text, listed
from shopweave_base.reading.sections import Section
from shopweave_base.times import DAY, clock_text, read_clock, read_date

ALWAYS = "always"
LONGEST_CLOSURE = 366  # days

_TO = re.compile(r"\s*(?:[-–—]|\bto\b)\s*")
_DATE_TO = re.compile(r"\s(?:-|to)\s|[–—]")


def _weekday(text: str) -> int:
    for number, name in enumerate(WEEKDAYS):
        if len(text) > 1 and name.casefold().startswith(text.casefold()):
            return number
    raise InputError(f"{quoted(text)} is no day. Write Mon, Tue, Wed, Thu, Fri, Sat or Sun.")


def _days(value: object) -> tuple[int, ...]:
    """One day, or a range such as Mon-Fri."""
    ends = [_weekday(end) for end in _TO.split(as_text(value, "a day").strip(), maxsplit=1)]
    return tuple((ends[0] + day) % 7 for day in range((ends[-1] - ends[0]) % 7 + 1))


def _hours(value: object) -> Span:
    ends = _TO.split(as_text(value, 'clock times such as "06:00-14:00"'))
    if len(ends) != 2:
        raise InputError(f'expected clock times such as "06:00-14:00", but found {quoted(value)}.')
    start, end = read_clock(ends[0]) % DAY, read_clock(ends[1])
    return start, end if end > start else end + DAY


def _holidays(value: object) -> tuple[date, ...]:
    """One date, or a range such as 2027-12-24 to 2027-12-31."""
    ends = [read_date(end) for end in _DATE_TO.split(as_text(value, "a date"), maxsplit=1)]
    if any(clock for _, clock in ends):
        raise InputError("a holiday is a whole day. For a part of one, give machines a downtime.")
    first, last = ends[0][0], ends[-1][0]
    if not 0 <= (last - first).days < LONGEST_CLOSURE:
        raise InputError(f"{quoted(value)} must end after it starts, and within a year.")
    return tuple(first + timedelta(days) for days in range((last - first).days + 1))


_TEXT = WithJsonSchema({"type": "string"})
_ONE_OR_MORE = BeforeValidator(listed, list[str] | str)
Days = Annotated[tuple[int, ...], PlainValidator(_days), _TEXT]
Hours = Annotated[Span, PlainValidator(_hours), _TEXT]
Holidays = Annotated[tuple[date, ...], PlainValidator(_holidays), _TEXT]


class CalendarSection(Section):
    """When machines work. It needs the scenario's `start`."""

    days: Annotated[tuple[Days, ...], _ONE_OR_MORE] | None = Field(
        None, description="Such as [Mon, Tue] or Mon-Fri; by default all seven."
    )
    shifts: Annotated[tuple[Hours, ...], _ONE_OR_MORE] | None = Field(
        None, description='Such as "06:00-14:00"; by default the whole day.'
    )
    breaks: Annotated[tuple[Hours, ...], _ONE_OR_MORE] = ()
    holidays: Annotated[tuple[Holidays, ...], _ONE_OR_MORE] = Field(
        (), description="Dates on which no shift starts."
    )

    def calendar(self) -> Calendar | None:
        """None for a machine that always works."""
        always = Calendar()
        days = always.days if self.days is None else {day for run in self.days for day in run}
        holidays = {day for closure in self.holidays for day in closure}
        shifts = always.shifts if self.shifts is None else self.shifts
        calendar = Calendar(tuple(sorted(days)), shifts, self.breaks, tuple(sorted(holidays)))
        return None if calendar == always else calendar


def _always(value: object) -> object:
    if isinstance(value, str) and value.strip().casefold() != ALWAYS:
        cause = f"expected {ALWAYS}, or keys such as days and shifts, but found {quoted(value)}."
        raise InputError(cause)
    return {} if isinstance(value, str) else value


CalendarOrAlways = Annotated[
    CalendarSection | None, BeforeValidator(_always, CalendarSection | str)
]


def calendar_document(calendar: Calendar) -> dict[str, Any]:
    def hours(spans: tuple[Span, ...]) -> list[str]:
        return [f"{clock_text(a)}-{clock_text(b - DAY * (b > DAY))}" for a, b in spans]

    document = {
        "days": [WEEKDAYS[day][:3] for day in calendar.days],
        "shifts": hours(calendar.shifts),
        "breaks": hours(calendar.breaks),
        "holidays": [day.isoformat() for day in calendar.holidays],
    }
    return {key: value for key, value in document.items() if value}
