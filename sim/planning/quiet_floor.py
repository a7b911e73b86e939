"""The way that is always open to a battery: once all others rest, from full charge to full charge.

Nothing then hinders the shortest ways, which are those that the scenario was validated on. Until
its last charge the vehicle cancels every retreat that it books, so those need no energy.
"""

from __future__ import annotations

from shopweave_base.compiling import inline, inner
from sim.planning.booking import FOR_RETREAT, NOTHING, Carry, book_carry, book_visit
from sim.planning.chargers import Visit, ticks_to_gain
from sim.planning.energy import energy
from sim.planning.routing.labels import APPROACH
from sim.planning.routing.trips import rest_until, resting_node, spare_at_rest
from sim.planning.situation import Lanes
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap, charger_resource


@inline
def quiet_time(roadmap: Roadmap, traffic: Traffic) -> int:
    """From when no vehicle moves or charges."""
    time = 0
    for cursor in traffic.fleet:
        time = max(time, cursor.time, cursor.parked + roadmap.clearance)
    return time


@inner
def _wait_for_quiet(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, not_before: int
) -> None:
    """Let the trip's vehicle rest while others may be in its way or on a charger."""
    if (routed or roadmap.specs[traffic.trip[0].vehicle].idle > 0) and len(traffic.fleet) > 1:
        rest_until(roadmap, lanes, traffic, routed, max(not_before, quiet_time(roadmap, traffic)))


@inline
def fill_when_quiet(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool) -> None:
    """Leave the trip's vehicle with a full battery, on the charger that is nearest to rest."""
    cursor = traffic.fleet[traffic.trip[0].vehicle]
    _wait_for_quiet(roadmap, lanes, traffic, routed, cursor.time)
    charge_towards(roadmap, lanes, traffic, routed, NONE, cursor.time)


@inner
def carry_between_charges(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, carry: Carry
) -> bool:
    """In the middle of a run even this may draw too much, and is then booked all the same."""
    trip = traffic.trip[0]
    vehicle, pickup = trip.vehicle, trip.pickup
    cursor, ways = traffic.fleet[vehicle], roadmap.distance[roadmap.specs[vehicle].type, pickup]
    if carry.leg == APPROACH:
        # On a matrix, no way may be quicker than the direct one.
        carry = Carry(carry.leg, carry.drop, max(carry.ready, cursor.time + ways[cursor.node]))
        leave = carry.ready - ways[resting_node(traffic, cursor)]
        _wait_for_quiet(roadmap, lanes, traffic, routed, leave)
        charge_towards(roadmap, lanes, traffic, routed, pickup, carry.ready)
    onward = NOTHING
    for way in roadmap.to_charger[vehicle, :, roadmap.place_node[carry.drop]]:
        onward = min(onward, way)
    for leaves in (FOR_RETREAT, onward, NOTHING):
        if book_carry(roadmap, lanes, traffic, routed, carry, leaves):
            loads = trip.ready
            if leaves != FOR_RETREAT or spare_at_rest(roadmap, traffic, vehicle) < (
                roadmap.specs[vehicle].idle * roadmap.specs[vehicle].lookahead
            ):
                charge_towards(roadmap, lanes, traffic, routed, NONE, cursor.time)
            trip.ready = loads
            return True
    return False


@inner
def charge_towards(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, place: int, due: int
) -> None:
    """Fill up at each charger on the way to the one that is nearest to a place, or to rest if NONE.

    The last charge lasts until it is time to leave, so as to be at the place when `due`.
    """
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    hops = roadmap.hops[vehicle, place]
    for _ in range(len(hops)):
        charger, least = NONE, (NEVER, NEVER, NEVER)
        for each in range(len(hops)):
            way = roadmap.to_charger[vehicle, each, cursor.node]
            rank = (max(0, spec.reserve + energy(spec.drive, way) - cursor.level), hops[each], way)
            if way < NEVER and rank < least:
                charger, least = each, rank
        if charger == NONE:
            return
        _, left, way = least
        queue = traffic.steps[charger_resource(roadmap, charger)]
        start = max(cursor.time + way, traffic.steps[queue.previous].end)
        level = cursor.level - spec.drive * way - spec.idle * (start - cursor.time - way)
        node = roadmap.place_node[roadmap.chargers[vehicle, charger]]
        ticks = max(ticks_to_gain(spec, level, spec.capacity - level), int(node != cursor.node))
        if left == 0 and place != NONE:
            ticks = max(ticks, due - roadmap.distance[spec.type, place, node] - start)
        visit = Visit(charger if ticks > 0 else NONE, start, ticks)
        for leaves in (FOR_RETREAT if left == 0 and place == NONE else 0, NOTHING):
            if book_visit(roadmap, lanes, traffic, routed, visit, leaves):
                break
        if left == 0:
            return
