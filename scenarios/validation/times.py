"""Every typed time: in range, a whole number of ticks, and together within the horizon."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from layouts.layout import TravelMatrix
from scenarios.data import ScenarioData
from scenarios.elements import Operation
from scenarios.time_fields import first_off_the_tick, typed_times
from shopweave_base import limits
from shopweave_base.errors import InputError, shown
from shopweave_base.values import check_number


def check_times(scenario: ScenarioData) -> None:
    if scenario.time_step is not None:
        step = scenario.time_step
        check_number(step, "time_step", ("time_step",), above=0, least=limits.FINEST_STEP)
    checked = set()
    for time, key, words in typed_times(scenario):
        if type(time) not in (int, float) or time not in checked:
            overdue = scenario.start is not None and key[::2] == ("jobs", "due")
            check_number(
                time, "".join(map(shown, words)), key, least=-limits.NUMBER if overdue else 0
            )
            checked.add(max(time, 0))
    for machine in scenario.machines:
        for index, (start, end) in enumerate(machine.downtime):
            what = f"machine {shown(machine.name)}: the end of a downtime"
            check_number(end, what, ("machines", machine.name, "downtime", index), above=start)


def check_ticks(scenario: ScenarioData) -> None:
    """The default tick holds every time, as those that were finer have been rounded."""
    if scenario.time_step and (first := first_off_the_tick(scenario)):
        time, key, words = first
        what, tick = "".join(map(shown, words)), scenario.clock.time(1)
        cause = f"{what} is {time}, which is not a whole number of ticks of {tick}."
        raise InputError(f"{cause} Round it, or set a time_step that holds it.", key)


def check_horizon(scenario: ScenarioData) -> None:
    """A generous bound on any plan, so that sums of ticks stay far from overflowing."""
    longest = max(map(abs, scenario.stated_times))
    steps = [step for job in scenario.jobs for step in job.operations]
    tasks = 3 * len(steps) + sum(len(step.after) for step in steps)
    tasks += sum(not job.operations for job in scenario.jobs)
    drives = [ticks for spec in scenario.specs for ticks in spec.drive_ticks.values()]
    tour = sum(drives) if not isinstance(scenario.layout, TravelMatrix) else 0
    driving = tour + tasks * max(drives, default=0)
    stops = 2 * max(spec.handling for spec in scenario.specs) + scenario.clearance_ticks
    batteries = [spec.battery for spec in scenario.specs if spec.battery and spec.battery.charge]
    stops += max((battery.capacity // battery.charge for battery in batteries), default=0)
    ticks = scenario.clock.ticks(longest) + _work(scenario, steps) + tasks * stops + driving
    if ticks > limits.HORIZON_TICKS:
        key = next(key for time, key, _ in typed_times(scenario) if abs(time) == longest)
        raise InputError(
            f"the times add up to {Decimal(ticks):.1e} ticks, and the limit of the horizon is "
            f"{limits.HORIZON_TICKS:.1e}. Check the longest times, or set a coarser time_step.",
            ("layout",) if 2 * driving > ticks else key,
        )
    weights = sum(job.weight for job in scenario.jobs if job.due is not None)
    if scenario.weight_scale * Fraction(weights) * ticks > limits.WEIGHTED_TICKS:
        heaviest = max(scenario.jobs, key=lambda job: job.weight)
        cause = "the weights are too large or too far apart to add up exactly."
        way_out = "Use small whole numbers, or a coarser time_step."
        raise InputError(f"{cause} {way_out}", ("jobs", heaviest.name, "weight"))


def _work(scenario: ScenarioData, steps: list[Operation]) -> int:
    """All operations one after another, with their waits, in the worst calendar."""
    changeover = max((time for m in scenario.machines for time in m.setups.values()), default=0)
    setups = sum(max(step.setup.values(), default=0) + changeover for step in steps)
    work = scenario.clock.ticks(sum(max(step.machines.values()) for step in steps) + setups)
    # Work that may not pause can leave every window of a week but the longest unused.
    stretched = (
        hours.week * (2 * work // max(1, int(hours.longest_window)) + 1)
        for hours in scenario.hours_off.values()
        if hours.weekly
    )
    return max(stretched, default=work) + scenario.clock.ticks(sum(step.wait for step in steps))
