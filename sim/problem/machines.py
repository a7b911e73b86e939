"""A scenario's machines as arrays: their times, their setups and their hours."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from scenarios.fitting import find_misfits
from scenarios.scenario import Machine, Scenario
from shopweave_base.compiling import Ints
from sim.problem.hours import Hours, build_hours
from sim.problem.roadmap import NONE


def option_tables(scenario: Scenario) -> tuple[Ints, Ints, Ints]:
    """By [operation, machine]: the duration or NONE, the own setup, and whether it may pause."""
    ticks, machines = scenario.clock.ticks, scenario.machines
    steps = [(job.name, step) for job in scenario.jobs for step in job.operations]
    columns = {machine.name: column for column, machine in enumerate(machines)}
    misfits = {(each.job.name, each.step.name, each.machine) for each in find_misfits(scenario)}
    duration = np.full((len(steps), len(machines)), NONE, np.int64)
    own_setup, pausable = np.zeros_like(duration), np.zeros_like(duration)
    for row, (job, step) in enumerate(steps):
        for name, time in step.machines.items():
            if (job, step.name, name) not in misfits:
                cell = row, columns[name]
                duration[cell], own_setup[cell] = ticks(time), ticks(step.setup.get(name, 0))
                pausable[cell] = step.pauses_on(machines[columns[name]])
    return duration, own_setup, pausable


def family_setups(scenario: Scenario) -> tuple[Ints, Ints]:
    """Number the families that some setup names; all the others share the number 1."""
    named = {name for machine in scenario.machines for pair in machine.setups for name in pair}
    families = [step.family or job.family for job in scenario.jobs for step in job.operations]
    used = dict.fromkeys(name for name in families if name is not None and name in named)
    number: dict[str | None, int] = {name: index for index, name in enumerate(used, 2)}
    family = [number.get(name, 1) for name in families]
    number[None] = 0
    setup = np.zeros((len(scenario.machines), len(used) + 2, len(used) + 2), np.int64)
    for table, machine in zip(setup, scenario.machines, strict=True):
        for (before, following), time in machine.setups.items():
            if before in number and following in number:
                table[number[before], number[following]] = scenario.clock.ticks(time)
    return np.array(family, np.int64), setup


def working_hours(scenario: Scenario, machines: Sequence[Machine]) -> Hours:
    ticks, single, weekly, week = scenario.clock.ticks, [], [], 1
    for machine in machines:
        stops = [(ticks(start), ticks(end)) for start, end in machine.downtime]
        hours = scenario.hours_off.get(machine.name)
        single.append(stops + hours.on_holidays if hours else stops)
        weekly.append(hours.weekly if hours else [])
        week = hours.week if hours else week
    return build_hours(single, weekly, week)
