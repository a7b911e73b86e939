"""The start and the calendars: whether they are sound, and whether the work fits into them."""

from __future__ import annotations

from collections import Counter
from datetime import date, datetime

from scenarios.calendars import WEEK, Calendar, weekly_stops
from scenarios.clock import FINEST_TYPED
from scenarios.data import ScenarioData
from scenarios.fitting import WAY_OUT, find_misfits
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted
from shopweave_base.times import DAY, SECONDS
from shopweave_base.values import check_count


def check_calendars(scenario: ScenarioData) -> None:
    start, unit = scenario.start, scenario.time_unit
    if start is not None:
        if not isinstance(start, datetime) or start.tzinfo or start.microsecond:
            cause = "start must be a date and time in whole seconds, without a zone."
            raise InputError(cause, ("start",))
        if unit not in SECONDS:
            way_out = f", not {quoted(unit)}" if unit else ". Add it: time_unit: min"
            raise InputError(f"with a start, time_unit must be s, min or h{way_out}.", ("start",))
    for calendar, key in _distinct(scenario).items():
        if start is None:
            cause = "a calendar needs the date and time of time 0."
            raise InputError(f"{cause} Add it, as in start: 2027-03-01 06:00.", key)
        _check_calendar(calendar, key)
        if weekly_stops(calendar, start) == [(0, WEEK)]:
            raise InputError("the calendar leaves no time to work. Give it days and shifts.", key)


def check_fit(scenario: ScenarioData) -> None:
    """Needs the tick, and so follows the check of the typed times."""
    if not scenario.hours_off:
        return
    clock = scenario.clock
    week = WEEK / (clock.step * SECONDS[scenario.time_unit])
    held = all(map(clock.holds, scenario.calendar_times))
    if week.denominator != 1 or not (held or clock.step <= FINEST_TYPED):
        cause = f"the calendar's shifts and breaks are not whole ticks of {clock.time(1)}."
        raise InputError(f"{cause} Set a time_step that holds them, or none.", ("time_step",))
    _check_size(scenario, int(week))
    count = Counter[tuple[str, str]]()
    for misfit in find_misfits(scenario):
        job, step = misfit.job, misfit.step
        count[job.name, step.name] += 1
        if count[job.name, step.name] == len(step.machines):
            key = ("jobs", job.name, "operations", job.operations.index(step))
            raise InputError(f"{misfit} {WAY_OUT}", key)


def _distinct(scenario: ScenarioData) -> dict[Calendar, Key]:
    machines = reversed(scenario.machines)
    return {m.calendar: ("machines", m.name, "calendar") for m in machines if m.calendar}


def _check_calendar(calendar: Calendar, key: Key) -> None:
    for day in calendar.days:
        check_count(day, "calendar: a day", (*key, "days"), 0, 6)
    for name, spans in (("shifts", calendar.shifts), ("breaks", calendar.breaks)):
        for start, end in spans:
            check_count(start, f"calendar: the start of {name}", (*key, name), 0, DAY - 1)
            check_count(end, f"calendar: the end of {name}", (*key, name), start + 1, start + DAY)
    if any(type(day) is not date for day in calendar.holidays):
        raise InputError("calendar: each holiday must be a date.", (*key, "holidays"))


def _check_size(scenario: ScenarioData, week: int) -> None:
    """The planner lays all calendars out up to the last stop that does not repeat."""
    ends: dict[int, Key] = {0: ("machines",)}
    for machine in scenario.machines:
        key = ("machines", machine.name)
        ends |= {scenario.clock.ticks(end): (*key, "downtime") for _, end in machine.downtime}
        if machine.calendar and (holidays := scenario.hours_off[machine.name].on_holidays):
            ends[holidays[-1][1]] = (*key, "calendar", "holidays")
    weekly = sum(len(hours.weekly) for hours in scenario.hours_off.values())
    limits.require_at_most(
        weekly * (max(ends) // week + 1),
        limits.CALENDAR_STOPS,
        "stops of all calendars up to the last holiday or downtime",
        "Leave out what lies far ahead.",
        ends[max(ends)],
    )
