"""A run that stands where a result stood at some moment, built from the result's rows alone."""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from collections.abc import Sequence

from layouts.layout import lane_key
from scenarios.clock import exact
from scenarios.disturbances import Blockage, Event, MachineFailure
from scenarios.fleet.specs import VehicleSpec
from sim.problem.roadmap import NONE, Names
from sim.problem.shop import task_names, transports_into
from sim.problem.timing import setup_time
from sim.result.model import AbandonedRun, OperationRun, Result, Visit
from sim.running.disturbances.injector import apply_event
from sim.running.processes.machine import Attempt, MachineProcess
from sim.running.processes.run import Run
from sim.running.processes.vehicle import Leg


class Past:
    """Fills in a new `run` with all that began before its tick, and the `events` that it knows.

    Nothing that the result says of later times is used, so a replan's own result has the same past.
    """

    def __init__(self, result: Result, names: Names, run: Run, events: Sequence[Event]) -> None:
        self._result, self._scenario, self._run = result, result.scenario, run
        self._ticks, self._now = result.scenario.clock.ticks, run.state.now
        self._shop = run.state.rules.shop
        self._tasks = {name: task for task, name in enumerate(task_names(result.scenario))}
        self._nodes = {name: node for node, name in enumerate(names.nodes)}
        self.goals: dict[int, str] = {}  # by transport task: the node to which it is under way
        losses = [e for e in events if isinstance(e, MachineFailure) and e.end is None]
        for event in events:
            if self._ticks(event.start) <= self._now and event not in losses:
                apply_event(event, run, self._scenario, names)
        self._restore_machines()
        for loss in sorted(losses, key=lambda event: event.start):
            self._meet(loss)
        self._restore_transports()

    def _restore_machines(self) -> None:
        rows = defaultdict(list)
        for row in (*self._result.abandoned, *self._result.operations):
            if self._ticks(row.setup[0] if row.setup else row.start) < self._now:
                rows[row.machine].append(row)
        for machine, process in zip(self._scenario.machines, self._run.machines, strict=True):
            for row in sorted(rows[machine.name], key=lambda row: (row.start, row.end)):
                self._restore(process, row)

    def _restore(self, machine: MachineProcess, row: OperationRun) -> None:
        state, ticks, now = self._run.state, self._ticks, self._now
        operation = self._tasks[row.job, row.operation]
        start, end = ticks(row.start), ticks(row.end)
        setup = (ticks(row.setup[0]), ticks(row.setup[1])) if row.setup else None
        given_up = ticks(row.given_up) if isinstance(row, AbandonedRun) else None
        only_setup = start >= now or (given_up is not None and start == end)
        if setup and only_setup:
            machine.prepared, machine.since = operation, setup[0]
            machine.work = setup_time(self._shop, machine.index, machine.family, operation)
        else:
            nominal = int(self._shop.duration[operation, machine.index])
            machine.since, machine.work = start, nominal if row.work is None else ticks(row.work)
            machine.family = state.rules.family[operation]
        machine.planned_work = machine.work
        if given_up is not None and given_up <= now:
            work = None if only_setup else (start, end)
            machine.abandoned.append(Attempt(operation, setup, work, given_up, machine.work))
            machine.family, machine.prepared = state.rules.family[operation], NONE
            machine.busy_until = end
            machine.is_lost = machine.is_lost or work is not None
            if only_setup and end > now:
                machine.update_end()
            return
        if setup:
            machine.setups[operation] = setup
        if machine.prepared == NONE:
            state.began[operation], machine.worked[operation] = start, machine.work
        done = setup[1] if setup and only_setup else end
        if done <= now and given_up is None:
            machine.busy_until = done
            state.ended[operation] = NONE if only_setup else end
        else:
            machine.running = NONE if only_setup else operation
            machine.update_end()

    def _meet(self, loss: MachineFailure) -> None:
        """Work that cannot end before a loss to come is given up now."""
        names = [machine.name for machine in self._scenario.machines]
        machine, time = self._run.machines[names.index(loss.machine)], self._ticks(loss.start)
        machine.give_up_setup()
        if time <= self._now or machine.busy_until > time:
            machine.lose(time)

    def _restore_transports(self) -> None:
        state, ticks, shop = self._run.state, self._ticks, self._shop
        vehicles = dict(zip(self._scenario.vehicles, self._run.vehicles, strict=True))
        for trip in sorted(self._result.transports, key=lambda trip: (trip.pickup, trip.dropoff)):
            pickup, dropoff = ticks(trip.pickup), ticks(trip.dropoff)
            if pickup >= self._now:
                break
            task, vehicle = self._tasks[trip.job, trip.after, trip.before], vehicles[trip.vehicle]
            transport, loaded = task - shop.operations, (self._nodes[trip.source], pickup)
            state.began[task] = pickup
            if dropoff - vehicle.handling < self._now:
                vehicle.log.delivered.append(
                    Leg(transport, *loaded, self._nodes[trip.target], dropoff)
                )
                vehicle.ready = state.ended[task] = dropoff
            else:
                vehicle.cargo, vehicle.log.loaded = transport, loaded
                vehicle.ready = pickup + vehicle.handling
                state.ended[task], self.goals[task] = NONE, trip.target
        for operation in range(shop.operations):
            for task in transports_into(shop, operation) if state.began[operation] != NONE else ():
                state.ended[task] = max(state.ended[task], 0)


def restore_routes(
    result: Result, names: Names, run: Run, until: int, blockages: Sequence[Blockage]
) -> None:
    """Keep each drive that began before the tick `until`. No vehicle acts sooner."""
    ticks, state, roadmap = result.scenario.clock.ticks, run.state, run.state.rules.roadmap
    nodes = {name: node for node, name in enumerate(names.nodes)}
    rows, lanes = {row.name: row for row in result.vehicles}, names.lane_resources()
    fleet = zip(result.scenario.vehicles, result.scenario.vehicle_specs, run.vehicles, strict=True)
    for name, spec, vehicle in fleet:
        route = rows[name].route
        departures = [ticks(visit.depart) for visit in route if visit.depart is not None]
        vehicle.log.departures = array("q", (tick for tick in departures if tick < until))
        visits = route[: len(vehicle.log.departures) + 1]
        vehicle.log.visited = array("q", (nodes[visit.node] for visit in visits))
        vehicle.log.arrivals = array("q", (ticks(visit.arrive) for visit in visits))
        vehicle.node, arrival = vehicle.log.visited[-1], vehicle.log.arrivals[-1]
        vehicle.held = NONE if roadmap.is_depot[vehicle.node] else vehicle.node
        for node, left in zip(vehicle.log.visited, vehicle.log.departures, strict=False):
            if not roadmap.is_depot[node] and left > state.reserved[node].left_at:
                state.reserved[node].left_at, state.reserved[node].left_by = left, vehicle
        if roadmap.has_traffic and len(visits) > 1 and arrival >= until:
            vehicle.driving = True
            vehicle.held = lanes[visits[-2].node, visits[-1].node]
            arrival = vehicle.log.departures[-1] + _crossing(
                spec, visits[-2], visits[-1], blockages
            )
            del vehicle.log.visited[-1], vehicle.log.arrivals[-1]
        vehicle.ready = max(vehicle.ready, arrival, until)
        for charge in rows[name].charges or ():
            if (start := ticks(charge.start)) < until:
                charger = state.rules.chargers[names.chargers.index(charge.node)]
                end = ticks(charge.end)
                vehicle.log.charges.append((nodes[charge.node], start, end))
                vehicle.ready = max(vehicle.ready, end)
                state.closed_until[charger] = max(end, state.closed_until.get(charger, 0))
    in_corridors = [vehicle for vehicle in run.vehicles if vehicle.held in state.corridors]
    for vehicle in sorted(in_corridors, key=lambda each: (each.log.departures[-1], each.ready)):
        state.corridors[vehicle.held].enter(vehicle, vehicle.node)


def _crossing(spec: VehicleSpec, here: Visit, there: Visit, blockages: Sequence[Blockage]) -> int:
    """Without any wait at the lane's end, which is the new plan's to decide."""
    lane, entered = lane_key(here.node, there.node), here.depart or 0
    slowdowns = [
        exact(each.slowdown)
        for each in blockages
        if each.slowdown and lane_key(*each.lane) == lane and each.start <= entered < each.end
    ]
    return math.ceil(spec.drive_ticks[here.node, there.node] * max(slowdowns, default=1))
