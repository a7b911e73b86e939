"""The router's labels, and the priority queue in which they wait."""

from __future__ import annotations

from shopweave_base.compiling import Indices, Record, Records, inline, record

# The legs of a trip.
APPROACH, CARRY, RETREAT = range(3)

# A way to be on `node` at `time`, in one `window` and `leg`. It left its `parent` at `depart`, by
# `lane`, or else by loading or unloading. The queue sorts by `bound`, `tie` and `last_tie`.
# Its zones have room for it `until` then, and its driving took `energy`. The labels of a window and
# leg are chained by `rival`, and one that a later rival has `beaten` is passed over.
LABEL = record(
    "bound tie last_tie time parent lane drive depart until energy rival",
    indices="leg node window beaten",
)


@inline
def _precedes(a: Record, b: Record) -> bool:
    if a.bound != b.bound:
        return bool(a.bound < b.bound)
    if a.tie != b.tie:
        return bool(a.tie < b.tie)
    return bool(a.last_tie < b.last_tie)


@inline
def push(labels: Records, queue: Indices, size: int, row: int) -> None:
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
