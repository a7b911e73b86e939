"""Batteries at the two ends of a plan: on the first way to rest, and from the last trip on."""

from __future__ import annotations

from shopweave_base.compiling import inner
from sim.planning.booking import FOR_RETREAT, book_visit
from sim.planning.chargers import Demand, best_visit
from sim.planning.charging import AS_NEEDED, FULL, charge_for
from sim.planning.energy import energy
from sim.planning.quiet_floor import charge_towards, fill_when_quiet
from sim.planning.routing.trips import book_retreat, spare_at_rest
from sim.planning.situation import Lanes
from sim.planning.standby import may_charge
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NONE, Roadmap


@inner
def charge_on_the_way_out(
    fleet_rules: bool | None, roadmap: Roadmap, lanes: Lanes, traffic: Traffic, vehicle: int
) -> None:
    """Send a vehicle to rest, by way of a charger if its battery does not last otherwise."""
    if fleet_rules is None:
        return
    cursor, routed = traffic.fleet[vehicle], roadmap.has_traffic
    if cursor.parked != NONE or not may_charge(roadmap, vehicle, cursor):
        return
    if not book_retreat(roadmap, lanes, traffic, vehicle, True):
        demand = Demand(NONE, cursor.time, roadmap.specs[vehicle].reserve)
        visit = best_visit(roadmap, lanes, traffic, demand, roadmap.specs[vehicle].capacity // 4)
        if not book_visit(roadmap, lanes, traffic, routed, visit, FOR_RETREAT):
            charge_towards(roadmap, lanes, traffic, routed, NONE, cursor.time)


@inner
def last_until(
    fleet_rules: bool | None,
    roadmap: Roadmap,
    lanes: Lanes,
    traffic: Traffic,
    routed: bool,
    time: int,
) -> None:
    """Charge the trip's vehicle so that it can rest until `time`, and go on if trips are left."""
    if fleet_rules is None:
        return
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    for attempt in range(AS_NEEDED, FULL + 2 if may_charge(roadmap, vehicle, cursor) else 0):
        spare = cursor.level - spec.reserve - spec.drive * cursor.way_home
        if traffic.tally[0].trips_left > 0:
            spare = spare_at_rest(roadmap, traffic, vehicle)
        if spare >= energy(spec.idle, max(0, time - cursor.time - cursor.way_home)):
            return
        if attempt <= FULL:
            charge_for(roadmap, lanes, traffic, routed, Demand(NONE, time, spec.reserve), attempt)
        else:
            fill_when_quiet(roadmap, lanes, traffic, routed)


@inner
def batteries_at(roadmap: Roadmap, traffic: Traffic, makespan: int) -> tuple[int, int]:
    """What all batteries have given and lacked, once each vehicle has rested until `makespan`."""
    drawn = lacking = 0
    for vehicle in range(len(traffic.fleet)):
        cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
        standing = max(0, makespan - cursor.time - cursor.way_home)
        last = spec.drive * cursor.way_home + energy(spec.idle, standing)
        drawn += cursor.drawn + last
        lacking += max(cursor.lacking, spec.reserve + last - cursor.level)
    return drawn, lacking
