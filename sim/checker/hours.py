"""How much of any span a machine may work, worked out apart from the planner's tables."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from fractions import Fraction

from scenarios.calendars import Calendar
from sim.checker.spans import Stops

Span = tuple[int, int]

DAY = 24 * 3600


class Rota:
    """A calendar in ticks of `tick` seconds from `start`."""

    def __init__(self, calendar: Calendar, start: datetime, tick: Fraction) -> None:
        self._calendar, self._start, self._tick = calendar, start, tick
        self._week = self._at(7, 0) - self._at(0, 0)
        breaks = [self._on(day, span) for day in range(-1, 9) for span in calendar.breaks]
        self._off = Stops([*self._unmanned(range(-1, 9), ()), *breaks])

    def worked(self, start: int, end: int) -> int:
        """The working ticks in [start, end), were there no holidays."""
        return self._until(end) - self._until(start)

    def holidays(self) -> Iterator[Span]:
        holidays = {(day - self._start.date()).days for day in self._calendar.holidays}
        for day in holidays:
            yield from self._unmanned(range(day - 1, day + 2), holidays)

    def _until(self, tick: int) -> int:
        weeks, rest = divmod(tick, self._week)
        return tick - weeks * self._off.overlap(0, self._week) - self._off.overlap(0, rest)

    def _unmanned(self, days: range, holidays: Collection[int]) -> Iterator[Span]:
        """The gaps between shifts, on all `days` but the first, into which an earlier may reach."""
        shifts = Stops(
            self._on(day, shift)
            for day in days
            if day not in holidays and (self._start.weekday() + day) % 7 in self._calendar.days
            for shift in self._calendar.shifts
        )
        return shifts.gaps(self._at(days.start + 1, 0), self._at(days.stop, 0))

    def _on(self, day: int, span: Span) -> Span:
        return self._at(day, span[0]), self._at(day, span[1])

    def _at(self, day: int, second: int) -> int:
        elapsed = self._start - self._start.replace(hour=0, minute=0, second=0)
        return math.floor((day * DAY + second - elapsed.seconds) / self._tick + Fraction(1, 2))


class WorkingTicks:
    """The ticks that lie in a machine's shifts and in none of its `stops`."""

    def __init__(self, rota: Rota | None, stops: Iterable[Span]) -> None:
        self._rota = rota
        self._stops = Stops([*stops, *(rota.holidays() if rota else ())])

    def between(self, start: int, end: int) -> int:
        if self._rota is None:
            return end - start - self._stops.overlap(start, end)
        return sum(self._rota.worked(*gap) for gap in self._stops.gaps(start, end))
