"""Building the roadmap of a scenario."""

from __future__ import annotations

from functools import partial

import numpy as np

from layouts.layout import Layout
from scenarios.scenario import Scenario
from scenarios.specs import VehicleSpec
from shopweave_base.compiling import Ints, Records
from sim.problem.charging_network import ChargerWays, WaysOf, charging_network, lookaheads
from sim.problem.distances import LaneNetwork
from sim.problem.roadmap import BATTERY_FIELDS, EXIT, LIMIT, NEVER, NONE, SPEC, Names, Roadmap

# From so many operations and jobs a vehicle, charging a little sooner costs next to nothing.
LONG_PLAN = 16
MARGIN = 5  # this part of the usable energy is then left for delays


def build_roadmap(scenario: Scenario, names: Names) -> Roadmap:
    """Turn a scenario's layout into arrays."""
    nodes, layout = len(names.nodes), scenario.layout
    index = {name: number for number, name in enumerate(names.nodes)}
    place_node = np.array([index[name] for name in names.places], np.int64)
    specs, chargers = _specs(scenario), _usable_chargers(scenario, names)
    charger_ways: WaysOf
    if isinstance(layout, Layout):
        floor = LaneNetwork(scenario, names, index)
        first_exit, exits = floor.exits()
        distance = np.array([floor.distances(spec, place_node) for spec in scenario.specs])
        is_depot = np.array([node.depot for node in layout.nodes.values()], np.int64)
        rest_distance, charger_ways = floor.to_rest(), floor.charger_ways
    else:
        first_exit, exits = np.zeros((1, nodes + 1), np.int64), np.zeros(0, EXIT)
        distance = np.array([_matrix(spec, names) for spec in scenario.specs], np.int64)
        is_depot = np.ones(nodes, np.int64)
        rest_distance = np.zeros((len(scenario.vehicles), nodes), np.int64)
        charger_ways = partial(_matrix_ways, distance[specs["type"]])
    limits, zones = _limits(scenario, names, index)
    trips = distance[:, :, place_node]
    network = charging_network(specs, chargers, place_node, nodes, charger_ways)
    if specs["idle"].any():
        longest_trip = int(trips[trips < NEVER].max())
        specs["lookahead"] = lookaheads(specs, chargers, place_node, network.homeward, longest_trip)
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
        **network._asdict(),
    )


def _matrix_ways(distance: Ints, vehicle: int, places: Ints, place_node: Ints) -> ChargerWays:
    """`distance` is by [vehicle, to place, from node]. On a matrix, a vehicle rests anywhere."""
    unusable = (places == NONE)[:, None]
    to_charger = np.where(unusable, NEVER, distance[vehicle, places])
    from_charger = np.where(unusable, NEVER, distance[vehicle][:, place_node[places]].T)
    homeward = to_charger.min(axis=0, initial=0 if unusable.all() else NEVER)
    return ChargerWays(to_charger, from_charger, homeward)


def _matrix(spec: VehicleSpec, names: Names) -> list[list[int]]:
    return [[spec.drive_ticks.get((a, b), 0) for a in names.nodes] for b in names.places]


def _specs(scenario: Scenario) -> Records:
    specs = np.zeros(len(scenario.vehicles), SPEC)
    for row, spec in zip(specs, scenario.vehicle_specs, strict=True):
        row["type"], row["handling"] = scenario.specs.index(spec), spec.handling
        for field in BATTERY_FIELDS if spec.battery else ():
            row[field] = getattr(spec.battery, field)
    if sum(1 + len(job.operations) for job in scenario.jobs) >= LONG_PLAN * len(specs):
        specs["margin"] = (specs["capacity"] - specs["reserve"]) // MARGIN
    return specs


def _usable_chargers(scenario: Scenario, names: Names) -> Ints:
    places = np.full((len(scenario.vehicles), len(names.chargers)), NONE, np.int64)
    for vehicle, spec in enumerate(scenario.vehicle_specs):
        for charger, node in enumerate(names.chargers):
            if spec.battery and spec.battery.charge and node in scenario.reach[vehicle].chargers:
                places[vehicle, charger] = names.places.index(node)
    return places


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
