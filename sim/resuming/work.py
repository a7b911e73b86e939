"""The work that is left at a replan, as a shop that the planner takes like any other."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from scenarios.disturbances import Event, MachineFailure
from scenarios.scenario import Scenario
from sim.problem.hours import Hours
from sim.problem.machines import working_hours
from sim.problem.roadmap import NONE, Names
from sim.problem.shop import Shop, parts_lying_at, restricted, transports_into
from sim.running.run import Run

# A machine that will be lost stops for so many times the old plan's length, which a search avoids.
LOSS = 8


def hours_with(scenario: Scenario, events: Sequence[Event], now: float, makespan: float) -> Hours:
    """The machines' hours, in which the failures that are announced for later are planned stops."""
    coming = [e for e in events if isinstance(e, MachineFailure) and e.start > now]
    machines = [
        replace(
            machine,
            downtime=machine.downtime
            + tuple(
                (e.start, e.end or e.start + LOSS * max(makespan, e.start))
                for e in coming
                if e.machine == machine.name
            ),
        )
        for machine in scenario.machines
    ]
    return working_hours(scenario, machines)


def drop_cancelled(run: Run, jobs: list[int]) -> list[int]:
    """Close the tasks of these jobs that have not begun, and return them."""
    state, shop = run.state, run.state.rules.shop
    tasks = np.flatnonzero(np.isin(shop.job, jobs)).tolist()
    for machine in run.machines:
        if machine.prepared in tasks:
            machine.give_up_setup()
    dropped = [task for task in tasks if state.began[task] == NONE]
    for task in dropped:
        state.ended[task] = 0
    return dropped


def open_shop(run: Run, aboard: Collection[int]) -> Shop:
    """Reopen the transports of parts that wait for their operation, from where each lies."""
    state, shop = run.state, run.state.rules.shop
    release, places, lying = shop.release.copy(), run.state.rules.roadmap.place_node.tolist(), {}
    for attempt in (each for machine in run.machines for each in machine.abandoned):
        if attempt.work and state.ended[attempt.operation] == NONE:
            tasks = [attempt.operation, *transports_into(shop, attempt.operation)]
            release[tasks] = np.maximum(release[tasks], attempt.work[1])
    legs = [leg for vehicle in run.vehicles for leg in vehicle.delivered]
    for leg in sorted(legs, key=lambda leg: (leg.pickup, leg.dropoff)):
        task, target = shop.operations + leg.transport, shop.target[leg.transport]
        if target != NONE and state.began[target] == state.ended[target] == NONE:
            lying[task] = places.index(leg.target), leg.dropoff
            if task not in aboard:
                state.began[task] = state.ended[task] = NONE
    return parts_lying_at(shop._replace(release=release), lying)


def with_settled_machines(shop: Shop, run: Run, names: Names, goals: dict[int, str]) -> Shop:
    """An operation or setup that has begun has only its machine.

    `goals` has the node to which each part aboard is under way. That of a cancelled job goes there.
    """
    allowed = shop.duration != NONE
    for machine in run.machines:
        for operation in {*machine.worked, machine.prepared} - {NONE}:
            allowed[operation] = np.arange(len(run.machines)) == machine.index
    for task, node in goals.items():
        target = shop.target[task - shop.operations]
        if target != NONE and run.state.ended[target] != NONE:
            allowed[target] &= shop.machine_place == names.places.index(node)
    return restricted(shop, allowed)
