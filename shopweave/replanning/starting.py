"""The simulator and the first chromosomes of a replan, which follow the old plan."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import filterfalse

from optimizer.warm_start import warm_starts
from scenarios.disturbances import MachineFailure
from sim.problem.chromosome import Chromosome
from sim.result.model import AbandonedRun, OperationRun, Result
from sim.resuming.simulator import ResumedSimulator
from sim.running.recovery.failures import require_vehicles

Start = tuple[ResumedSimulator, list[Chromosome]]


def start_replan(old: Result, day: Result) -> Start:
    """Setups are given up on stopped machines if that pays, and on all if nothing else will do."""
    now, names = day.replans[-1].time, [machine.name for machine in day.scenario.machines]
    stopped = {
        event.machine
        for event in day.scenario.disturbances.events
        if isinstance(event, MachineFailure) and event.start <= now < (event.end or now)
    }
    leaving = [index for index, name in enumerate(names) if name in stopped]
    options = [_start(old, day, leaving)]
    if (freed := _with_setups_given_up(day, stopped)).abandoned != day.abandoned:
        options.append(_start(old, freed, leaving))
    simulator, starts = min(
        [option for option in options if option[1]]
        or [_start(old, _with_setups_given_up(day, names), leaving)],
        key=lambda option: option[0].planner.score(option[1][0]),
    )
    require_vehicles(day.scenario, simulator.shop, simulator.planner.opening, starts[0])
    simulator.anchor(starts[0])
    return simulator, [simulator.admit(start) for start in starts]


def _start(old: Result, day: Result, stopped: list[int]) -> Start:
    simulator = ResumedSimulator(day, day.replans[-1])
    starts = warm_starts(old, simulator) + (warm_starts(old, simulator, stopped) if stopped else [])
    return simulator, sorted(starts, key=simulator.planner.score)


def _with_setups_given_up(day: Result, machines: Collection[str]) -> Result:
    """The operations that these machines are being set up for are free to run anywhere."""
    now = day.replans[-1].time

    def is_prepared(run: OperationRun) -> bool:
        if run.machine not in machines or not run.setup or run.setup[0] >= now:
            return False
        if isinstance(run, AbandonedRun):
            return run.given_up > now and (run.start >= now or run.start == run.end)
        return run.start >= now

    given_up = [
        AbandonedRun(run.job, run.operation, run.machine, end, end, run.setup, given_up=now)
        for run in filter(is_prepared, (*day.operations, *day.abandoned))
        for end in (run.setup or ())[1:]
    ]
    return replace(
        day,
        operations=tuple(filterfalse(is_prepared, day.operations)),
        abandoned=(*filterfalse(is_prepared, day.abandoned), *given_up),
    )
