"""The kinds of edit to a floor or fleet. Each is a function that yields its edits, best first."""

from __future__ import annotations

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, count, islice
from typing import NamedTuple

import numpy as np

from layouts.layout import Lane, LaneKey, Layout, Node, Way, lane_key
from layouts.loading import Floor
from scenarios.reading.expanding import original
from shopweave.studies.suggest.evidence import Evidence
from shopweave.wording import listing

# Two nodes are near within so many usual lanes, or within this share of the floor's diagonal.
REACH_IN_LANES, REACH_OF_FLOOR = 4, 0.5
BUSIEST_NODES = 300  # A new lane starts on one of these,
NEIGHBOURS = 24  # and ends on one of its nearest.
PASSING_OFFSET = 0.3  # from the middle of its lane, as a share of that lane's length
PARKING_OFFSET = 0.6  # from its node, as a share of a usual lane's length
DIRECTIONS = tuple(cmath.rect(1, eighth * math.tau / 8) for eighth in (0, 2, 4, 6, 1, 3, 5, 7))


class Edit(NamedTuple):
    """`change` says it in words. `lanes` and `nodes` are those to mark in a drawing."""

    change: str
    layout: Floor
    lanes: tuple[LaneKey, ...] = ()
    nodes: tuple[str, ...] = ()
    more_vehicles: int = 0


def propose(evidence: Evidence) -> Iterator[Edit]:
    """At most so many of each kind."""
    if not evidence.trips:
        return
    if isinstance(evidence.layout, Layout):
        yield from islice(_new_lanes(evidence), 12)
        yield from islice(_two_way_lanes(evidence), 4)
        yield from islice(_one_way_lanes(evidence), 2)
        yield from islice(_passing_bays(evidence), 4)
        yield from islice(_parking_bays(evidence), 3)
    yield from islice(_machine_swaps(evidence), 5)
    yield from islice(_new_chargers(evidence), 3)
    yield from _fleet_sizes(evidence)


def _new_lanes(evidence: Evidence) -> Iterator[Edit]:
    layout, site = _lanes_of(evidence), evidence.site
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


def _two_way_lanes(evidence: Evidence) -> Iterator[Edit]:
    """Each alone, after the whole aisles between two junctions, which few could use in part."""
    layout, drives = _lanes_of(evidence), evidence.scenario.drive_ticks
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


def _one_way_lanes(evidence: Evidence) -> Iterator[Edit]:
    """Where vehicles queue at a lane that they drive both ways, and that has a way round."""
    layout, crossings, queueing = _lanes_of(evidence), evidence.crossings, evidence.queueing
    bridges = evidence.scenario.floor_graph.bridges(list(layout.stations.values()))
    needed = {lane_key(*way) for way in bridges}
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


def _passing_bays(evidence: Evidence) -> Iterator[Edit]:
    """A node that is joined to both ends of a lane at which vehicles wait."""
    layout, site, queueing = _lanes_of(evidence), evidence.site, evidence.queueing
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


def _parking_bays(evidence: Evidence) -> Iterator[Edit]:
    """A dead end where vehicles queue, or else where most trips end, to rest or give way in."""
    layout, site, name = _lanes_of(evidence), evidence.site, _new_name(_lanes_of(evidence))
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


def _machine_swaps(evidence: Evidence) -> Iterator[Edit]:
    """By the driving that they save. Machines on one node move together."""
    scenario, stations = evidence.scenario, evidence.layout.stations
    trips_at: dict[str, list[Way]] = defaultdict(list)
    for trip in evidence.trips:
        for node in trip:
            trips_at[node].append(trip)
    ends = {stations[end] for job in scenario.jobs for end in scenario.ends(job) if end}
    machines: dict[str, list[str]] = defaultdict(list)
    for name in (each.name for each in scenario.machines if each.name in stations):
        if stations[name] in trips_at and stations[name] not in ends:
            machines[stations[name]].append(name)

    def saving(a: str, b: str) -> float:
        moved = {a: b, b: a}
        return sum(
            evidence.trips[trip]
            * (evidence.drive(*trip) - evidence.drive(*(moved.get(node, node) for node in trip)))
            for trip in {*trips_at[a], *trips_at[b]}
        )

    savings = {pair: saving(*pair) for pair in combinations(machines, 2)}
    for a, b in sorted((pair for pair in savings if savings[pair] > 0), key=lambda p: -savings[p]):
        places = dict.fromkeys(machines[a], b) | dict.fromkeys(machines[b], a)
        groups = {original(name): node for name, node in places.items()}
        places |= {name: node for name, node in groups.items() if stations.get(name) in (a, b)}
        layout = replace(evidence.layout, stations={**stations, **places})
        yield Edit(f"Swap {listing(machines[a])} with {listing(machines[b])}", layout, nodes=(a, b))


def _new_chargers(evidence: Evidence) -> Iterator[Edit]:
    """Where the most trips end far from a charger, and then where vehicles rest."""
    layout, parking = evidence.layout, evidence.scenario.parking
    if not evidence.charges:
        return
    detours: dict[str, float] = {}
    for (_, node), trips in evidence.trips.items():
        nearest = min(evidence.drive(node, charger) for charger in layout.chargers)
        detours[node] = detours.get(node, 0) + trips * nearest
    stops = sorted(detours, key=lambda node: -detours[node])
    rests = [*parking.depots, *filter(None, parking.bays)]
    places = [[node for node in nodes if node not in layout.chargers] for nodes in (stops, rests)]
    for node in dict.fromkeys([*places[0][:2], *places[1], *places[0]]):
        edited = replace(layout, chargers=(*layout.chargers, node))
        yield Edit(f"Add a charger at {node}", edited, nodes=(node,))


def _fleet_sizes(evidence: Evidence) -> Iterator[Edit]:
    size = len(evidence.scenario.vehicles)
    yield Edit(f"Add a vehicle, for {size + 1} in all", evidence.layout, more_vehicles=1)
    if size > 1:
        yield Edit(f"Use a vehicle fewer, {size - 1} in all", evidence.layout, more_vehicles=-1)


def _lanes_of(evidence: Evidence) -> Layout:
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
