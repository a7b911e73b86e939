"""Booking the trips of a vehicle with a battery, and the charges that they need.

After each trip, the battery lasts for the retreat and from its end to a charger. So the vehicle can
always wait until the floor is quiet, charge to full, and make the trip by the shortest way.
"""

from __future__ import annotations

from shopweave_base.compiling import inline, inner
from sim.planning.chargers import Demand, best_visit, level_needed, way_to, work_ahead
from sim.planning.energy import energy
from sim.planning.labels import APPROACH, CARRY
from sim.planning.situation import Lanes
from sim.planning.trips import book_route, rest_until, resting_node
from sim.planning.unhindered import book_unhindered
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NONE, Roadmap

# What is tried in turn before a trip: the charge that it needs without traffic, a quarter of the
# capacity more, a full battery, that on a quiet floor, and at last the trip whatever it draws.
AS_NEEDED, WITH_MARGIN, FULL, WHEN_QUIET, REGARDLESS = range(5)
QUEUE = 2  # usual trips for which each other vehicle may keep one waiting for its next charge


@inner
def book_on_battery(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, fetch: int
) -> bool:
    """Book `traffic.trip`. The cursor tells what the battery lacked, if nothing else would do."""
    trip = traffic.trip[0]
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    leg, drop, ready = trip.leg, trip.drop, trip.ready
    carry = roadmap.distance[spec.type, drop, roadmap.place_node[trip.pickup]]
    after = spec.reserve + energy(spec.loaded, carry) + 2 * spec.idle * spec.handling
    after += energy(spec.drive, roadmap.homeward[trip.vehicle, roadmap.place_node[drop]])
    margin = spec.margin + spec.idle * QUEUE * roadmap.usual_trip * (len(traffic.fleet) - 1)
    if cursor.time < traffic.tally[0].blocked_until:  # Or it could only wait, and take no detour.
        margin += after - spec.reserve
    after += max(0, min(margin, (spec.capacity - after) // 2))
    demand = Demand(trip.pickup, ready, after)
    for attempt in range(AS_NEEDED if leg == APPROACH else WHEN_QUIET, REGARDLESS + 1):
        if leg == APPROACH and attempt < WHEN_QUIET + (len(traffic.fleet) > 1):
            _charge_for(roadmap, lanes, traffic, routed, demand, attempt)
        if attempt == AS_NEEDED and routed and leg == APPROACH:
            _rest_if_it_lasts(roadmap, lanes, traffic, routed, demand, fetch)
        hopeless = attempt == REGARDLESS
        trip.leg, trip.drop, trip.ready, trip.handling = leg, drop, ready, spec.handling
        trip.charger, trip.limited = NONE, not hopeless
        if _book(roadmap, lanes, traffic, routed):
            ready = trip.ready
            if hopeless:  # The battery may not last for the retreat, so a charger comes first.
                last_until(roadmap, lanes, traffic, routed, cursor.time, hopeless)
            trip.ready = ready
            return True
        if traffic.tally[0].overflow:
            break
    return False


@inner
def last_until(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, time: int, goes_on: bool
) -> None:
    """Charge the trip's vehicle so that it can rest until `time`, and then charge if it goes on."""
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    for attempt in range(AS_NEEDED, REGARDLESS):
        onward = roadmap.homeward[vehicle, resting_node(traffic, cursor)] * goes_on
        needed = energy(spec.drive, cursor.way_home + onward)
        needed += energy(spec.idle, max(0, time - cursor.time - cursor.way_home))
        if cursor.level - needed >= spec.reserve:
            return
        _charge_for(roadmap, lanes, traffic, routed, Demand(NONE, time, spec.reserve), attempt)


@inner
def _charge_for(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, demand: Demand, attempt: int
) -> None:
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    if spec.idle > 0:
        _outlast_wait(roadmap, lanes, traffic, routed, demand)
    since = cursor.resumes
    extra = (0, spec.capacity // 4, spec.capacity, 2 * spec.capacity)[attempt]
    if attempt == WHEN_QUIET:
        for other in traffic.fleet:
            since = max(since, other.parked + roadmap.clearance, demand.ready)
    is_due = attempt > AS_NEEDED or cursor.level < spec.full_below
    extra = spec.capacity if spec.full_below else extra
    for hop in range(roadmap.chargers.shape[1]):
        needed = level_needed(roadmap, vehicle, demand, cursor.node, cursor.time)
        if cursor.level >= needed and not (is_due and hop == 0):
            wanted = cursor.level < needed + work_ahead(roadmap, traffic, spec)
            if hop > 0 or not wanted or spec.full_below or cursor.time >= demand.ready:
                return
            extra = NONE
        if not _visit(roadmap, lanes, traffic, routed, demand, extra, since):
            return


@inline
def _outlast_wait(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, demand: Demand
) -> None:
    """Top up between rests until one charge lasts for the demand, with half its time to spare."""
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    while cursor.level < level_needed(roadmap, vehicle, demand, cursor.node, cursor.time):
        spare = spec.capacity - level_needed(roadmap, vehicle, demand, cursor.node, demand.ready)
        final = demand.ready - max(0, spare) // (2 * spec.idle) - 2 * roadmap.usual_trip
        if cursor.time >= final:
            return
        home = max(roadmap.homeward[vehicle, cursor.node], cursor.way_home)
        lasts = (cursor.level - spec.reserve - energy(spec.drive, home)) // (2 * spec.idle)
        before = cursor.time
        rest_until(roadmap, lanes, traffic, routed, min(final, cursor.time + max(0, lasts)))
        if cursor.time < final:
            at_once = Demand(NONE, cursor.time, spec.reserve)
            if not _visit(roadmap, lanes, traffic, routed, at_once, spec.capacity, cursor.resumes):
                return
        if cursor.time == before:
            return


@inner
def _visit(
    roadmap: Roadmap,
    lanes: Lanes,
    traffic: Traffic,
    routed: bool,
    demand: Demand,
    extra: int,
    since: int,
) -> bool:
    """Book the best visit to a charger.

    Traffic can put a charger out of reach. For a full charge, the vehicle then takes its retreat
    and chooses again, and at last sets out whatever that draws.
    """
    trip = traffic.trip[0]
    cursor = traffic.fleet[trip.vehicle]
    for attempt in range(3 if extra >= roadmap.specs[trip.vehicle].capacity else 1):
        if attempt == 1 and routed and cursor.parked != NONE:
            rest_until(roadmap, lanes, traffic, routed, max(cursor.parked, cursor.time))
        charger, start, ticks = best_visit(roadmap, lanes, traffic, demand, extra, since)
        if charger == NONE:
            break
        trip.charger = roadmap.resources - roadmap.chargers.shape[1] + charger
        trip.leg, trip.drop = CARRY, roadmap.chargers[trip.vehicle, charger]
        trip.ready, trip.handling, trip.limited = start, ticks, attempt < 2
        if _book(roadmap, lanes, traffic, routed):
            return True
    return False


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


@inner
def _book(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool) -> bool:
    if routed:
        return book_route(roadmap, lanes, traffic)
    return book_unhindered(roadmap, lanes, traffic, roadmap.has_batteries)
