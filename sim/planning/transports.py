"""One transport in the planner's walk: which vehicle makes it, and how it is booked."""

from __future__ import annotations

from shopweave_base.compiling import inline
from sim.planning.charging import book_on_battery, keep_all_up
from sim.planning.routing.free_flow import book_unhindered
from sim.planning.routing.labels import APPROACH, CARRY
from sim.planning.routing.trips import book_route, rest_until, resting_node
from sim.planning.situation import Situation
from sim.planning.workspace import Timetable, Traffic
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE, Roadmap, has_fleet_rules
from sim.problem.shop import Shop, can_carry, drop_place, pickup_place


@inline
def describe_trip(
    shop: Shop,
    roadmap: Roadmap,
    chromosome: Chromosome,
    traffic: Traffic,
    transport: int,
    ready: int,
) -> bool:
    """Fill in `traffic.trip`. Return whether the part has to move at all."""
    trip = traffic.trip[0]
    trip.transport = transport
    trip.pickup = pickup_place(shop, chromosome.machines, transport)
    trip.drop = drop_place(shop, chromosome.machines, transport)
    trip.ready = ready
    vehicle = chromosome.vehicles[transport]
    if vehicle == NEAREST or not can_carry(shop, vehicle, transport, trip.pickup, trip.drop):
        vehicle = _nearest_vehicle(shop, roadmap, traffic)
    trip.vehicle = vehicle
    return bool(trip.pickup != trip.drop or traffic.fleet[trip.vehicle].cargo == transport)


@inline
def _nearest_vehicle(shop: Shop, roadmap: Roadmap, traffic: Traffic) -> int:
    """The vehicle that can deliver first; of those in time, the one with the shortest approach."""
    trip, nearest, best = traffic.trip[0], 0, (NEVER, NEVER)
    for vehicle in range(len(traffic.fleet)):
        cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
        approach = roadmap.distance[spec.type, trip.pickup, cursor.node]
        end = max(trip.ready, max(cursor.time, cursor.resumes) + approach) + 2 * spec.handling
        end += roadmap.distance[spec.type, trip.drop, roadmap.place_node[trip.pickup]]
        if (end, approach) < best and can_carry(
            shop, vehicle, trip.transport, trip.pickup, trip.drop
        ):
            nearest, best = vehicle, (end, approach)
    return nearest


@inline
def plan_trip(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
) -> bool:
    trip, lanes, routed = traffic.trip[0], situation.lanes, with_routes and roadmap.has_traffic
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    if cursor.cargo not in (NONE, trip.transport):
        return False
    if not can_carry(shop, trip.vehicle, trip.transport, trip.pickup, trip.drop):
        return False
    if cursor.cargo == NONE and cursor.resumes < NEVER:
        needed = max(trip.ready, cursor.resumes)
        keep_all_up(roadmap.fleet_rules, roadmap, lanes, traffic, routed, needed)
    trip.leg = APPROACH if cursor.cargo == NONE else CARRY
    cursor.cargo = NONE
    fetch, leave = situation.fetch[trip.transport], 0
    if cursor.time < cursor.resumes and trip.leg == APPROACH:
        leave = cursor.resumes
        trip.ready = max(trip.ready, leave)
    elif routed and fetch > 0 and trip.leg == APPROACH and spec.capacity == 0:
        leave = fetch - roadmap.distance[spec.type, trip.pickup, resting_node(traffic, cursor)]
    if leave >= NEVER:
        return False
    if leave > cursor.time and not rest_until(roadmap, lanes, traffic, routed, leave):
        return False
    trip.handling, trip.charger, trip.limited = spec.handling, NONE, False
    if has_fleet_rules(roadmap) and spec.capacity > 0:
        booked = book_on_battery(roadmap.fleet_rules, roadmap, lanes, traffic, routed, fetch)
    elif routed:
        booked = book_route(roadmap, lanes, traffic)
    else:
        booked = book_unhindered(roadmap, lanes, traffic, with_routes)
    timetable.carrier[trip.transport] = trip.vehicle
    timetable.start[shop.operations + trip.transport] = trip.ready
    timetable.finish[shop.operations + trip.transport] = trip.delivered
    return booked
