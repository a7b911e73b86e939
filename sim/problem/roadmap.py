"""A scenario's floor as the arrays that kernels read."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import dijkstra

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.fleet.specs import VehicleSpec
from scenarios.scenario import Scenario
from shopweave_base.compiling import Ints, Record, Records, by_reference, inline, record, shared

NONE = -1
NEVER = 1 << 58  # Later than any time, and small enough that a few can be added.

EXIT = record("time", indices="target lane")
# How many vehicles a lane or zone holds, and the opposite lane that a blockage closes with it.
LIMIT = record("capacity twin")
# A vehicle. Its `capacity` is 0 without a battery, and rates are per tick. Charges are planned to
# leave a `margin` for delays. One that drains at rest sets out for a charger `lookahead` ticks
# before it would have to.
SPEC = record(
    "handling capacity start reserve drive loaded idle charge margin lookahead", indices="type"
)
BATTERY_FIELDS = ("capacity", "start", "reserve", "drive", "loaded", "idle", "charge")


class ChargingParameters(NamedTuple):
    """The tuning of `sim.planning.charging`. Saved plans replay only under these defaults."""

    # In quarters of the capacity, what a vehicle charges beyond a trip's need at each try.
    extra_quarters: tuple[int, int, int] = (0, 1, 4)
    time_a_detour: int = 6  # If more trips follow, it charges for so many times the detour's time.
    gain_a_detour: int = 8  # A charge in idle time gains so many times the detour's energy,
    least_gain: int = 16  # and at least this part of the capacity,
    early_end: int = 4  # and ends early by this part of a usual trip, which traffic may take.
    queue: int = 2  # the usual trips for which each other vehicle may keep one from its charger
    margin: int = 5  # This part of the usable energy is left for delays,
    long_plan: int = 16  # from so many operations and jobs a vehicle, where that costs little.
    top_ups_a_trip: int = 7  # A trip with all its charges can last as long as so many top-ups.


class Names(NamedTuple):
    """What the indices of nodes, lanes, places and chargers stand for."""

    nodes: tuple[str, ...]
    lanes: tuple[LaneKey, ...]
    places: tuple[str, ...]
    twins: tuple[LaneKey, ...] = ()  # ways that are lanes of their own, against one of `lanes`
    chargers: tuple[str, ...] = ()

    def lane_resources(self) -> dict[LaneKey, int]:
        """By (from, to)."""
        both = {(b, a): i for i, (a, b) in enumerate(self.lanes, len(self.nodes))}
        return both | {way: i for i, way in enumerate(self.lanes + self.twins, len(self.nodes))}


@by_reference
class Roadmap(NamedTuple):
    """The lanes, and exact distances to the few nodes that vehicles head for.

    The *resources* are the nodes, the lanes, their twins, the zones and the chargers, in turn.
    """

    has_traffic: bool
    has_batteries: bool
    # None without batteries, zones or shared lanes. As that is a type of its own, such a shop gets
    # kernels from which the compiler has removed these rules.
    fleet_rules: bool | None
    nodes: int
    resources: int
    clearance: int
    usual_trip: int  # the mean drive between two places
    first_exit: Ints  # [type, node]
    exits: Records  # the ways out of each node; `lane` is a resource
    is_depot: Ints
    place_node: Ints
    distance: Ints  # [type, to place, from node]
    rest_distance: Ints  # [vehicle, from node], to its nearest resting place
    limits: Records  # [resource]
    zones: Ints  # [resource, i], the zones that it lies in, filled up with NONE
    specs: Records  # [vehicle]
    chargers: Ints  # [vehicle, charger], its place, or NONE if the vehicle cannot use it
    homeward: Ints  # [vehicle, from node], to a charger by way of a resting place
    to_charger: Ints  # [vehicle, charger, from node]; both keep off the bays of others
    hops: Ints  # [vehicle, place or NONE for rest, charger], to the charger nearest to it
    charging: ChargingParameters


class _Ways(NamedTuple):
    """One vehicle's drives, off the bays that others may hold for good. NEVER without a way."""

    to_charger: Ints  # [charger, from node]
    from_charger: Ints  # [charger, to place]
    homeward: Ints  # [from node], to a charger by way of a resting place


@shared
def charger_resource(roadmap: Roadmap, charger: int) -> int:
    return int(roadmap.resources - roadmap.chargers.shape[1] + charger)


@inline
def has_fleet_rules(roadmap: Roadmap) -> bool:
    return roadmap.fleet_rules is not None


def name_roadmap(scenario: Scenario) -> Names:
    """Number the nodes, lanes and places. The first used station is place 0."""
    layout = scenario.layout
    if layout is None:
        return Names(("",), (), ("",))
    lanes, twins = (layout.lanes, layout.twins) if isinstance(layout, Layout) else ((), ())
    stations = [layout.stations[name] for name in scenario.used_stations]
    chargers = tuple(dict.fromkeys(layout.chargers)) if scenario.has_batteries else ()
    return Names(
        tuple(layout.nodes),
        tuple(dict.fromkeys(lane_key(lane.source, lane.target) for lane in lanes)),
        tuple(dict.fromkeys([*stations, *scenario.parking.starts, *chargers])),
        tuple(sorted(way for way in twins if way != lane_key(*way))),
        chargers,
    )


def build_roadmap(scenario: Scenario, names: Names) -> Roadmap:
    """Turn a scenario's layout into arrays."""
    nodes, layout, charging = len(names.nodes), scenario.layout, ChargingParameters()
    index = {name: number for number, name in enumerate(names.nodes)}
    place_node = np.array([index[name] for name in names.places], np.int64)
    specs, chargers = _specs(scenario, charging), _usable_chargers(scenario, names)
    on_battery = np.flatnonzero(specs["capacity"]).tolist()
    if isinstance(layout, Layout):
        first_exit, exits = _exits(scenario, names, index)
        distance = _ticks([spec.floor_graph.times_to(names.places) for spec in scenario.specs])
        is_depot = np.array([node.depot for node in layout.nodes.values()], np.int64)
        rest_distance = _rest_distances(scenario)
        ways = {v: _lane_ways(scenario, names, v, chargers[v]) for v in on_battery}
    else:
        first_exit, exits = np.zeros((1, nodes + 1), np.int64), np.zeros(0, EXIT)
        distance = np.array([_matrix(spec, names) for spec in scenario.specs], np.int64)
        is_depot = np.ones(nodes, np.int64)
        rest_distance = np.zeros((len(specs), nodes), np.int64)
        ways = {
            v: _matrix_ways(distance[specs["type"][v]], chargers[v], place_node) for v in on_battery
        }
    rows, count = len(specs) * bool(ways), len(names.chargers)
    homeward, to_charger = np.zeros((rows, nodes), np.int64), np.full((rows, count, nodes), NEVER)
    hops = np.full((rows, len(place_node) + 1, count), NEVER)
    for vehicle, own in ways.items():
        homeward[vehicle], to_charger[vehicle] = own.homeward, own.to_charger
        hops[vehicle] = _count_hops(specs[vehicle], own, chargers[vehicle], place_node)
    trips = distance[:, :, place_node]
    if specs["idle"].any():
        longest_trip, home = int(trips[trips < NEVER].max()), homeward[:, place_node]
        specs["lookahead"] = _lookaheads(specs, chargers, home, longest_trip, charging)
    limits, zones = _limits(scenario, names, index)
    return Roadmap(
        has_traffic=isinstance(layout, Layout),
        has_batteries=scenario.has_batteries,
        fleet_rules=scenario.has_fleet_rules or None,
        nodes=nodes,
        resources=len(limits),
        clearance=scenario.clearance_ticks if isinstance(layout, Layout) else 0,
        usual_trip=int(trips[trips < NEVER].mean()),
        first_exit=first_exit,
        exits=exits,
        is_depot=is_depot,
        place_node=place_node,
        distance=distance,
        rest_distance=rest_distance,
        limits=limits,
        zones=zones,
        specs=specs,
        chargers=chargers,
        homeward=homeward,
        to_charger=to_charger,
        hops=hops,
        charging=charging,
    )


def _ticks(times: ArrayLike) -> Ints:
    """NEVER in place of infinity."""
    return np.ascontiguousarray(np.minimum(times, NEVER), np.int64)


def _exits(scenario: Scenario, names: Names, index: dict[str, int]) -> tuple[Ints, Records]:
    resource, nodes = names.lane_resources(), np.arange(len(index) + 1)
    first, exits = [], list[tuple[int, int, int]]()
    for spec in scenario.specs:
        drives = spec.drive_ticks.items()
        ways = sorted((index[a], index[b], resource[a, b], ticks) for (a, b), ticks in drives)
        first.append(len(exits) + np.searchsorted([way[0] for way in ways], nodes))
        exits += [(ticks, target, lane) for _, target, lane, ticks in ways]
    return np.array(first, np.int64), np.array(exits, EXIT)


def _matrix(spec: VehicleSpec, names: Names) -> list[list[int]]:
    return [[spec.drive_ticks.get((a, b), 0) for a in names.nodes] for b in names.places]


def _rests(scenario: Scenario, vehicle: int) -> tuple[str, ...]:
    if scenario.fleet.types:
        return tuple(scenario.reach[vehicle].rests)
    return tuple(filter(None, (*scenario.parking.depots, scenario.parking.bays[vehicle])))


def _rest_distances(scenario: Scenario) -> Ints:
    keys = [(spec, _rests(scenario, v)) for v, spec in enumerate(scenario.vehicle_specs)]
    rows = {(spec, rests): spec.floor_graph.times_to_nearest(rests) for spec, rests in set(keys)}
    return _ticks([rows[key] for key in keys])


def _limits(scenario: Scenario, names: Names, index: dict[str, int]) -> tuple[Records, Ints]:
    """Each resource's limit, and its zones."""
    ways, first_zone = names.lanes + names.twins, len(names.nodes + names.lanes + names.twins)
    limits = np.zeros(first_zone + len(scenario.zones) + len(names.chargers), LIMIT)
    limits["capacity"], limits["twin"] = 1, NONE
    resource = names.lane_resources() if names.twins or scenario.lane_capacity else {}
    for way, capacity in scenario.lane_capacity.items():
        limits["capacity"][resource[way]] = min(capacity, len(scenario.vehicles))
    for a, b in names.twins:
        limits["twin"][resource[b, a]] = resource[a, b]
    lists: dict[int, list[int]] = {}
    for number, zone in enumerate(scenario.zones.values(), first_zone):
        limits["capacity"][number], inside = zone.capacity, set(zone.nodes)
        lanes = [lane for lane, way in enumerate(ways, len(index)) if inside.issuperset(way)]
        for member in [*(index[node] for node in inside), *lanes]:
            lists.setdefault(member, []).append(number)
    zones = np.full((len(limits), max(map(len, lists.values()), default=0)), NONE, np.int64)
    for member, numbers in lists.items():
        zones[member, : len(numbers)] = numbers
    return limits, zones


def _specs(scenario: Scenario, charging: ChargingParameters) -> Records:
    specs = np.zeros(len(scenario.vehicles), SPEC)
    for row, spec in zip(specs, scenario.vehicle_specs, strict=True):
        row["type"], row["handling"] = scenario.specs.index(spec), spec.handling
        for field in BATTERY_FIELDS if spec.battery else ():
            row[field] = getattr(spec.battery, field)
    if sum(1 + len(job.operations) for job in scenario.jobs) >= charging.long_plan * len(specs):
        specs["margin"] = (specs["capacity"] - specs["reserve"]) // charging.margin
    return specs


def _usable_chargers(scenario: Scenario, names: Names) -> Ints:
    places = np.full((len(scenario.vehicles), len(names.chargers)), NONE, np.int64)
    for vehicle, spec in enumerate(scenario.vehicle_specs):
        for charger, node in enumerate(names.chargers):
            if spec.battery and spec.battery.charge and node in scenario.reach[vehicle].chargers:
                places[vehicle, charger] = names.places.index(node)
    return places


def _lane_ways(scenario: Scenario, names: Names, vehicle: int, chargers: Ints) -> _Ways:
    bays, usable = scenario.parking.bays, chargers != NONE
    others = (bay for bay in bays if bay and bay != bays[vehicle])
    graph = scenario.vehicle_specs[vehicle].floor_graph.closed_at(others)
    rests = _rests(scenario, vehicle)
    to_charger = np.where(usable[:, None], graph.times_to(names.chargers), np.inf)
    from_charger = graph.times_from(names.chargers)[:, graph.numbers(names.places)]
    onward = to_charger.min(axis=0, initial=np.inf if usable.any() else 0)
    homeward = (graph.times_to(rests) + onward[graph.numbers(rests), None]).min(axis=0)
    return _Ways(_ticks(to_charger), _ticks(from_charger), _ticks(homeward))


def _matrix_ways(distance: Ints, chargers: Ints, place_node: Ints) -> _Ways:
    """`distance` is by [to place, from node]. On a matrix, a vehicle rests anywhere."""
    usable = chargers != NONE
    to_charger = np.where(usable[:, None], distance[chargers], NEVER)
    homeward = to_charger.min(axis=0, initial=NEVER if usable.any() else 0)
    return _Ways(to_charger, distance[:, place_node[chargers]].T, homeward)


def _count_hops(spec: Record, ways: _Ways, chargers: Ints, place_node: Ints) -> Ints:
    """By [goal, charger], how many charges lie between it and the charger that is nearest the goal.

    The goals are the places, and then rest.
    """
    hops = np.full((len(place_node) + 1, len(chargers)), NEVER)
    usable = np.flatnonzero(chargers != NONE)
    if len(usable):
        nodes, reach = place_node[chargers[usable]], spec["capacity"] - spec["reserve"]
        between = ways.to_charger[np.ix_(usable, nodes)].T
        links = between <= (reach // spec["drive"] if spec["drive"] else NEVER - 1)
        counts = _ticks(dijkstra(links, unweighted=True))
        to_goals = np.vstack([ways.from_charger[usable].T, ways.homeward[nodes]])
        nearest = to_goals == to_goals.min(axis=1, keepdims=True)
        hops[:, usable] = np.where(nearest[:, None, :], counts, NEVER).min(axis=2)
    return hops


def _lookaheads(
    specs: Records, chargers: Ints, home: Ints, longest_trip: int, charging: ChargingParameters
) -> Ints:
    """Time for one trip and to top up all others in turn, but at most half a battery's at rest.

    `home` is `homeward` by [vehicle, place].
    """
    usable = specs["capacity"] - specs["reserve"]
    longest = max(longest_trip, home[home < NEVER].max(initial=0))
    filling = -(-usable // np.maximum(1, specs["charge"]))
    top_up = int((2 * longest + filling + specs["handling"]).max())
    rounds = np.where(chargers == NONE, longest, np.take_along_axis(home, chargers, axis=1))
    spare = np.maximum(0, usable - specs["drive"] * rounds.min(axis=1, initial=longest))
    wanted = min(NEVER, (len(specs) + charging.top_ups_a_trip) * top_up)
    lookahead: Ints = np.minimum(wanted, spare // np.maximum(1, 2 * specs["idle"]))
    return lookahead * (specs["idle"] > 0)
