"""Where, when and for how long a vehicle had best charge before its next task."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Record, inline, inner
from sim.planning.energy import energy
from sim.planning.routing.reservations import lane_free, window_at
from sim.planning.situation import Lanes
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap, charger_resource

# A visit is worth its detour if it charges for so many times as long, or in idle time gives so many
# times the energy that the detour takes.
TIME_A_DETOUR = 6
GAIN_A_DETOUR = 8
LEAST_GAIN = 16  # an idle charge gives at least this part of the capacity
MARGIN = 4  # It ends so early that traffic may take this part of a usual trip.


class Demand(NamedTuple):
    """To be at a `place` by `ready` with `energy` left. Without a place, to be at rest."""

    place: int
    ready: int
    energy: int


class Visit(NamedTuple):
    """`charger` is NONE if no visit helps."""

    charger: int
    start: int
    ticks: int


@inline
def way_to(roadmap: Roadmap, vehicle: int, demand: Demand, node: int) -> int:
    if demand.place == NONE:
        return int(roadmap.rest_distance[vehicle, node])
    return int(roadmap.distance[roadmap.specs[vehicle].type, demand.place, node])


@inner
def level_needed(roadmap: Roadmap, vehicle: int, demand: Demand, node: int, time: int) -> int:
    """To meet the demand from a node at a time, without traffic."""
    spec, way = roadmap.specs[vehicle], way_to(roadmap, vehicle, demand, node)
    driving = roadmap.homeward[vehicle, node] if demand.place == NONE else way
    standing = max(0, demand.ready - time - way)
    return int(demand.energy + energy(spec.drive, driving) + energy(spec.idle, standing))


@inline
def work_ahead(roadmap: Roadmap, traffic: Traffic, spec: Record) -> int:
    """An ample guess at the energy for a vehicle's share of the trips that are still to plan.

    It must not look along the order, or a change there would alter what a checkpoint has settled.
    """
    trips = -(-traffic.tally[0].trips_left // len(traffic.fleet))
    trip = (spec.loaded + 2 * spec.drive) * roadmap.usual_trip + 2 * spec.idle * spec.handling
    return int(trips * trip)


@inner
def best_visit(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, demand: Demand, extra: int
) -> Visit:
    """The visit that meets the demand soonest, with `extra` energy to spare.

    With an `extra` of NONE, only one that fits into idle time. Any visit lasts for as long as the
    vehicle would only wait. If no charger in reach will do, the visit is a hop to a better one.
    """
    vehicle, steps, count = traffic.trip[0].vehicle, traffic.steps, roadmap.chargers.shape[1]
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    direct, ahead = (
        way_to(roadmap, vehicle, demand, cursor.node),
        work_ahead(roadmap, traffic, spec),
    )
    best, least = Visit(NONE, 0, 0), (NEVER, NEVER, NEVER, NEVER)
    for charger in range(count):
        place, resource = roadmap.chargers[vehicle, charger], charger_resource(roadmap, charger)
        if roadmap.to_charger[vehicle, charger, cursor.node] == NEVER:
            continue
        node, way = roadmap.place_node[place], roadmap.to_charger[vehicle, charger, cursor.node]
        onward = way_to(roadmap, vehicle, demand, node)
        detour, level = max(0, way + onward - direct), cursor.level - energy(spec.drive, way)
        start = max(cursor.time + way, lanes.closed_until[resource])
        needed = level_needed(roadmap, vehicle, demand, node, start)
        retreat = spec.reserve + energy(spec.drive, roadmap.homeward[vehicle, node])
        if extra == NONE:
            gain = max(GAIN_A_DETOUR * spec.drive * detour, spec.capacity // LEAST_GAIN, 1)
        else:
            gain = needed + extra + min(ahead, TIME_A_DETOUR * spec.charge * detour) - level
        gain = max(gain, retreat - level)
        ticks = ticks_to_gain(spec, level, gain)
        start = lane_free(steps, resource, start, ticks)
        standing = energy(spec.idle, start - cursor.time - way)
        if standing > 0:
            level -= standing
            ticks = max(ticks, ticks_to_gain(spec, level, gain + standing))
            start = lane_free(steps, resource, start, ticks)
        margin = roadmap.usual_trip // MARGIN * (roadmap.has_traffic and len(traffic.fleet) > 1)
        leave = min(demand.ready - onward - margin, steps[window_at(steps, resource, start)].start)
        idle = min(leave - start, ticks_to_gain(spec, level, spec.capacity - level))
        if extra == NONE and (idle < ticks or level < spec.reserve or level + gain > spec.capacity):
            continue
        ticks = max(ticks, idle)
        if not roadmap.has_traffic:  # On a matrix, no way is quicker than the direct one.
            start = max(start, cursor.time + direct - onward - ticks)
        out_of_reach, too_far = max(0, spec.reserve - level), max(0, needed - spec.capacity)
        rank = (out_of_reach, too_far, max(demand.ready, start + ticks + onward), detour)
        if rank < least:
            best, least = Visit(charger if ticks > 0 else NONE, start, ticks), rank
    return best


@inline
def ticks_to_gain(spec: Record, level: int, gain: int) -> int:
    return int(max(0, -(-min(gain, spec.capacity - level) // spec.charge)))
