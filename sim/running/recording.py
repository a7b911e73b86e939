"""A finished run, put into names and the scenario's unit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import zip_longest

from scenarios.clock import exact
from scenarios.scenario import Scenario
from shopweave_base.compiling import Ints
from shopweave_base.values import plain_number
from sim.planning.plan import Plan
from sim.problem.roadmap import NONE, Names
from sim.result.model import (
    AbandonedRun,
    Charge,
    OperationRun,
    Reroute,
    Result,
    Transport,
    VehicleRun,
    Visit,
)
from sim.running.processes.run import Run
from sim.running.processes.vehicle import BatteryMeter
from sim.running.recovery.active_plan import Detour


def record_run(scenario: Scenario, names: Names, plan: Plan, run: Run) -> Result:
    """The result of `run`, which began with `plan`."""
    time, shop, ended = scenario.clock.time, run.state.rules.shop, run.state.ended
    actual, planned = shop.completion(ended), shop.completion(plan.finish)
    meters = run.batteries(int(actual.max()))
    drawn = [meter.drawn for meter in meters if meter]
    return Result(
        scenario=scenario,
        makespan=time(actual.max()),
        planned_makespan=time(planned.max()),
        operations=tuple(sorted(_operations(scenario, run), key=lambda row: row.start)),
        transports=tuple(sorted(_transports(scenario, names, run), key=lambda row: row.pickup)),
        vehicles=tuple(_routes(scenario, names, run, meters)),
        tardiness=_tardiness(scenario, actual),
        planned_tardiness=_tardiness(scenario, planned),
        abandoned=tuple(_abandoned(scenario, run)),
        energy=scenario.energy(sum(drawn)) if drawn else None,
    )


def record_reroutes(scenario: Scenario, names: Names, detours: list[Detour]) -> tuple[Reroute, ...]:
    return tuple(
        Reroute(
            scenario.clock.time(time),
            scenario.vehicles[vehicle],
            old=tuple(names.nodes[node] for node in old),
            new=tuple(names.nodes[node] for node in new),
        )
        for time, vehicle, old, new in detours
    )


def _tardiness(scenario: Scenario, completion: Ints) -> float | None:
    """By the scenario's own weights, which the search may know to fewer digits."""
    clock = scenario.clock
    delays = [
        exact(job.weight) * max(0, end - clock.ticks(job.due))
        for job, end in zip(scenario.jobs, completion.tolist(), strict=True)
        if job.due is not None
    ]
    return plain_number(float(sum(delays) * clock.step)) if delays else None


def _operation_names(scenario: Scenario) -> list[tuple[str, str]]:
    return [(job.name, step.name) for job in scenario.jobs for step in job.operations]


def _operations(scenario: Scenario, run: Run) -> Iterator[OperationRun]:
    time, state, named = scenario.clock.time, run.state, _operation_names(scenario)
    for machine, process in zip(scenario.machines, run.machines, strict=True):
        for operation, work in process.worked.items():
            setup = process.setups.get(operation)
            as_planned = work == state.rules.shop.duration[operation, process.index]
            yield OperationRun(
                *named[operation],
                machine=machine.name,
                start=time(state.began[operation]),
                end=time(state.ended[operation]),
                setup=(time(setup[0]), time(setup[1])) if setup else None,
                work=None if as_planned else time(work),
            )


def _transports(scenario: Scenario, names: Names, run: Run) -> Iterator[Transport]:
    time, shop, named = scenario.clock.time, run.state.rules.shop, _operation_names(scenario)
    for vehicle, process in zip(scenario.vehicles, run.vehicles, strict=True):
        for transport, start, pickup, goal, dropoff in process.log.delivered:
            source, target = shop.source[transport], shop.target[transport]
            yield Transport(
                job=scenario.jobs[shop.job[shop.operations + transport]].name,
                after=None if source == NONE else named[source][1],
                before=None if target == NONE else named[target][1],
                vehicle=vehicle,
                source=names.nodes[start],
                target=names.nodes[goal],
                pickup=time(pickup),
                dropoff=time(dropoff),
            )


def _abandoned(scenario: Scenario, run: Run) -> Iterator[AbandonedRun]:
    time, named = scenario.clock.time, _operation_names(scenario)
    for machine, process in zip(scenario.machines, run.machines, strict=True):
        for operation, setup, work, given_up, needed in process.abandoned:
            start, end = work or (setup[1] if setup else given_up,) * 2
            yield AbandonedRun(
                *named[operation],
                machine=machine.name,
                start=time(start),
                end=time(end),
                setup=(time(setup[0]), time(setup[1])) if setup else None,
                work=time(needed) if work else None,
                given_up=time(given_up),
            )


def _routes(
    scenario: Scenario, names: Names, run: Run, meters: list[BatteryMeter | None]
) -> Iterator[VehicleRun]:
    time = cache(scenario.clock.time)  # Visits then share their numbers.
    fleet = zip(scenario.vehicles, scenario.vehicle_specs, run.vehicles, meters, strict=True)
    for name, spec, process, meter in fleet:
        route = (
            Visit(names.nodes[node], time(arrive), None if depart is None else time(depart))
            for node, arrive, depart in zip_longest(
                process.log.visited, process.log.arrivals, process.log.departures
            )
        )
        charges = (Charge(names.nodes[at], time(a), time(b)) for at, a, b in process.log.charges)
        flat = time(meter.flat) if meter and meter.flat is not None else None
        yield VehicleRun(name, tuple(route), spec.name, tuple(charges) if meter else None, flat)
