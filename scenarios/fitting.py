"""The operations that may not pause, and are too long for any shift of one of their machines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from scenarios.data import ScenarioData
from scenarios.elements import Job, Machine, Operation
from shopweave_base.errors import shown

WAY_OUT = "Set pausable: true, or give the machine longer shifts."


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
