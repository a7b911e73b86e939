"""When a lane that holds several vehicles, or a zone, has room for one more.

A lane's reservations may overlap if they lead the same way. They begin and end in the same order.
A zone's ring has a row for each time that a vehicle joins or quits it.
"""

from __future__ import annotations

from shopweave_base.compiling import Ints, Record, Records, inline, inner
from sim.planning.routing.reservations import JOIN, STAND, newcomers, window_at
from sim.problem.roadmap import NEVER, NONE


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
        count -= newcomers(steps[row])
        row = steps[row].previous
    free = time if count < capacity else NEVER
    while steps[row].next != zone:
        row = steps[row].next
        count += newcomers(steps[row])
        tick = steps[row].start // 2
        if count < capacity:
            free = min(free, tick + 1)
        elif free < tick:
            return free, tick - 1
        else:
            free = NEVER
    return free, NEVER
