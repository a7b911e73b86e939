"""The vehicles' steps, and the time windows that they leave free on nodes and lanes.

A step that takes a node or a lane is also its reservation. Each resource chains its reservations
in order of time, in a ring closed by the row with the resource's own index, so memory grows with
the steps and not with the ticks. Planning moves forward in time, so look-ups start at the end.

A *window* is the gap before a reservation, and goes by that reservation's row. The window named
by the resource itself is the last one, which never closes.

In a lane that holds several vehicles, reservations may overlap if they lead the same way. They
begin and end in the same order. A zone's ring has a row for each vehicle that joins or quits it.
"""

from __future__ import annotations

from shopweave_base.compiling import Ints, Record, Records, inline, inner, record
from sim.problem.roadmap import NEVER, NONE

# Kinds of step. A vehicle JOINs and QUITs a zone. STAND is where it is when planning starts.
# A step that is called off has CANCELLED added to its kind.
ENTER, ARRIVE, JOIN, QUIT, LOAD, UNLOAD, CHARGE, STAND, CANCELLED = range(9)

# `subject` is the node driven to, the transport handled or the level charged to, and `drive` an
# unhindered crossing or a charge's length. The row that closes a zone's ring counts in `drive` who
# stays in it for good.
STEP = record("kind vehicle subject drive resource start end turn", indices="previous next")


@inline
def clear_reservations(steps: Records, resources: int) -> None:
    for resource in range(resources):
        ring = steps[resource]
        ring.previous = ring.next = resource
        ring.start = 2 * NEVER
        ring.end = -NEVER
        ring.vehicle = NONE
        ring.drive = 0


@inline
def window_at(steps: Records, resource: int, time: int) -> int:
    """The window after the last reservation that starts by `time`."""
    window = resource
    while steps[window].previous != resource and steps[steps[window].previous].start > time:
        window = steps[window].previous
    return window


@inline
def reserve(steps: Records, row: int) -> None:
    step = steps[row]
    step.next = window_at(steps, step.resource, step.start)
    step.previous = steps[step.next].previous
    steps[step.previous].next = row
    steps[step.next].previous = row
    if step.kind in (JOIN, QUIT):
        steps[step.resource].drive += _newcomers(step)


@inline
def cancel(steps: Records, row: int) -> None:
    step = steps[row]
    if step.kind in (JOIN, QUIT):
        steps[step.resource].drive -= _newcomers(step)
    step.kind += CANCELLED
    if step.resource != NONE:
        steps[step.previous].next = step.next
        steps[step.next].previous = step.previous


@inline
def reinstate(steps: Records, first: int, end: int) -> None:
    """Reserve again those of these rows that were cancelled."""
    for row in range(first, end):
        if steps[row].kind >= CANCELLED:
            steps[row].kind -= CANCELLED
            if steps[row].resource != NONE:
                reserve(steps, row)


@inline
def _newcomers(step: Record) -> int:
    return 1 if step.kind == JOIN else -1


@inline
def opens(steps: Records, window: int, vehicle: int, clearance: int) -> int:
    """When `vehicle` may first be on a node in this window; it needs no clearance from itself."""
    before = steps[steps[window].previous]
    return int(before.end if before.vehicle == vehicle else before.end + clearance)


@inline
def closes(steps: Records, window: int, clearance: int) -> int:
    """When a vehicle must leave a node in this window."""
    return int(steps[window].start - clearance)


@inline
def node_free(steps: Records, node: int, time: int, stay: int, vehicle: int, clearance: int) -> int:
    """The first moment from `time` at which the node is free for `stay`; NEVER or more if none."""
    window = window_at(steps, node, time)
    while True:
        time = max(time, opens(steps, window, vehicle, clearance))
        if window == node or time + stay <= closes(steps, window, clearance):
            return time
        window = steps[window].next


@inline
def lane_free(steps: Records, lane: int, time: int, drive: int) -> int:
    """The first moment from `time` at which the lane is free for `drive`."""
    window = window_at(steps, lane, time)
    while True:
        time = max(time, steps[steps[window].previous].end)
        if window == lane or time + drive <= steps[window].start:
            return time
        window = steps[window].next


@inner
def convoy_free(steps: Records, way: Record, capacity: int, time: int, drive: int) -> int:
    """The first moment from `time` at which a crossing overtakes nobody, and is not overtaken."""
    window = window_at(steps, way.lane, time)
    while True:
        ahead, behind, latest = steps[steps[window].previous], steps[window], 2 * NEVER
        if behind.previous != way.lane:
            follows = max(ahead.start, ahead.end - drive) + 1
            time = max(time, follows if ahead.subject == way.target else ahead.end)
        if window != way.lane:
            leads = min(behind.start, behind.end - drive) - 1
            latest = leads if behind.subject == way.target else behind.start - drive
        first, last = _room_in_lane(steps, way.lane, window, capacity)
        if window == way.lane or max(time, first) <= min(latest, last - drive):
            return max(time, first)
        window = behind.next


@inline
def _room_in_lane(steps: Records, lane: int, window: int, capacity: int) -> tuple[int, int]:
    """The first entry and last exit of a crossing that is put into `window`.

    Each crossing must have ended when the one that comes `capacity` places later begins.
    """
    early, late, back = window, window, 0
    while back < capacity and steps[early].previous != lane:
        early, back = steps[early].previous, back + 1
    first = steps[early].end if back == capacity else 0
    if back == capacity:
        early, back = steps[early].next, back - 1
    for place in range(1, capacity):
        if late == lane:
            break
        if capacity - place <= back:
            if steps[early].end > steps[late].start:
                return first, -NEVER
            early = steps[early].next
        late = steps[late].next
    return first, steps[late].start


@inner
def lane_exits(steps: Records, fleet: Records, hold: int, capacity: int) -> tuple[int, int]:
    """The first and last moment at which a vehicle may leave the lane that it is in."""
    own, latest = steps[hold], 2 * NEVER
    behind = steps[own.next]
    for _ in range(capacity - 1):
        if behind.vehicle == NONE or behind.subject != own.subject:
            break
        if behind.kind != STAND or fleet[behind.vehicle].parked != NONE:  # Its exit is settled.
            latest = min(latest, behind.end - 1)
        behind = steps[behind.next]
    return steps[own.previous].end + 1, min(latest, behind.start)


@inline
def zone_key(kind: int, time: int) -> int:
    """A row's `start` in a zone's ring: within a tick, vehicles join before others quit."""
    return 2 * time + (kind != JOIN)


@inline
def lies_in(zones: Ints, resource: int, zone: int) -> bool:
    inside = False
    for index in range(zones.shape[1]):
        inside |= zones[resource, index] == zone
    return inside


@inner
def zones_free(
    steps: Records, zones: Ints, limits: Records, origin: int, resource: int, time: int
) -> tuple[int, int]:
    """The first span from `time`, ends included, in which all zones of a resource have room.

    The vehicle that asks sets out from the resource `origin`, and is counted in its zones.
    """
    until, index = NEVER, 0
    while index < zones.shape[1] and zones[resource, index] != NONE and time < NEVER:
        zone = zones[resource, index]
        free, last = _zone_free(
            steps, zone, limits[zone].capacity + lies_in(zones, origin, zone), time
        )
        if free > time:
            time, until, index = free, NEVER, 0
        else:
            until, index = min(until, last), index + 1
    return time, until


@inline
def _zone_free(steps: Records, zone: int, capacity: int, time: int) -> tuple[int, int]:
    count, row = steps[zone].drive, steps[zone].previous
    while row != zone and steps[row].start > zone_key(JOIN, time):
        count -= _newcomers(steps[row])
        row = steps[row].previous
    free = time if count < capacity else NEVER
    while steps[row].next != zone:
        row = steps[row].next
        count += _newcomers(steps[row])
        tick = steps[row].start // 2
        if count < capacity:
            free = min(free, tick + 1)
        elif free < tick:
            return free, tick - 1
        else:
            free = NEVER
    return free, NEVER
