"""Which of the router's labels are worth keeping, and in which order they are taken up."""

from __future__ import annotations

from shopweave_base.compiling import Record, inline, inner
from sim.planning.energy import energy
from sim.planning.routing.labels import APPROACH, CARRY, RETREAT, push
from sim.planning.routing.reservations import node_free
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap, has_fleet_rules


@inline
def is_limited(roadmap: Roadmap, trip: Record) -> bool:
    return has_fleet_rules(roadmap) and trip.limited != 0


@inline
def is_visit(roadmap: Roadmap, trip: Record) -> bool:
    """Whether the trip leads to a charger."""
    return has_fleet_rules(roadmap) and trip.charger != NONE


@inline
def driving(roadmap: Roadmap, trip: Record, leg: int, ticks: int) -> int:
    """What so many ticks in a lane take beyond standing still."""
    if not is_limited(roadmap, trip):
        return 0
    spec = roadmap.specs[trip.vehicle]
    rate = spec.loaded if leg == CARRY and trip.charger == NONE else spec.drive
    return energy(max(0, rate - spec.idle), ticks)


@inline
def level_at(roadmap: Roadmap, traffic: Traffic, driving: int, time: int) -> int:
    vehicle = traffic.trip[0].vehicle
    cursor = traffic.fleet[vehicle]
    return int(cursor.level - driving - energy(roadmap.specs[vehicle].idle, time - cursor.time))


@inner
def _lasts(roadmap: Roadmap, traffic: Traffic, label: Record) -> bool:
    """Whether the battery can last for the rest of the trip, and from its end to a charger."""
    trip, node, needed = traffic.trip[0], label.node, 0
    spec, time = roadmap.specs[trip.vehicle], label.time
    if label.leg == RETREAT and trip.onward != NONE:
        return True
    if label.leg == APPROACH:
        needed = energy(spec.drive, roadmap.distance[spec.type, trip.pickup, node])
        node = roadmap.place_node[trip.pickup]
    if label.leg != RETREAT:
        rate = spec.loaded if trip.charger == NONE else spec.drive
        needed += energy(rate, roadmap.distance[spec.type, trip.drop, node])
        node = roadmap.place_node[trip.drop]
    if label.leg == RETREAT or trip.charger == NONE:
        onward = roadmap.homeward[trip.vehicle, node] if trip.onward == NONE else trip.onward
        needed += energy(spec.drive, onward)
        time = max(time, trip.until)
    return bool(level_at(roadmap, traffic, label.energy, time) - needed >= spec.reserve)


@inline
def draft(traffic: Traffic, leg: int, node: int, window: int, time: int, until: int) -> Record:
    """Fill in the next free label, which counts only once it is offered and kept."""
    label = traffic.labels[traffic.tally[0].labels]
    label.leg = leg
    label.node = node
    label.window = window
    label.time = time
    label.until = until
    label.bound = label.beaten = 0
    return label


@inline
def offer(roadmap: Roadmap, traffic: Traffic) -> None:
    """Keep the drafted label, unless its window has been reached as well on the same leg."""
    tally, labels = traffic.tally[0], traffic.labels
    row = tally.labels
    label = labels[row]
    if label.time >= NEVER:
        return
    if is_limited(roadmap, traffic.trip[0]) and not _lasts(roadmap, traffic, label):
        return
    other = traffic.best_label[label.window, label.leg]
    if other >= row or labels[other].window != label.window or labels[other].leg != label.leg:
        other = NONE
    label.rival = other
    # Without zones or energy only the latest rival counts, and skipping the chain is quicker.
    if not has_fleet_rules(roadmap) and other != NONE:
        if labels[other].time <= label.time:
            return
        labels[other].beaten = True
    while has_fleet_rules(roadmap) and other != NONE:
        rival = labels[other]
        if rival.until == label.until:
            if rival.time <= label.time and rival.energy <= label.energy:
                return
            rival.beaten |= label.time <= rival.time and label.energy <= rival.energy
        other = rival.rival
    if row + 1 == len(labels):
        tally.overflow = True
    else:
        traffic.best_label[label.window, label.leg] = row
        tally.labels += 1
        enqueue(roadmap, traffic, row)


@inline
def enqueue(roadmap: Roadmap, traffic: Traffic, row: int) -> None:
    """Queue a label by its earliest drop. Among equals, the one nearest its goal goes first."""
    trip, tally, label = traffic.trip[0], traffic.tally[0], traffic.labels[row]
    if label.leg == RETREAT:
        distance = roadmap.rest_distance[trip.vehicle, label.node]
        label.tie = label.time + distance - NEVER
        label.last_tie = distance
    else:
        place = trip.drop if label.leg == CARRY else trip.pickup
        distance = roadmap.distance[roadmap.specs[trip.vehicle].type, place, label.node]
        label.bound = bound(roadmap, traffic, label)
        label.tie = distance if label.leg == CARRY else distance + NEVER
        label.last_tie = label.time
    if max(distance, label.bound) < NEVER:
        push(traffic.labels, traffic.queue, tally.queued, row)
        tally.queued += 1


@inline
def bound(roadmap: Roadmap, traffic: Traffic, label: Record) -> int:
    """The earliest end of unloading, were the next station the only thing in the way."""
    trip = traffic.trip[0]
    place = trip.drop if label.leg == CARRY else trip.pickup
    node, kind = roadmap.place_node[place], roadmap.specs[trip.vehicle].type
    time = label.time + roadmap.distance[kind, place, label.node]
    if label.leg == APPROACH or is_visit(roadmap, trip):
        time = max(time, trip.ready)
    if time >= NEVER:
        return NEVER
    time = node_free(traffic.steps, node, time, trip.handling, trip.vehicle, roadmap.clearance)
    if label.leg == APPROACH:
        time += trip.handling + roadmap.distance[kind, trip.drop, node]
    return int(time + trip.handling)
