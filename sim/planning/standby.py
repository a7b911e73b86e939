"""Topping up batteries that drain at rest, while their vehicles wait for work."""

from __future__ import annotations

from shopweave_base.compiling import Record, inline, inner
from sim.planning.booking import FOR_RETREAT, book_visit
from sim.planning.chargers import Demand, best_visit
from sim.planning.quiet_floor import fill_when_quiet, quiet_time
from sim.planning.routing.trips import rest_until, spare_at_rest
from sim.planning.situation import Lanes
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NONE, Roadmap

ALL = NONE


@inline
def may_charge(roadmap: Roadmap, vehicle: int, cursor: Record) -> bool:
    """One that has failed takes no work, but still keeps its battery up."""
    return bool(roadmap.specs[vehicle].charge and cursor.cargo == NONE)


@inner
def stand_by(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, whom: int, until: int
) -> None:
    """Top up one vehicle or ALL, the most urgent first, so that they can rest `until` then.

    Each sets out its `lookahead` before it would have to. ALL also last until the floor is quiet.
    """
    trip, fleet = traffic.trip[0], traffic.fleet
    own = trip.vehicle
    if whom == ALL:
        until = max(until, quiet_time(roadmap, traffic))
    while not traffic.tally[0].overflow:
        vehicle, leave = NONE, max(until, quiet_time(roadmap, traffic) * (whom == ALL))
        for each in range(len(fleet)):
            cursor, spec = fleet[each], roadmap.specs[each]
            drains = spec.idle > 0 and may_charge(roadmap, each, cursor)
            if drains and whom in (each, ALL) and cursor.time <= until:
                lasts = cursor.way_home + spare_at_rest(roadmap, traffic, each) // spec.idle
                if cursor.time + lasts - spec.lookahead < leave:
                    vehicle, leave = each, cursor.time + lasts - spec.lookahead
        if vehicle == NONE:
            break
        trip.vehicle, before = vehicle, fleet[vehicle].time
        rest_until(roadmap, lanes, traffic, routed, max(leave, before))
        _top_up(roadmap, lanes, traffic, routed)
        if fleet[vehicle].time == before:
            break
    trip.vehicle = own


@inner
def _top_up(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool) -> None:
    """Fill the trip's vehicle: from where it is, from its resting place, or on a quiet floor."""
    vehicle = traffic.trip[0].vehicle
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    for _ in range(1 + routed):
        at_once = Demand(NONE, cursor.time, spec.reserve + spec.idle * spec.lookahead)
        visit = best_visit(roadmap, lanes, traffic, at_once, spec.capacity)
        if book_visit(roadmap, lanes, traffic, routed, visit, FOR_RETREAT):
            return
        rest_until(roadmap, lanes, traffic, routed, max(cursor.parked, cursor.time))
    fill_when_quiet(roadmap, lanes, traffic, routed)
