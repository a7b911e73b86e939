"""The state of the shop from which a plan starts: at time 0, or in the middle of a run."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from layouts.parking import Parking
from shopweave_base.compiling import Ints, Records, by_reference, inline, record
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.shop import Shop

# A vehicle is on `node`, or in `lane` on its way there, and can act from `ready`. Others keep off
# the node or lane until `held`. `cargo` is the transport aboard. After a failure it loads nothing
# until it `resumes`, which may be NEVER. In a lane that holds several, it is `place` from the rear,
# counted from 1. The last three are its battery's at `ready`, as in a cursor.
VEHICLE = record("node lane ready held cargo resumes place level drawn lacking")
# `prepared` is an operation whose setup has begun, and which must therefore be the next.
MACHINE = record("free family prepared")

PER_MILLE = 1000


@by_reference
class Lanes(NamedTuple):
    """What is known of blockages, by resource. `slowdown` is in thousandths.

    A charger is closed while it is in use.
    """

    closed_until: Ints
    slow_until: Ints
    slowdown: Ints

    @classmethod
    def open(cls, roadmap: Roadmap) -> Lanes:
        return cls(*np.zeros((3, roadmap.resources), np.int64))


@by_reference
class Situation(NamedTuple):
    """All that the planner may know. A chromosome for it orders only the tasks still open."""

    now: int
    vehicles: Records
    machines: Records
    finish: Ints  # [task], the known or expected end, or NONE while it is open
    pinned: Ints  # [operation], whether its machine is settled
    clearing: Ints  # vehicles that are sent to rest before any trip is planned
    lanes: Lanes
    fetch: Ints  # [transport], until when its vehicle may rest before it is at the pickup
    # Only a recovery sets these two. Saved plans and replans are decoded without them.
    spare: int = 0  # the ticks of loaded driving that a battery should keep for a new blockage
    until: int = 0  # Batteries must last so long, if the plan ends sooner.


def opening_situation(shop: Shop, roadmap: Roadmap, parking: Parking) -> Situation:
    """The shop at time 0."""
    vehicles = np.zeros(len(shop.start_place), VEHICLE)
    vehicles["node"], vehicles["level"] = (
        roadmap.place_node[shop.start_place],
        roadmap.specs["start"],
    )
    vehicles["lane"], vehicles["held"], vehicles["cargo"] = NONE, NEVER, NONE
    return Situation(
        now=0,
        vehicles=vehicles,
        machines=np.array([(0, 0, NONE)] * len(shop.machine_place), MACHINE),
        finish=np.full(len(shop.job), NONE, np.int64),
        pinned=np.zeros(shop.operations, np.int64),
        clearing=np.array(parking.clearing, np.int64),
        lanes=Lanes.open(roadmap),
        fetch=np.zeros(len(shop.source), np.int64),
    )


@inline
def slowed(lanes: Lanes, lane: int, time: int) -> int:
    """How long a crossing of `time` takes while the lane is slow."""
    return int((time * lanes.slowdown[lane] + PER_MILLE - 1) // PER_MILLE)
