"""The labels of a trip's search: which are worth keeping, and which is taken up next."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Indices, Record, Records, inline, inner
from sim.planning.energy import energy
from sim.planning.routing.reservations import node_free
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap, has_fleet_rules

# The legs of a trip.
APPROACH, CARRY, RETREAT = range(3)

# A trip's `onward`, where that is no number of ticks.
RESERVE = NONE  # enough for the retreat, and from its end to a charger
UNLIMITED = NEVER  # It is booked whatever it draws.


class Trip(NamedTuple):
    """What the router is asked for. One to a charger has no pickup, and charges at its drop."""

    vehicle: int
    leg: int  # with which it begins
    transport: int
    pickup: int  # a place, like the drop
    drop: int
    ready: int  # from when it can load or charge
    handling: int  # the ticks of loading, and of unloading or charging
    charger: int  # its resource, or NONE
    onward: int  # for how many ticks of empty driving the battery must last after the drop
    until: int  # and until when it must last at rest


@inline
def _precedes(a: Record, b: Record) -> bool:
    if a.bound != b.bound:
        return bool(a.bound < b.bound)
    if a.tie != b.tie:
        return bool(a.tie < b.tie)
    return bool(a.last_tie < b.last_tie)


@inline
def _push(labels: Records, queue: Indices, size: int, row: int) -> None:
    """Add a label to a binary heap that holds `size` of them."""
    position = size
    while position > 0 and _precedes(labels[row], labels[queue[(position - 1) >> 1]]):
        queue[position] = queue[(position - 1) >> 1]
        position = (position - 1) >> 1
    queue[position] = row


@inline
def pop(labels: Records, queue: Indices, size: int) -> int:
    """Take the first label from a binary heap that holds `size` of them."""
    first = queue[0]
    size -= 1
    row = queue[size]
    position = 0
    while 2 * position + 1 < size:
        child = 2 * position + 1
        if child + 1 < size and _precedes(labels[queue[child + 1]], labels[queue[child]]):
            child += 1
        if not _precedes(labels[queue[child]], labels[row]):
            break
        queue[position] = queue[child]
        position = child
    queue[position] = row
    return int(first)


@inline
def is_limited(roadmap: Roadmap, trip: Trip) -> bool:
    return has_fleet_rules(roadmap) and trip.onward != UNLIMITED


@inline
def is_visit(roadmap: Roadmap, trip: Trip) -> bool:
    """Whether the trip leads to a charger."""
    return has_fleet_rules(roadmap) and trip.charger != NONE


@inline
def driving(roadmap: Roadmap, trip: Trip, leg: int, ticks: int) -> int:
    """What so many ticks in a lane take beyond standing still."""
    if not is_limited(roadmap, trip):
        return 0
    spec = roadmap.specs[trip.vehicle]
    rate = spec.loaded if leg == CARRY and trip.charger == NONE else spec.drive
    return energy(max(0, rate - spec.idle), ticks)


@inline
def level_at(roadmap: Roadmap, traffic: Traffic, trip: Trip, driving: int, time: int) -> int:
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    return int(cursor.level - driving - energy(spec.idle, time - cursor.time))


@inner
def _lasts(roadmap: Roadmap, traffic: Traffic, trip: Trip, label: Record) -> bool:
    """Whether the battery can last for the rest of the trip, and from its end to a charger."""
    node, needed = label.node, 0
    spec, time = roadmap.specs[trip.vehicle], label.time
    if label.leg == RETREAT and trip.onward != RESERVE:
        return True
    if label.leg == APPROACH:
        needed = energy(spec.drive, roadmap.distance[spec.type, trip.pickup, node])
        node = roadmap.place_node[trip.pickup]
    if label.leg != RETREAT:
        rate = spec.loaded if trip.charger == NONE else spec.drive
        needed += energy(rate, roadmap.distance[spec.type, trip.drop, node])
        node = roadmap.place_node[trip.drop]
    if label.leg == RETREAT or trip.charger == NONE:
        onward = roadmap.homeward[trip.vehicle, node] if trip.onward == RESERVE else trip.onward
        needed += energy(spec.drive, onward)
        time = max(time, trip.until)
    return bool(level_at(roadmap, traffic, trip, label.energy, time) - needed >= spec.reserve)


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
def offer(roadmap: Roadmap, traffic: Traffic, trip: Trip) -> None:
    """Keep the drafted label, unless its window has been reached as well on the same leg."""
    tally, labels = traffic.tally[0], traffic.labels
    row = tally.labels
    label = labels[row]
    if label.time >= NEVER:
        return
    if is_limited(roadmap, trip) and not _lasts(roadmap, traffic, trip, label):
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
        enqueue(roadmap, traffic, trip, row)


@inline
def enqueue(roadmap: Roadmap, traffic: Traffic, trip: Trip, row: int) -> None:
    """Queue a label by its earliest drop. Among equals, the one nearest its goal goes first."""
    tally, label = traffic.tally[0], traffic.labels[row]
    if label.leg == RETREAT:
        distance = roadmap.rest_distance[trip.vehicle, label.node]
        label.tie = label.time + distance - NEVER
        label.last_tie = distance
    else:
        place = trip.drop if label.leg == CARRY else trip.pickup
        distance = roadmap.distance[roadmap.specs[trip.vehicle].type, place, label.node]
        label.bound = bound(roadmap, traffic, trip, label)
        label.tie = distance if label.leg == CARRY else distance + NEVER
        label.last_tie = label.time
    if max(distance, label.bound) < NEVER:
        _push(traffic.labels, traffic.queue, tally.queued, row)
        tally.queued += 1


@inline
def bound(roadmap: Roadmap, traffic: Traffic, trip: Trip, label: Record) -> int:
    """The earliest end of unloading, were the next station the only thing in the way."""
    place = trip.drop if label.leg == CARRY else trip.pickup
    node, kind = roadmap.place_node[place], roadmap.specs[trip.vehicle].type
    time = label.time + roadmap.distance[kind, place, label.node]
    if label.leg == APPROACH or is_visit(roadmap, trip):
        time = max(time, traffic.tally[0].ready)
    if time >= NEVER:
        return NEVER
    time = node_free(traffic.steps, node, time, trip.handling, trip.vehicle, roadmap.clearance)
    if label.leg == APPROACH:
        time += trip.handling + roadmap.distance[kind, trip.drop, node]
    return int(time + trip.handling)
