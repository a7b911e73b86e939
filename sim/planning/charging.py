"""Booking the trips of a vehicle with a battery, and the charges that they need.

After each trip, the battery lasts for the retreat and from its end to a charger. So the vehicle can
always wait until the floor is quiet, and go on from there. The functions that take `fleet_rules`
are compiled only for shops that have some.
"""

from __future__ import annotations

from shopweave_base.compiling import inline, inner
from sim.planning.booking import FOR_RETREAT, Carry, book_carry, book_visit
from sim.planning.chargers import Demand, best_visit, level_needed, way_to, work_ahead
from sim.planning.energy import energy
from sim.planning.quiet_floor import carry_between_charges, quiet_time
from sim.planning.routing.labels import APPROACH
from sim.planning.routing.trips import rest_until, resting_node
from sim.planning.situation import Lanes
from sim.planning.standby import ALL, stand_by
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap

# What is tried in turn before a trip: the charge that it needs without traffic, a quarter of the
# capacity more, and a full battery.
AS_NEEDED, WITH_MARGIN, FULL = range(3)
QUEUE = 2  # usual trips for which each other vehicle may keep one waiting for its next charge


@inner
def book_on_battery(
    fleet_rules: bool | None,
    roadmap: Roadmap,
    lanes: Lanes,
    traffic: Traffic,
    routed: bool,
    fetch: int,
) -> bool:
    """Book `traffic.trip`. The cursor tells what the battery lacked, if nothing else would do."""
    if fleet_rules is None:
        return False
    trip, tally = traffic.trip[0], traffic.tally[0]
    spec, carry = roadmap.specs[trip.vehicle], Carry(trip.leg, trip.drop, trip.ready)
    if tally.cautious:
        trip.until = max(carry.ready, quiet_time(roadmap, traffic)) + spec.lookahead
    demand, booked = _demand(roadmap, traffic), False
    charges = carry.leg == APPROACH and demand.energy < NEVER
    for attempt in range(AS_NEEDED, FULL + 1 if charges else WITH_MARGIN):
        if charges:
            charge_for(roadmap, lanes, traffic, routed, demand, attempt)
        if charges and attempt == AS_NEEDED and routed:
            _rest_if_it_lasts(roadmap, lanes, traffic, routed, demand, fetch)
        booked = book_carry(roadmap, lanes, traffic, routed, carry, FOR_RETREAT)
        if booked or tally.overflow:
            break
    trip.until = 0
    return booked or carry_between_charges(roadmap, lanes, traffic, routed, carry)


@inline
def _demand(roadmap: Roadmap, traffic: Traffic) -> Demand:
    """What the trip needs at its pickup, which is NEVER if no charge leaves so much."""
    trip = traffic.trip[0]
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    ways, approach = roadmap.distance[spec.type], NEVER
    for place in roadmap.chargers[trip.vehicle]:
        if place != NONE:
            approach = min(approach, ways[trip.pickup, roadmap.place_node[place]])
    needed = energy(spec.loaded, ways[trip.drop, roadmap.place_node[trip.pickup]])
    needed += energy(spec.drive, roadmap.homeward[trip.vehicle, roadmap.place_node[trip.drop]])
    needed += spec.idle * max(2 * spec.handling, trip.until - max(trip.ready, cursor.time))
    spare = spec.capacity - spec.reserve - needed - energy(spec.drive, approach)
    margin = spec.margin + spec.idle * QUEUE * roadmap.usual_trip * (len(traffic.fleet) - 1)
    if cursor.time < traffic.tally[0].blocked_until:  # Or it could only wait, and take no detour.
        margin += needed
    needed += spec.reserve + min(margin, spare // 2)
    return Demand(trip.pickup, trip.ready, needed if spare >= 0 else NEVER)


@inline
def keep_all_up(
    fleet_rules: bool | None,
    roadmap: Roadmap,
    lanes: Lanes,
    traffic: Traffic,
    routed: bool,
    until: int,
) -> None:
    """What a cautious plan does before each trip, and at its end."""
    if fleet_rules is None:
        return
    if traffic.tally[0].cautious:
        trip = traffic.trip[0]
        drop, ready = trip.drop, trip.ready
        stand_by(roadmap, lanes, traffic, routed, ALL, until)
        trip.drop, trip.ready = drop, ready


@inner
def charge_for(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, demand: Demand, attempt: int
) -> None:
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    if spec.idle > 0 and cursor.level < level_needed(
        roadmap, vehicle, demand, cursor.node, cursor.time
    ):  # Rest until one charge lasts for the demand, with half its time to spare.
        spare = spec.capacity - level_needed(roadmap, vehicle, demand, cursor.node, demand.ready)
        final = demand.ready - max(0, spare) // (2 * spec.idle) - 2 * roadmap.usual_trip
        if cursor.time < final:
            stand_by(roadmap, lanes, traffic, routed, vehicle, final)
            rest_until(roadmap, lanes, traffic, routed, max(final, cursor.time))
    is_due = attempt > AS_NEEDED or cursor.level < spec.full_below
    extra = spec.capacity if spec.full_below else (0, spec.capacity // 4, spec.capacity)[attempt]
    for hop in range(2 * roadmap.chargers.shape[1] - 1):
        needed = level_needed(roadmap, vehicle, demand, cursor.node, cursor.time)
        if cursor.level >= needed and not (is_due and hop == 0):
            wanted = cursor.level < needed + work_ahead(roadmap, traffic, spec)
            if hop > 0 or not wanted or spec.full_below or cursor.time >= demand.ready:
                return
            extra = NONE
        if not _visit(roadmap, lanes, traffic, routed, demand, extra):
            return


@inline
def _visit(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, demand: Demand, extra: int
) -> bool:
    """Book the best visit to a charger or, where that means a queue, one that fills the wait.

    Traffic can put a charger out of reach. For a full charge, the vehicle then takes its retreat
    and chooses again.
    """
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    visit = best_visit(roadmap, lanes, traffic, demand, extra)
    if extra == 0 and visit.charger != NONE and roadmap.chargers.shape[1] > 1:
        its_turn = Demand(roadmap.chargers[vehicle, visit.charger], visit.start, spec.reserve)
        meanwhile = best_visit(roadmap, lanes, traffic, its_turn, NONE)
        if meanwhile.charger != visit.charger and book_visit(
            roadmap, lanes, traffic, routed, meanwhile, FOR_RETREAT
        ):
            return True
    if book_visit(roadmap, lanes, traffic, routed, visit, FOR_RETREAT):
        return True
    if extra < spec.capacity or not routed or cursor.parked <= cursor.time:
        return False
    rest_until(roadmap, lanes, traffic, routed, cursor.parked)
    visit = best_visit(roadmap, lanes, traffic, demand, extra)
    return book_visit(roadmap, lanes, traffic, routed, visit, FOR_RETREAT)


@inline
def _rest_if_it_lasts(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, demand: Demand, fetch: int
) -> None:
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    node = resting_node(traffic, cursor)
    leave = fetch - way_to(roadmap, vehicle, demand, node)
    if leave > cursor.time:
        level = cursor.level - spec.drive * cursor.way_home - spec.idle * (leave - cursor.time)
        if level >= level_needed(roadmap, vehicle, demand, node, leave):
            rest_until(roadmap, lanes, traffic, routed, leave)
