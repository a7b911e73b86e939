"""When a vehicle charges: before a trip, while it waits for work, and at the two ends of a plan.

After each trip, the battery lasts for the retreat and from its end to a charger. So the vehicle can
always wait until all others rest, and go on from there. The functions that take `fleet_rules` are
compiled only for shops that have some.

A saved plan is decoded again, so a change to what these rules choose changes users' saved plans.
"""

from __future__ import annotations

from shopweave_base.compiling import inline, inner
from sim.planning.charging.chargers import (
    IN_IDLE_TIME,
    Demand,
    best_charge,
    energy_ahead,
    level_needed,
    way_to,
)
from sim.planning.charging.fallback import (
    all_at_rest,
    carry_alone,
    charge_towards,
    fill_alone,
    spare_at_rest,
)
from sim.planning.energy import energy
from sim.planning.routing.labels import APPROACH, RESERVE
from sim.planning.routing.trips import (
    Floor,
    Transport,
    book_charge,
    book_retreat,
    book_transport,
    rest_until,
    resting_node,
)
from sim.problem.roadmap import NEVER, NONE

ALL = NONE  # in place of a vehicle


@inner
def book_on_battery(
    fleet_rules: bool | None, floor: Floor, transport: Transport, fetch: int
) -> bool:
    """Book a transport and its charges. The cursor tells what the battery lacked, if any."""
    if fleet_rules is None:
        return False
    roadmap, lanes, traffic, routed, with_steps, until = floor
    if traffic.tally[0].cautious:
        lookahead = roadmap.specs[transport.vehicle].lookahead
        until = max(transport.ready, all_at_rest(floor)) + lookahead
    lasting = Floor(roadmap, lanes, traffic, routed, with_steps, until)
    demand, extras = _demand(lasting, transport), roadmap.charging.extra_quarters
    charges = transport.leg == APPROACH and demand.energy < NEVER
    for attempt in range(len(extras) if charges else 1):
        if charges:
            _charge_for(lasting, demand, attempt)
        if charges and attempt == 0 and routed:
            _rest_if_it_lasts(lasting, demand, fetch)
        if book_transport(lasting, transport, RESERVE):
            return True
        if traffic.tally[0].overflow:
            return False
    return carry_alone(floor, transport)


@inline
def _demand(floor: Floor, transport: Transport) -> Demand:
    """What a transport needs at its pickup, which is NEVER if no charge leaves so much."""
    vehicle, _, _, pickup, drop, ready = transport
    roadmap, traffic = floor.roadmap, floor.traffic
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    ways, approach = roadmap.distance[spec.type], NEVER
    for place in roadmap.chargers[vehicle]:
        if place != NONE:
            approach = min(approach, ways[pickup, roadmap.place_node[place]])
    needed = energy(spec.loaded, ways[drop, roadmap.place_node[pickup]])
    needed += energy(spec.drive, roadmap.homeward[vehicle, roadmap.place_node[drop]])
    needed += spec.idle * max(2 * spec.handling, floor.until - max(ready, cursor.time))
    spare = spec.capacity - spec.reserve - needed - energy(spec.drive, approach)
    queueing = roadmap.charging.queue * roadmap.usual_trip * (len(traffic.fleet) - 1)
    margin = spec.margin + spec.idle * queueing + spec.loaded * traffic.tally[0].spare
    if cursor.time < traffic.tally[0].blocked_until:  # Or it could only wait, and take no detour.
        margin += needed
    needed += spec.reserve + min(margin, spare // 2)
    return Demand(vehicle, pickup, ready, needed if spare >= 0 else NEVER)


@inner
def _charge_for(floor: Floor, demand: Demand, attempt: int) -> None:
    """The first attempt charges only if that is needed, or fits into idle time."""
    roadmap, vehicle = floor.roadmap, demand.vehicle
    cursor, spec = floor.traffic.fleet[vehicle], roadmap.specs[vehicle]
    if spec.idle > 0 and cursor.level < level_needed(roadmap, demand, cursor.node, cursor.time):
        # Rest until one charge lasts for the demand, with half its time to spare.
        spare = spec.capacity - level_needed(roadmap, demand, cursor.node, demand.ready)
        final = demand.ready - max(0, spare) // (2 * spec.idle) - 2 * roadmap.usual_trip
        if cursor.time < final:
            _stand_by(floor, vehicle, final)
            rest_until(floor, vehicle, max(final, cursor.time))
    extra = spec.capacity * roadmap.charging.extra_quarters[attempt] // 4
    for hop in range(2 * roadmap.chargers.shape[1] - 1):
        needed = level_needed(roadmap, demand, cursor.node, cursor.time)
        if cursor.level >= needed and (attempt == 0 or hop > 0):
            wanted = cursor.level < needed + energy_ahead(floor, spec)
            if hop > 0 or not wanted or cursor.time >= demand.ready:
                return
            extra = IN_IDLE_TIME
        if not _charge_once(floor, demand, extra):
            return


@inline
def _charge_once(floor: Floor, demand: Demand, extra: int) -> bool:
    """Book the best charge or, where that means a queue, one elsewhere that fills the wait.

    Traffic can put a charger out of reach. For a full charge, the vehicle then takes its retreat
    and chooses again.
    """
    roadmap, vehicle = floor.roadmap, demand.vehicle
    cursor, spec = floor.traffic.fleet[vehicle], roadmap.specs[vehicle]
    charge = best_charge(floor, demand, extra)
    if extra == 0 and charge.charger != NONE and roadmap.chargers.shape[1] > 1:
        place = roadmap.chargers[vehicle, charge.charger]
        other = best_charge(floor, Demand(vehicle, place, charge.start, spec.reserve), IN_IDLE_TIME)
        if other.charger != charge.charger and book_charge(floor, vehicle, other, RESERVE):
            return True
    if book_charge(floor, vehicle, charge, RESERVE):
        return True
    if extra < spec.capacity or not floor.routed or cursor.parked <= cursor.time:
        return False
    rest_until(floor, vehicle, cursor.parked)
    return _book_best(floor, demand, extra)


@inline
def _book_best(floor: Floor, demand: Demand, extra: int) -> bool:
    return book_charge(floor, demand.vehicle, best_charge(floor, demand, extra), RESERVE)


@inline
def _rest_if_it_lasts(floor: Floor, demand: Demand, fetch: int) -> None:
    cursor, spec = floor.traffic.fleet[demand.vehicle], floor.roadmap.specs[demand.vehicle]
    node = resting_node(floor.traffic, cursor)
    leave = fetch - way_to(floor.roadmap, demand, node)
    if leave > cursor.time:
        level = cursor.level - spec.drive * cursor.way_home - spec.idle * (leave - cursor.time)
        if level >= level_needed(floor.roadmap, demand, node, leave):
            rest_until(floor, demand.vehicle, leave)


@inline
def top_up_all(fleet_rules: bool | None, floor: Floor, until: int) -> None:
    """What a cautious plan does before each trip, and at its end."""
    if fleet_rules is None:
        return
    if floor.traffic.tally[0].cautious:
        _stand_by(floor, ALL, max(until, all_at_rest(floor)))


@inner
def _stand_by(floor: Floor, whom: int, until: int) -> None:
    """Top up one vehicle or ALL, the most urgent first, so that they can rest `until` then.

    Each sets out its `lookahead` before it would have to. ALL also last until all are at rest.
    """
    fleet = floor.traffic.fleet
    while not floor.traffic.tally[0].overflow:
        vehicle, leave = NONE, max(until, all_at_rest(floor) * (whom == ALL))
        for each in range(len(fleet)):
            cursor, spec = fleet[each], floor.roadmap.specs[each]
            drains = spec.idle > 0 and _may_charge(floor, each)
            if drains and whom in (each, ALL) and cursor.time <= until:
                lasts = cursor.way_home + spare_at_rest(floor, each) // spec.idle
                if cursor.time + lasts - spec.lookahead < leave:
                    vehicle, leave = each, cursor.time + lasts - spec.lookahead
        if vehicle == NONE:
            return
        before = fleet[vehicle].time
        rest_until(floor, vehicle, max(leave, before))
        _top_up(floor, vehicle)
        if fleet[vehicle].time == before:
            return


@inline
def _top_up(floor: Floor, vehicle: int) -> None:
    """Fill a battery: from where the vehicle is, from its resting place, or once others rest."""
    cursor, spec = floor.traffic.fleet[vehicle], floor.roadmap.specs[vehicle]
    for _ in range(1 + floor.routed):
        at_once = Demand(vehicle, NONE, cursor.time, spec.reserve + spec.idle * spec.lookahead)
        if _book_best(floor, at_once, spec.capacity):
            return
        rest_until(floor, vehicle, max(cursor.parked, cursor.time))
    fill_alone(floor, vehicle)


@inline
def _may_charge(floor: Floor, vehicle: int) -> bool:
    """One that has failed takes no work, but still keeps its battery up."""
    return bool(floor.roadmap.specs[vehicle].charge and floor.traffic.fleet[vehicle].cargo == NONE)


@inner
def charge_on_the_way_out(fleet_rules: bool | None, floor: Floor, vehicle: int) -> None:
    """Send a vehicle to rest, by way of a charger if its battery does not last otherwise."""
    if fleet_rules is None:
        return
    cursor, spec = floor.traffic.fleet[vehicle], floor.roadmap.specs[vehicle]
    if cursor.parked != NONE or not _may_charge(floor, vehicle):
        return
    if book_retreat(floor, vehicle, RESERVE):
        return
    if not _book_best(floor, Demand(vehicle, NONE, cursor.time, spec.reserve), spec.capacity // 4):
        charge_towards(floor, vehicle, NONE, cursor.time)


@inner
def last_until(fleet_rules: bool | None, floor: Floor, vehicle: int, time: int) -> None:
    """Charge a vehicle so that it can rest until `time`, and go on if trips are left."""
    if fleet_rules is None:
        return
    cursor, spec = floor.traffic.fleet[vehicle], floor.roadmap.specs[vehicle]
    tally, attempts = floor.traffic.tally[0], len(floor.roadmap.charging.extra_quarters)
    for attempt in range(attempts + 1 if _may_charge(floor, vehicle) else 0):
        spare, margin = cursor.level - spec.reserve - spec.drive * cursor.way_home, 0
        if tally.trips_left > 0:
            spare = spare_at_rest(floor, vehicle)
        if tally.trips_left > 0 and attempt == 0:  # A margin is worth one attempt only.
            margin = min(spec.loaded * tally.spare, (spec.capacity - spec.reserve) // 4)
        if spare - margin >= energy(spec.idle, max(0, time - cursor.time - cursor.way_home)):
            return
        if attempt < attempts:
            _charge_for(floor, Demand(vehicle, NONE, time, spec.reserve + margin), attempt)
        else:
            fill_alone(floor, vehicle)


@inner
def batteries_at(floor: Floor, makespan: int) -> tuple[int, int]:
    """What all batteries have given and lacked, once each vehicle has rested until `makespan`."""
    drawn = lacking = 0
    for vehicle in range(len(floor.traffic.fleet)):
        cursor, spec = floor.traffic.fleet[vehicle], floor.roadmap.specs[vehicle]
        standing = max(0, makespan - cursor.time - cursor.way_home)
        last = spec.drive * cursor.way_home + energy(spec.idle, standing)
        drawn += cursor.drawn + last
        lacking += max(cursor.lacking, spec.reserve + last - cursor.level)
    return drawn, lacking
