"""The way that is always open to a battery: once all others rest, from full charge to full charge.

Nothing then hinders the shortest ways, which are those that the scenario was validated on. Until
its last charge the vehicle cancels every retreat that it books, so those need no energy.
"""

from __future__ import annotations

from shopweave_base.compiling import inline, inner
from sim.planning.charging.chargers import ticks_to_gain
from sim.planning.energy import energy
from sim.planning.routing.labels import APPROACH, RESERVE, UNLIMITED
from sim.planning.routing.trips import (
    Charge,
    Floor,
    Transport,
    book_charge,
    book_transport,
    rest_until,
    resting_node,
)
from sim.problem.roadmap import NEVER, NONE, charger_resource


@inline
def all_at_rest(floor: Floor) -> int:
    """From when no vehicle moves or charges."""
    time = 0
    for cursor in floor.traffic.fleet:
        time = max(time, cursor.time, cursor.parked + floor.roadmap.clearance)
    return time


@inline
def spare_at_rest(floor: Floor, vehicle: int) -> int:
    """What a battery holds beyond its reserve, the retreat and the way on to a charger."""
    cursor, spec = floor.traffic.fleet[vehicle], floor.roadmap.specs[vehicle]
    way = floor.roadmap.homeward[vehicle, resting_node(floor.traffic, cursor)]
    way += cursor.way_home * (cursor.retreat < cursor.retreat_end)
    return int(cursor.level - spec.reserve - energy(spec.drive, way))


@inner
def carry_alone(floor: Floor, transport: Transport) -> bool:
    """In the middle of a run even this may draw too much, and is then booked all the same."""
    vehicle, leg, number, pickup, drop, ready = transport
    roadmap, cursor = floor.roadmap, floor.traffic.fleet[vehicle]
    spec = roadmap.specs[vehicle]
    if leg == APPROACH:
        ways = roadmap.distance[spec.type, pickup]
        ready = max(ready, cursor.time + ways[cursor.node])  # On a matrix, no way may be quicker.
        _wait_for_others(floor, vehicle, ready - ways[resting_node(floor.traffic, cursor)])
        charge_towards(floor, vehicle, pickup, ready)
    to_charger = UNLIMITED
    for way in roadmap.to_charger[vehicle, :, roadmap.place_node[drop]]:
        to_charger = min(to_charger, way)
    for onward in (RESERVE, to_charger, UNLIMITED):
        if book_transport(floor, Transport(vehicle, leg, number, pickup, drop, ready), onward):
            if onward != RESERVE or spare_at_rest(floor, vehicle) < spec.idle * spec.lookahead:
                charge_towards(floor, vehicle, NONE, cursor.time)
            return True
    return False


@inline
def fill_alone(floor: Floor, vehicle: int) -> None:
    """Leave a vehicle with a full battery, on the charger that is nearest to rest."""
    cursor = floor.traffic.fleet[vehicle]
    _wait_for_others(floor, vehicle, cursor.time)
    charge_towards(floor, vehicle, NONE, cursor.time)


@inner
def _wait_for_others(floor: Floor, vehicle: int, not_before: int) -> None:
    """Let a vehicle rest while others may be in its way or on a charger."""
    if (floor.routed or floor.roadmap.specs[vehicle].idle > 0) and len(floor.traffic.fleet) > 1:
        rest_until(floor, vehicle, max(not_before, all_at_rest(floor)))


@inner
def charge_towards(floor: Floor, vehicle: int, place: int, due: int) -> None:
    """Fill up at each charger on the way to the one that is nearest to a place, or to rest if NONE.

    The last charge lasts until it is time to leave, so as to be at the place when `due`.
    """
    roadmap, steps = floor.roadmap, floor.traffic.steps
    cursor, spec = floor.traffic.fleet[vehicle], roadmap.specs[vehicle]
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
        queue = steps[charger_resource(roadmap, charger)]
        start = max(cursor.time + way, steps[queue.previous].end)
        level = cursor.level - spec.drive * way - spec.idle * (start - cursor.time - way)
        node = roadmap.place_node[roadmap.chargers[vehicle, charger]]
        ticks = max(ticks_to_gain(spec, level, spec.capacity - level), int(node != cursor.node))
        if left == 0 and place != NONE:
            ticks = max(ticks, due - roadmap.distance[spec.type, place, node] - start)
        charge = Charge(charger if ticks > 0 else NONE, start, ticks)
        if not book_charge(floor, vehicle, charge, RESERVE if left == 0 and place == NONE else 0):
            book_charge(floor, vehicle, charge, UNLIMITED)
        if left == 0:
            return
