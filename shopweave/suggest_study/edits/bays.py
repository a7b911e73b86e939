"""A passing bay beside a lane, and a parking bay beside a node."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from layouts.layout import Lane, Layout, Node, lane_key
from shopweave.suggest_study.edits.edit import Edit
from shopweave.suggest_study.edits.lanes import lanes_of
from shopweave.suggest_study.evidence import Evidence

PASSING_OFFSET = 0.3  # from the middle of its lane, as a share of that lane's length
PARKING_OFFSET = 0.6  # from its node, as a share of a usual lane's length
DIRECTIONS = tuple(cmath.rect(1, eighth * math.tau / 8) for eighth in (0, 2, 4, 6, 1, 3, 5, 7))


def passing_bays(evidence: Evidence) -> Iterator[Edit]:
    """A node that is joined to both ends of a lane at which vehicles wait."""
    layout, site, queueing = lanes_of(evidence), evidence.site, evidence.queueing
    name = _new_name(layout)

    def waited(lane: Lane) -> float:
        a, b = lane.ways[0]
        driven = evidence.crossings[a, b] + evidence.crossings[b, a] > 0
        return evidence.waiting(lane_key(a, b)) + driven * (queueing[a] + queueing[b]) / 2

    lanes = {lane_key(*lane.ways[0]): lane for lane in layout.lanes if waited(lane)}
    for lane in sorted(lanes.values(), key=lambda each: -waited(each)):
        (a, b), node = lane.ways[0], Node()
        if site.is_known:
            start, end = site.point[a], site.point[b]
            spots = (start + (end - start) * complex(0.5, s * PASSING_OFFSET) for s in (1, -1))
            free = [spot for spot in spots if site.is_free(start, spot) and site.is_free(end, spot)]
            if not free:
                continue
            node = _node_at(free[0])
        half = _scaled(evidence, lane, math.hypot(0.5, PASSING_OFFSET))
        half = replace(half, one_way=(b, a) not in evidence.scenario.drive_ticks)
        added = replace(half, target=name), replace(half, source=name)
        yield _with_bay(f"Add a passing bay beside the lane {a} – {b}", layout, name, node, added)


def parking_bays(evidence: Evidence) -> Iterator[Edit]:
    """A dead end where vehicles queue, or else where most trips end, to rest or give way in."""
    layout, site, name = lanes_of(evidence), evidence.site, _new_name(lanes_of(evidence))
    if len(evidence.scenario.vehicles) == 1:
        return
    trips: Counter[str] = Counter()
    for (_, target), number in evidence.trips.items():
        trips[target] += number
    busy = [node for node in {**evidence.queueing, **trips} if not layout.nodes[node].depot]
    for at in sorted(busy, key=lambda node: (-evidence.queueing[node], -trips[node], node)):
        if site.is_known:
            start, length = site.point[at], PARKING_OFFSET * site.spacing
            spots = [start + length * direction for direction in DIRECTIONS]
            if not (free := [spot for spot in spots if site.is_free(start, spot)]):
                continue
            node, lane = _node_at(free[0]), site.lane(at, name, length)
        else:
            shortest = min(
                layout.lanes, key=lambda each: evidence.scenario.exact_ticks(each) or math.inf
            )
            node, lane = (
                Node(),
                replace(shortest, source=at, target=name, one_way=False, types=None),
            )
        node = replace(node, parking=True)
        yield _with_bay(f"Add a parking bay beside {at}", layout, name, node, (lane,))


def _with_bay(change: str, layout: Layout, name: str, node: Node, lanes: tuple[Lane, ...]) -> Edit:
    edited = replace(layout, nodes={**layout.nodes, name: node}, lanes=(*layout.lanes, *lanes))
    # A way round a lane of a zone must not be a way round the zone.
    ends = {end for lane in lanes for end in lane.ways[0]} - {name}
    zones = {
        title: replace(zone, nodes=(*zone.nodes, name))
        if len(ends) > 1 and ends <= {*zone.nodes}
        else zone
        for title, zone in layout.zones.items()
    }
    return Edit(
        change,
        replace(edited, zones=zones),
        tuple(lane_key(*lane.ways[0]) for lane in lanes),
        (name,),
    )


def _scaled(evidence: Evidence, lane: Lane, share: float) -> Lane:
    clock = evidence.scenario.clock
    time = lane.time and clock.time(math.ceil(share * clock.ticks(lane.time)))
    length, holds = lane.length and round(share * lane.length, 3), lane.capacity
    return replace(lane, time=time, length=length, capacity=holds and max(1, int(share * holds)))


def _node_at(point: complex) -> Node:
    return Node(round(point.real, 3), round(point.imag, 3))


def _new_name(layout: Layout) -> str:
    names = (f"bay{number}" for number in count(1))
    return next(name for name in names if name not in layout.nodes and name not in layout.stations)
