"""Every typed time: in range, a whole number of ticks, and together within the horizon."""

from __future__ import annotations

from decimal import Decimal

from layouts.layout import TravelMatrix
from scenarios.data import ScenarioData, typed_times
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, shown
from shopweave_base.values import check_number


def check_times(scenario: ScenarioData) -> None:
    if scenario.time_step is not None:
        step = scenario.time_step
        check_number(step, "time_step", ("time_step",), above=0, least=limits.FINEST_STEP)
    distinct: dict[float, tuple[Key, str]] = {}
    for time, key, words in typed_times(scenario):
        if type(time) not in (int, float) or time not in distinct:
            what = "".join(map(shown, words))
            check_number(time, what, key)
            distinct[time] = key, what
    for machine in scenario.machines:
        for index, (start, end) in enumerate(machine.downtime):
            what = f"machine {shown(machine.name)}: the end of a downtime"
            check_number(end, what, ("machines", machine.name, "downtime", index), above=start)
    step = scenario.clock.time(1)
    for time, (key, what) in distinct.items():
        if not scenario.clock.holds(time):
            cause = f"{what} is {time}, which is not a whole number of ticks of {step}."
            raise InputError(f"{cause} Round it, or set a time_step that holds it.", key)
    _check_horizon(scenario, max(distinct), distinct[max(distinct)][0])


def _check_horizon(scenario: ScenarioData, longest: float, key: Key) -> None:
    """A generous bound on any plan, so that sums of ticks stay far from overflowing."""
    steps = [step for job in scenario.jobs for step in job.operations]
    tasks = 3 * len(steps) + sum(len(step.after) for step in steps)
    setup = max((time for m in scenario.machines for time in m.setups.values()), default=0)
    work = sum(max(step.machines.values()) + setup for step in steps)
    drives = scenario.drive_ticks.values()
    tour = sum(drives) if not isinstance(scenario.layout, TravelMatrix) else 0
    driving = tour + tasks * max(drives, default=0)
    stops = scenario.clock.ticks(2 * scenario.fleet.handling_time) + scenario.clearance_ticks
    ticks = scenario.clock.ticks(longest + work) + tasks * stops + driving
    if ticks > limits.HORIZON_TICKS:
        raise InputError(
            f"the times add up to {Decimal(ticks):.1e} ticks, and the limit of the horizon is "
            f"{limits.HORIZON_TICKS:.1e}. Check the longest times, or set a coarser time_step.",
            ("layout",) if 2 * driving > ticks else key,
        )
