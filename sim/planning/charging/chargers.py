"""At which charger, when and for how long a vehicle had best charge before its next task."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Record, inline, inner
from sim.planning.energy import energy
from sim.planning.routing.reservations import lane_free, window_at
from sim.planning.routing.trips import Charge, Floor
from sim.problem.roadmap import NEVER, NONE, Roadmap, charger_resource

IN_IDLE_TIME = NONE  # in place of extra energy: only a charge that delays nothing


class Demand(NamedTuple):
    """A vehicle is to be at a `place` by `ready` with `energy` left. Without a place, at rest."""

    vehicle: int
    place: int
    ready: int
    energy: int


@inline
def way_to(roadmap: Roadmap, demand: Demand, node: int) -> int:
    if demand.place == NONE:
        return int(roadmap.rest_distance[demand.vehicle, node])
    return int(roadmap.distance[roadmap.specs[demand.vehicle].type, demand.place, node])


@inner
def level_needed(roadmap: Roadmap, demand: Demand, node: int, time: int) -> int:
    """To meet the demand from a node at a time, without traffic."""
    spec, way = roadmap.specs[demand.vehicle], way_to(roadmap, demand, node)
    driving = roadmap.homeward[demand.vehicle, node] if demand.place == NONE else way
    standing = max(0, demand.ready - time - way)
    return int(demand.energy + energy(spec.drive, driving) + energy(spec.idle, standing))


@inline
def energy_ahead(floor: Floor, spec: Record) -> int:
    """An ample guess at the energy for a vehicle's share of the trips that are still to plan.

    It must not look along the order, or a change there would alter what a checkpoint has settled.
    """
    trips = -(-floor.traffic.tally[0].trips_left // len(floor.traffic.fleet))
    driving = (spec.loaded + 2 * spec.drive) * floor.roadmap.usual_trip
    return int(trips * (driving + 2 * spec.idle * spec.handling))


@inline
def ticks_to_gain(spec: Record, level: int, gain: int) -> int:
    return int(max(0, -(-min(gain, spec.capacity - level) // spec.charge)))


@inner
def best_charge(floor: Floor, demand: Demand, extra: int) -> Charge:
    """The charge that meets the demand soonest, with `extra` energy to spare.

    Any charge lasts for as long as the vehicle would only wait. If no charger in reach will do, it
    is a hop to a better one.
    """
    roadmap, steps, vehicle = floor.roadmap, floor.traffic.steps, demand.vehicle
    cursor, spec, tuning = floor.traffic.fleet[vehicle], roadmap.specs[vehicle], roadmap.charging
    direct, ahead = way_to(roadmap, demand, cursor.node), energy_ahead(floor, spec)
    meets_others = roadmap.has_traffic and len(floor.traffic.fleet) > 1
    due = demand.ready - roadmap.usual_trip // tuning.early_end * meets_others
    best, least = Charge(NONE, 0, 0), (NEVER, NEVER, NEVER, NEVER)
    for charger in range(roadmap.chargers.shape[1]):
        way = roadmap.to_charger[vehicle, charger, cursor.node]
        if way == NEVER:
            continue
        node = roadmap.place_node[roadmap.chargers[vehicle, charger]]
        resource = charger_resource(roadmap, charger)
        onward = way_to(roadmap, demand, node)
        detour, level = max(0, way + onward - direct), cursor.level - energy(spec.drive, way)
        start = max(cursor.time + way, floor.lanes.closed_until[resource])
        needed = level_needed(roadmap, demand, node, start)
        if extra == IN_IDLE_TIME:
            least_gain = max(spec.capacity // tuning.least_gain, 1)
            gain = max(tuning.gain_a_detour * spec.drive * detour, least_gain)
        else:
            gain = needed + extra + min(ahead, tuning.time_a_detour * spec.charge * detour) - level
        gain = max(gain, spec.reserve + energy(spec.drive, roadmap.homeward[vehicle, node]) - level)
        ticks = ticks_to_gain(spec, level, gain)
        start = lane_free(steps, resource, start, ticks)
        standing = energy(spec.idle, start - cursor.time - way)
        if standing > 0:
            level -= standing
            ticks = max(ticks, ticks_to_gain(spec, level, gain + standing))
            start = lane_free(steps, resource, start, ticks)
        leave = min(due - onward, steps[window_at(steps, resource, start)].start)
        idle = min(leave - start, ticks_to_gain(spec, level, spec.capacity - level))
        fits = ticks <= idle and spec.reserve <= level <= spec.capacity - gain
        if extra == IN_IDLE_TIME and not fits:
            continue
        ticks = max(ticks, idle)
        if not roadmap.has_traffic:  # On a matrix, no way is quicker than the direct one.
            start = max(start, cursor.time + direct - onward - ticks)
        out_of_reach, too_far = max(0, spec.reserve - level), max(0, needed - spec.capacity)
        rank = (out_of_reach, too_far, max(demand.ready, start + ticks + onward), detour)
        if rank < least:
            best, least = Charge(charger if ticks > 0 else NONE, start, ticks), rank
    return best
