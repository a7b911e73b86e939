"""The start and the calendars: whether they are sound, and whether the work fits into them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from scenarios.calendars import WEEK, Calendar, weekly_stops
from scenarios.clock import FINEST_TYPED
from scenarios.data import ScenarioData
from scenarios.elements import Job, Machine, Operation
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown
from shopweave_base.times import DAY, SECONDS
from shopweave_base.values import check_count

LONGER_SHIFTS = "Set pausable: true, or give the machine longer shifts."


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
            raise InputError(f"{misfit} {LONGER_SHIFTS}", key)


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


class Misfit(NamedTuple):
    """A machine that is no option for an operation, and why."""

    job: Job
    step: Operation
    machine: str
    cause: str

    def __str__(self) -> str:
        return f"job {shown(self.job.name)}, operation {shown(self.step.name)}: {self.cause}"


def find_misfits(scenario: ScenarioData) -> Iterator[Misfit]:
    """A setup counts with its longest changeover, since any order of operations must run."""
    clock, unit = scenario.clock, scenario.time_unit
    for machine in (machine for machine in scenario.machines if machine.calendar):
        longest = scenario.hours_off[machine.name].longest_window
        work = [(j, s) for j in scenario.jobs for s in j.operations if machine.name in s.machines]
        changeovers = _longest_changeovers(machine, {s.family or j.family for j, s in work})
        for job, step in (each for each in work if not each[1].pauses_on(machine)):
            setup = step.setup.get(machine.name, 0) + changeovers[step.family or job.family]
            times = {"it": step.machines[machine.name], "its setup": setup}
            subject = max(times, key=times.__getitem__)
            if clock.ticks(times[subject]) > longest:
                cause = (
                    f"{subject} takes {times[subject]:.10g} {unit} on {shown(machine.name)}, which "
                    f"never works for more than {clock.time(int(longest))} {unit} without a stop."
                )
                yield Misfit(job, step, machine.name, cause)


def _longest_changeovers(machine: Machine, made: set[str | None]) -> dict[str | None, float]:
    longest: dict[str | None, float] = defaultdict(int)
    for (before, following), time in machine.setups.items():
        if before is None or before in made:
            longest[following] = max(longest[following], time)
    return longest
