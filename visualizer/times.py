"""Times as people read them, the same in window, charts, report and terminal."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from scenarios.scenario import Scenario
from shopweave_base.times import DAY, SECONDS, TimeAxis

MINUTE, HOUR = 60, 3600
# A run that is shorter, in its own unit, reads best as it was typed.
HOURS_FROM = {"s": 3600, "min": 240, "h": 0}
ROUND_SECONDS = (
    *(seconds * unit for unit in (1, MINUTE) for seconds in (1, 2, 5, 10, 15, 30)),
    *(hours * HOUR for hours in (1, 2, 3, 6, 12, 24, 48)),
)


@dataclass(frozen=True)
class TimeFormat:
    """How the times of a run that lasts until `end` are written. `start` is the date of time 0."""

    unit: str
    end: float
    start: datetime | None = None

    @classmethod
    def of(cls, scenario: Scenario, end: float) -> TimeFormat:
        return cls(scenario.time_unit, end, scenario.start)

    @property
    def in_hours(self) -> bool:
        """Whether times are hours and minutes, and not numbers in the scenario's unit."""
        return self.start is not None or self.end >= HOURS_FROM.get(self.unit, math.inf)

    @property
    def bare_unit(self) -> str:
        """The unit that `bare` times leave out."""
        return "" if self.in_hours else self.unit

    def elapsed(self) -> TimeFormat:
        """The same for an axis of durations, which are no clock times."""
        return TimeFormat(self.unit, max(self.end, HOURS_FROM[self.unit])) if self.start else self

    def heading(self, title: str) -> str:
        """The title of an axis or a column of `bare` times."""
        return f"{title} ({self.bare_unit})" if self.bare_unit else title

    def length(self, time: float, *, bare: bool = False) -> str:
        """A duration: `8 h 04 min`, `2 min 30 s` or `84 min`."""
        if self.in_hours:
            return _hours_and_minutes(time * SECONDS[self.unit])
        return _number(time) if bare else f"{_number(time)} {self.unit}".rstrip()

    def moment(self, time: float, *, bare: bool = False, seconds: bool = False) -> str:
        """A point in time: `14:04`, with the day where it is needed, or else the time since 0."""
        if not self.in_hours:
            return self.length(time, bare=bare)
        date = self.date(time)
        if date is None or self.start is None:
            minutes, second = divmod(round(time * SECONDS[self.unit]) + 30 * (not seconds), MINUTE)
            return f"{minutes // 60:,} h {minutes % 60:02} min" + f" {second:02} s" * seconds
        if not seconds:  # The nearest minute, as for a duration.
            date = self.date(time + MINUTE / 2 / SECONDS[self.unit]) or date
        clock = f"{date:%H:%M:%S}" if seconds else f"{date:%H:%M}"
        dates = (date, self.start, self.date(self.end) or date)
        days = (max(dates).date() - min(dates).date()).days
        if days == 0:
            return clock
        return f"{date:%a} {clock}" if days < 7 else f"{date:%a} {date.day} {date:%b} {clock}"

    def span(self, start: float, end: float) -> str:
        brief = self.in_hours and (end - start) * SECONDS[self.unit] < 10 * MINUTE
        seconds = brief and any(round(t * SECONDS[self.unit]) % MINUTE for t in (start, end))
        return " to ".join(self.moment(time, bare=True, seconds=seconds) for time in (start, end))

    def date(self, time: float) -> datetime | None:
        """To the second. None without a `start`, or beyond the calendar's years."""
        return TimeAxis(self.unit, self.start).moment(time)

    def ticks(self, first: float, last: float, most: float) -> list[tuple[float, str]]:
        """At `most` so many round times for an axis, with their labels."""
        least = (last - first) / most
        if not self.in_hours:
            step = _round_number(least)
            times = [n * step for n in range(math.ceil(first / step), int(last / step) + 1)]
            return [(time, f"{round(time, 9):,.12g}") for time in times]
        per_unit = SECONDS[self.unit]
        step = _round_seconds(least * per_unit)
        # Round clock times count from a Monday's midnight.
        offset = (self.start - datetime.min).total_seconds() % step if self.start else 0
        lowest, highest = ((time * per_unit + offset) / step for time in (first, last))
        times = [(n * step - offset) / per_unit for n in range(math.ceil(lowest), int(highest) + 1)]
        return [(time, self._label(time, step)) for time in times]

    def _label(self, time: float, step: float) -> str:
        date = self.date(time)
        if date is None:
            return self.moment(time, seconds=True) if step < MINUTE else self.length(time)
        if step >= DAY or (date.hour, date.minute, date.second) == (0, 0, 0):
            return f"{date:%a} {date.day} {date:%b}"
        day = "" if (self.date(self.end) or date).date() == (self.date(0) or date).date() else "%a "
        return date.strftime(day + ("%H:%M:%S" if step < MINUTE else "%H:%M"))


def _number(value: float) -> str:
    """Four digits, or all those before the point; with separators once it is long."""
    decimals = max(0, 3 - math.floor(math.log10(abs(value) or 1)))
    text = f"{value:{',' * (abs(value) >= 10_000)}.{min(decimals, 2 if abs(value) >= 1 else 9)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _hours_and_minutes(seconds: float) -> str:
    if seconds < 0:
        return "-" + _hours_and_minutes(-seconds)
    if round(seconds) < MINUTE:
        return f"{seconds:.2g} s" if seconds else "0"
    if round(seconds) < 10 * MINUTE and round(seconds) % MINUTE:
        return "{} min {:02} s".format(*divmod(round(seconds), MINUTE))
    hours, minutes = divmod(int(seconds / MINUTE + 0.5), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours:,} h {minutes:02} min" if minutes else f"{hours:,} h"


def _round_number(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(max(least, 0.001)))
    return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least)


def _round_seconds(least: float) -> float:
    if least <= ROUND_SECONDS[-1]:
        return next(step for step in ROUND_SECONDS if step >= least)
    return next(step for weeks in count() if (step := 7 * DAY * 2.0**weeks) >= least)
