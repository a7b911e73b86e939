"""A new lane between nearby nodes, and a lane made two-way or one-way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from layouts.layout import LaneKey, Layout, lane_key
from shopweave.suggest_study.edits.edit import Edit
from shopweave.suggest_study.evidence import Evidence, Way

# Two nodes are near within so many usual lanes, or within this share of the floor's diagonal.
REACH_IN_LANES, REACH_OF_FLOOR = 4, 0.5
BUSIEST_NODES = 300  # A new lane starts on one of these,
NEIGHBOURS = 24  # and ends on one of its nearest.


def new_lanes(evidence: Evidence) -> Iterator[Edit]:
    layout, site = lanes_of(evidence), evidence.site
    if not site.is_known:
        return
    savings = {}
    for a, b in _nearby(evidence):
        ticks = site.ticks(site.distance(a, b))
        savings[a, b] = evidence.saving((a, b), ticks) + evidence.saving((b, a), ticks)
    for a, b in _best_first(savings):
        if site.is_free(site.point[a], site.point[b]):
            lanes = (*layout.lanes, site.lane(a, b, site.distance(a, b)))
            yield Edit(f"Add a lane between {a} and {b}", replace(layout, lanes=lanes), ((a, b),))


def two_way_lanes(evidence: Evidence) -> Iterator[Edit]:
    """Each alone, after the whole aisles between two junctions, which few could use in part."""
    layout, drives = lanes_of(evidence), evidence.scenario.drive_ticks
    one_way = [way for way in drives if way[::-1] not in drives]
    aisles = [*_aisles(layout, one_way), *([way] for way in one_way)]
    savings = {
        tuple(aisle): evidence.saving((aisle[-1][1], aisle[0][0]), sum(drives[w] for w in aisle))
        for aisle in aisles
    }
    for aisle in sorted(filter(savings.__getitem__, savings), key=lambda each: -savings[each]):
        lanes = tuple(
            replace(lane, one_way=False) if lane.ways[0] in aisle else lane for lane in layout.lanes
        )
        what = "lane" if len(aisle) == 1 else f"{len(aisle)} lanes"
        change = f"Make the {what} from {aisle[0][0]} to {aisle[-1][1]} two-way"
        yield Edit(change, replace(layout, lanes=lanes), tuple(lane_key(*way) for way in aisle))


def one_way_lanes(evidence: Evidence) -> Iterator[Edit]:
    """Where vehicles queue at a lane that they drive both ways, and that has a way round."""
    import networkx as nx

    layout, crossings, queueing = lanes_of(evidence), evidence.crossings, evidence.queueing
    needed = {lane_key(*lane) for lane in nx.bridges(nx.Graph(list(evidence.scenario.drive_ticks)))}
    queues = {
        (a, b): queueing[a] + queueing[b]
        for a, b in crossings
        if 0 < crossings[b, a] <= crossings[a, b] and lane_key(a, b) not in needed
    }
    for a, b in _best_first(queues):
        lanes = tuple(
            replace(lane, source=a, target=b, one_way=True) if (a, b) in lane.ways else lane
            for lane in layout.lanes
            if lane.ways != ((b, a),)
        )
        change = f"Make the lane from {a} to {b} one-way"
        yield Edit(change, replace(layout, lanes=lanes), (lane_key(a, b),))


def lanes_of(evidence: Evidence) -> Layout:
    assert isinstance(evidence.layout, Layout)
    return evidence.layout


def _best_first(savings: dict[Way, float] | dict[Way, int]) -> list[Way]:
    return sorted((way for way in savings if savings[way] > 0), key=lambda w: (-savings[w], w))


def _nearby(evidence: Evidence) -> set[LaneKey]:
    """Pairs of nodes without a lane. Nobody could drive on through a bay."""
    site, drives, bays = (
        evidence.site,
        evidence.scenario.drive_ticks,
        evidence.scenario.parking.bays,
    )
    names, points = list(site.point), site.points
    diagonal = float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))
    reach = max(REACH_IN_LANES * site.spacing, REACH_OF_FLOOR * diagonal)
    visits: Counter[str] = Counter()
    for way, crossings in evidence.crossings.items():
        visits.update(dict.fromkeys(way, crossings))
    taken = set(bays) if len(bays) > 1 else set()
    pairs = set()
    for a in sorted(names, key=lambda name: -visits[name])[:BUSIEST_NODES]:
        distances = abs(points - site.point[a])
        for b in (names[n] for n in distances.argsort(kind="stable")[: NEIGHBOURS + 1]):
            joined = (a, b) in drives or (b, a) in drives
            if 0 < site.distance(a, b) <= reach and not joined and not taken & {a, b}:
                pairs.add(lane_key(a, b))
    return pairs


def _aisles(layout: Layout, one_way: list[Way]) -> Iterator[list[Way]]:
    """Runs of several one-way lanes, with no station or junction on the way."""
    neighbours = Counter(
        n for lane in {lane_key(*each.ways[0]) for each in layout.lanes} for n in lane
    )
    entered, stations = {b for _, b in one_way}, set(layout.stations.values())
    onward = {a: b for a, b in one_way if neighbours[a] == 2 and a in entered and a not in stations}
    for first in one_way:
        if first[0] not in onward and first[1] in onward:
            aisle = [first]
            while (node := aisle[-1][1]) in onward:
                aisle.append((node, onward[node]))
            yield aisle
