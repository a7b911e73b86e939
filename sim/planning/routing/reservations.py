"""The vehicles' steps, and the time windows that they leave free on nodes and lanes.

A step that takes a node or a lane is also its reservation. Each resource chains its reservations
in order of time, in a ring closed by the row with the resource's own index, so memory grows with
the steps and not with the ticks. Planning moves forward in time, so look-ups start at the end.

A *window* is the gap before a reservation, and goes by that reservation's row. The window named
by the resource itself is the last one, which never closes.
"""

from __future__ import annotations

from shopweave_base.compiling import Record, Records, inline, record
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
        steps[step.resource].drive += newcomers(step)


@inline
def cancel(steps: Records, row: int) -> None:
    step = steps[row]
    if step.kind in (JOIN, QUIT):
        steps[step.resource].drive -= newcomers(step)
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
def newcomers(step: Record) -> int:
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
