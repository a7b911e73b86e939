"""Safe-interval path planning: a search over (node, free time window), led by exact distances.

One search covers a whole trip: approach, load, carry, unload, and retreat to a resting place. It
finds the earliest drop from which a retreat exists, and yields waiting and detours alike.
"""

from __future__ import annotations

from shopweave_base.compiling import Record, inline, inner
from sim.planning.labels import APPROACH, CARRY, RETREAT, pop, push
from sim.planning.reservations import closes, lane_free, node_free, opens, window_at
from sim.planning.situation import Lanes, slowed
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap


@inner
def find_route(roadmap: Roadmap, lanes: Lanes, traffic: Traffic) -> int:
    """Search `traffic.trip`. Return the label at which it comes to rest, or NONE."""
    tally, trip = traffic.tally[0], traffic.trip[0]
    tally.labels = tally.queued = 0
    _set_out(roadmap, traffic)
    while tally.queued > 0 and not tally.overflow:
        row = pop(traffic.labels, traffic.queue, tally.queued)
        tally.queued -= 1
        label = traffic.labels[row]
        if traffic.best_label[label.window, label.leg] != row:
            continue
        if label.leg == APPROACH and _bound(roadmap, traffic, label) > label.bound:
            _enqueue(roadmap, traffic, row)
            continue
        if label.leg != RETREAT:
            _handle(roadmap, traffic, row)
        elif label.window == label.node and roadmap.rest_distance[trip.vehicle, label.node] == 0:
            return row
        _drive_on(roadmap, lanes, traffic, row)
    return NONE


@inline
def _set_out(roadmap: Roadmap, traffic: Traffic) -> None:
    """Label where the vehicle stands or, from inside a lane, each window that it can wait for."""
    trip, steps = traffic.trip[0], traffic.steps
    cursor = traffic.fleet[trip.vehicle]
    latest = cursor.time if cursor.lane == NONE else steps[steps[cursor.hold].next].start
    window = window_at(steps, cursor.node, cursor.time)
    while True:
        time = max(cursor.time, opens(steps, window, trip.vehicle, roadmap.clearance))
        if time <= min(latest, closes(steps, window, roadmap.clearance)):
            label = _draft(traffic, trip.leg, cursor.node, window, time)
            label.parent = NONE
            label.lane = cursor.lane
            _offer(roadmap, traffic)
        if window == cursor.node:
            return
        window = steps[window].next


@inline
def _handle(roadmap: Roadmap, traffic: Traffic, row: int) -> None:
    """Load or unload, if the label is at its leg's station and the window is long enough."""
    trip, steps, label = traffic.trip[0], traffic.steps, traffic.labels[row]
    loading = label.leg == APPROACH
    if label.node != roadmap.place_node[trip.pickup if loading else trip.drop]:
        return
    start = max(label.time, trip.ready) if loading else label.time
    if start + trip.handling > closes(steps, label.window, roadmap.clearance):
        return
    handled = _draft(traffic, label.leg + 1, label.node, label.window, start + trip.handling)
    handled.parent = row
    handled.lane = NONE
    handled.depart = start
    handled.bound = handled.time
    _offer(roadmap, traffic)
    if loading:
        # No approach loads sooner in this window. Saying so keeps a vehicle with time to spare
        # from searching the whole floor for other ways to the same pickup.
        trip.ready = NEVER if label.window == label.node else steps[label.window].end


@inline
def _drive_on(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, row: int) -> None:
    label = traffic.labels[row]
    latest = min(closes(traffic.steps, label.window, roadmap.clearance), NEVER)
    for index in range(roadmap.first_exit[label.node], roadmap.first_exit[label.node + 1]):
        way = roadmap.exits[index]
        earliest = max(label.time, lanes.closed_until[way.lane])
        # Enter a slow lane at once, or wait until it is quick again: either can be the sooner.
        while earliest <= latest:
            last, drive = latest, way.time
            if earliest < lanes.slow_until[way.lane]:
                last = min(latest, lanes.slow_until[way.lane] - 1)
                drive = slowed(lanes, way.lane, drive)
            _cross(roadmap, traffic, row, way, earliest, last, drive)
            earliest = last + 1


@inline
def _cross(
    roadmap: Roadmap,
    traffic: Traffic,
    row: int,
    way: Record,
    earliest: int,
    latest: int,
    drive: int,
) -> None:
    """Label each window beyond a lane that a departure in [earliest, latest] reaches."""
    steps, parent, vehicle = traffic.steps, traffic.labels[row], traffic.trip[0].vehicle
    window = window_at(steps, way.target, earliest + drive)
    while True:
        depart = max(earliest, opens(steps, window, vehicle, roadmap.clearance) - drive)
        depart = lane_free(steps, way.lane, depart, drive)
        if depart > latest:
            return
        if depart + drive <= closes(steps, window, roadmap.clearance):
            label = _draft(traffic, parent.leg, way.target, window, depart + drive)
            label.parent = row
            label.lane = way.lane
            label.drive = way.time
            label.depart = depart
            label.bound = parent.bound
            _offer(roadmap, traffic)
        if window == way.target:
            return
        window = steps[window].next


@inline
def _draft(traffic: Traffic, leg: int, node: int, window: int, time: int) -> Record:
    """Fill in the next free label, which counts only once it is offered and kept."""
    label = traffic.labels[traffic.tally[0].labels]
    label.leg = leg
    label.node = node
    label.window = window
    label.time = time
    label.bound = 0
    return label


@inline
def _offer(roadmap: Roadmap, traffic: Traffic) -> None:
    """Keep the drafted label, unless its window has been reached as early on the same leg."""
    tally = traffic.tally[0]
    row = tally.labels
    label = traffic.labels[row]
    best = traffic.best_label[label.window, label.leg]
    if best < row:
        rival = traffic.labels[best]
        if rival.window == label.window and rival.leg == label.leg and rival.time <= label.time:
            return
    if row + 1 == len(traffic.labels):
        tally.overflow = True
    elif label.time < NEVER:
        traffic.best_label[label.window, label.leg] = row
        tally.labels += 1
        _enqueue(roadmap, traffic, row)


@inner
def _enqueue(roadmap: Roadmap, traffic: Traffic, row: int) -> None:
    """Queue a label by its earliest drop. Among equals, the one nearest its goal goes first."""
    trip, tally, label = traffic.trip[0], traffic.tally[0], traffic.labels[row]
    if label.leg == RETREAT:
        distance = roadmap.rest_distance[trip.vehicle, label.node]
        label.tie = label.time + distance - NEVER
        label.last_tie = distance
    else:
        distance = roadmap.distance[trip.drop if label.leg == CARRY else trip.pickup, label.node]
        label.bound = _bound(roadmap, traffic, label)
        label.tie = distance if label.leg == CARRY else distance + NEVER
        label.last_tie = label.time
    if max(distance, label.bound) < NEVER:
        push(traffic.labels, traffic.queue, tally.queued, row)
        tally.queued += 1


@inline
def _bound(roadmap: Roadmap, traffic: Traffic, label: Record) -> int:
    """The earliest end of unloading, were the next station the only thing in the way."""
    trip = traffic.trip[0]
    place = trip.drop if label.leg == CARRY else trip.pickup
    node = roadmap.place_node[place]
    time = label.time + roadmap.distance[place, label.node]
    if label.leg == APPROACH:
        time = max(time, trip.ready)
    if time >= NEVER:
        return NEVER
    time = node_free(traffic.steps, node, time, trip.handling, trip.vehicle, roadmap.clearance)
    if label.leg == APPROACH:
        time += trip.handling + roadmap.distance[trip.drop, node]
    return int(time + trip.handling)
