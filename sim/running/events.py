"""What a scripted event does to a run. Unlike a random outage, it comes with its end."""

from __future__ import annotations

from layouts.layout import lane_key
from scenarios.clock import exact
from scenarios.disturbances import Blockage, Event, MachineFailure
from scenarios.scenario import Scenario
from sim.problem.roadmap import NEVER, Names
from sim.running.run import Run


def apply_event(event: Event, run: Run, scenario: Scenario, names: Names) -> int:
    """Return the lane, machine or vehicle that it strikes."""
    ticks = scenario.clock.ticks
    end = NEVER if event.end is None else ticks(event.end)
    if isinstance(event, Blockage):
        lane = len(names.nodes) + names.lanes.index(lane_key(*event.lane))
        slowdown = None if event.slowdown is None else exact(event.slowdown)
        run.state.obstruct(lane, end, slowdown)
        run.state.announced += [
            (each, end, slowdown) for each in run.state.rules.blocked_with(lane)
        ]
        return lane
    if isinstance(event, MachineFailure):
        machine = run.machines[[each.name for each in scenario.machines].index(event.machine)]
        if event.end is None:
            machine.lose(ticks(event.start))
        else:
            machine.break_down(ticks(event.start), end)
            machine.announced_until = max(machine.announced_until, end)
        return machine.index
    vehicle = scenario.vehicles.index(event.vehicle)
    run.vehicles[vehicle].resumes = max(run.vehicles[vehicle].resumes, end)
    return vehicle
