"""Spans of ticks, which hold their start but not their end: clashes, stops and working hours.

The hours are worked out apart from the planner's tables.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator
from datetime import datetime
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from scenarios.calendars import Calendar
from sim.checker.evidence import Evidence

Span = tuple[int, int]
DAY = 24 * 3600


class Claim(NamedTuple):
    """`holder` needs something for itself alone."""

    start: int
    end: float
    holder: str


def clashes(claims: Iterable[tuple[int, float, str]]) -> Iterator[tuple[Claim, Claim]]:
    """Each claim that begins within another holder's, after the longest such claim.

    A claim of no length clashes only with one that it lies strictly inside.
    """
    ordered = sorted(claims)
    if all(earlier[1] <= later[0] for earlier, later in pairwise(ordered)):
        return
    longest: list[Claim] = []  # The two that end last, of different holders.
    for claim in map(Claim._make, ordered):
        rival = next((other for other in longest if other.holder != claim.holder), None)
        if rival and claim.start < rival.end:
            yield rival, claim
        first, *rest = sorted([*longest, claim], key=lambda other: -other.end)
        longest = [first, *[other for other in rest if other.holder != first.holder][:1]]


class Stays:
    """When each vehicle stood on these nodes."""

    def __init__(self, evidence: Evidence, nodes: Container[str]) -> None:
        spans = defaultdict(list)
        for vehicle, route in evidence.routes.items():
            for visit in (visit for visit in route if visit.node in nodes):
                depart = math.inf if visit.depart is None else evidence.ticks(visit.depart)
                spans[vehicle, visit.node].append((evidence.ticks(visit.arrive), depart))
        self._stays = {}
        for key, rows in spans.items():
            arrivals, departures = zip(*sorted(rows), strict=True)
            self._stays[key] = (arrivals, list(accumulate(departures, max)))

    def cover(self, vehicle: str, node: str, start: int, end: int) -> bool:
        arrivals, departures = self._stays.get((vehicle, node), ((), []))
        index = bisect_right(arrivals, start)
        return index > 0 and bool(departures[index - 1] >= end)


class Stops:
    """The union of the spans in which a machine or a lane is out of use."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        self._starts: list[int] = []
        self._ends: list[int] = []
        for start, end in sorted(span for span in spans if span[0] < span[1]):
            if self._ends and start <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            else:
                self._starts.append(start)
                self._ends.append(end)
        lengths = (end - start for start, end in zip(self._starts, self._ends, strict=True))
        self._totals = [0, *accumulate(lengths)]

    @property
    def edges(self) -> list[int]:
        return [*self._starts, *self._ends]

    def overlap(self, start: int, end: int) -> int:
        return self._before(end) - self._before(start)

    def within(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The stops, cut to [start, end)."""
        index = bisect_right(self._ends, start)
        while start < end and index < len(self._starts) and self._starts[index] < end:
            yield max(start, self._starts[index]), min(end, self._ends[index])
            index += 1

    def gaps(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """What the stops leave of [start, end)."""
        for stop, resume in [*self.within(start, end), (end, end)]:
            if start < stop:
                yield start, stop
            start = resume

    def _before(self, tick: int) -> int:
        begun = bisect_right(self._starts, tick)
        return self._totals[begun] - max(0, self._ends[begun - 1] - tick) if begun else 0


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
