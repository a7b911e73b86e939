"""The vehicles of a run, put where a result had them."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence

from layouts.layout import lane_key
from scenarios.clock import exact
from scenarios.disturbances import Blockage
from scenarios.specs import VehicleSpec
from sim.problem.roadmap import NONE, Names
from sim.result.model import Result, Visit
from sim.running.run import Run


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
        vehicle.departures = array("q", (tick for tick in departures if tick < until))
        visits = route[: len(vehicle.departures) + 1]
        vehicle.visited = array("q", (nodes[visit.node] for visit in visits))
        vehicle.arrivals = array("q", (ticks(visit.arrive) for visit in visits))
        vehicle.node, arrival = vehicle.visited[-1], vehicle.arrivals[-1]
        vehicle.held = NONE if roadmap.is_depot[vehicle.node] else vehicle.node
        for node, left in zip(vehicle.visited, vehicle.departures, strict=False):
            if not roadmap.is_depot[node] and left > state.reserved[node].left_at:
                state.reserved[node].left_at, state.reserved[node].left_by = left, vehicle
        if roadmap.has_traffic and len(visits) > 1 and arrival >= until:
            vehicle.driving = True
            vehicle.held = lanes[visits[-2].node, visits[-1].node]
            arrival = vehicle.departures[-1] + _crossing(spec, visits[-2], visits[-1], blockages)
            del vehicle.visited[-1], vehicle.arrivals[-1]
        vehicle.ready = max(vehicle.ready, arrival, until)
        for charge in rows[name].charges or ():
            if (start := ticks(charge.start)) < until:
                charger, end = (
                    state.rules.chargers[names.chargers.index(charge.node)],
                    ticks(charge.end),
                )
                vehicle.charges.append((nodes[charge.node], start, end))
                vehicle.ready = max(vehicle.ready, end)
                state.closed_until[charger] = max(end, state.closed_until.get(charger, 0))
    in_corridors = [vehicle for vehicle in run.vehicles if vehicle.held in state.corridors]
    for vehicle in sorted(in_corridors, key=lambda each: (each.departures[-1], each.ready)):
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
