"""Shift calendars, and the ticks in which they keep a machine from working."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property

from shopweave_base.times import DAY, seconds_into_day

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEK = 7 * DAY

Span = tuple[int, int]


@dataclass(frozen=True)
class Calendar:
    """When a machine works, week after week.

    `days` count from 0 for Monday. `shifts` and `breaks` are [start, end) in seconds from midnight,
    and may end on the next day. A shift belongs to the day on which it starts.
    """

    days: tuple[int, ...] = tuple(range(7))
    shifts: tuple[Span, ...] = ((0, DAY),)
    breaks: tuple[Span, ...] = ()
    holidays: tuple[date, ...] = ()


@dataclass(frozen=True)
class HoursOff:
    """A calendar's stops, in ticks of `tick` seconds from `start`."""

    calendar: Calendar
    start: datetime
    tick: Fraction

    @property
    def week(self) -> int:
        return self._ticks(WEEK)

    @cached_property
    def weekly(self) -> list[Span]:
        """The stops of the first week that come back in every other."""
        return self._in_ticks(weekly_stops(self.calendar, self.start))

    @cached_property
    def on_holidays(self) -> list[Span]:
        """The stops on each holiday and on the day after, into which its night shift reaches."""
        holidays = {(day - self.start.date()).days for day in self.calendar.holidays}
        midnights = (day * DAY - seconds_into_day(self.start) for day in holidays)
        return self._in_ticks(
            stop
            for midnight in midnights
            for stop in _stops(self.calendar, self.start, midnight, midnight + 2 * DAY, holidays)
        )

    @cached_property
    def longest_window(self) -> float:
        """The most ticks from one weekly stop to the next."""
        resumes = [start for start, _ in self.weekly[1:]]
        resumes += [start + self.week for start, _ in self.weekly[:1]]
        windows = zip(self.weekly, resumes, strict=True)
        return max((closes - opens for (_, opens), closes in windows), default=math.inf)

    def until(self, end: int) -> Iterator[Span]:
        """Every stop that starts before `end`, in no order."""
        yield from self.on_holidays
        for offset in range(0, end if self.weekly else 0, self.week):
            yield from ((offset + start, offset + stop) for start, stop in self.weekly)

    def _ticks(self, seconds: int) -> int:
        # Halves go up, not to the even tick, so that all weeks are alike.
        return math.floor(seconds / self.tick + Fraction(1, 2))

    def _in_ticks(self, stops: Iterable[Span]) -> list[Span]:
        return merged((max(0, self._ticks(start)), self._ticks(end)) for start, end in stops)


def weekly_stops(calendar: Calendar, start: datetime) -> list[Span]:
    """In seconds from `start`, for one week without holidays."""
    return _stops(calendar, start, 0, WEEK, ())


def merged(spans: Iterable[Span]) -> list[Span]:
    """The union of the spans, in order."""
    union: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if union and start <= union[-1][1]:
            union[-1] = union[-1][0], max(union[-1][1], end)
        else:
            union.append((start, end))
    return union


def _stops(
    calendar: Calendar, start: datetime, first: int, last: int, holidays: Container[int]
) -> list[Span]:
    """The time off within [first, last) seconds from `start`. Days count from that of `start`."""
    shifts, stops = [(last, last + 1)], []
    for day in range(first // DAY - 1, last // DAY + 2):
        midnight = day * DAY - seconds_into_day(start)
        stops += [(midnight + a, midnight + b) for a, b in calendar.breaks]
        if (start.weekday() + day) % 7 in calendar.days and day not in holidays:
            shifts += [(midnight + a, midnight + b) for a, b in calendar.shifts]
    closed = first
    for opens, closes in merged(shifts):
        stops.append((closed, opens))
        closed = closes
    return merged((max(a, first), min(b, last)) for a, b in stops)
