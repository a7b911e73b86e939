"""Vehicle types, batteries, shared lanes and zones, drawn at random for a small shop."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random

from layouts.layout import Lane, Layout, Zone
from scenarios.elements import Battery, VehicleType
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError

TRIES = 3  # at a rule that leaves the shop valid


def with_fleet_rules(rng: Random, shop: Scenario) -> Scenario:
    """The shop with about half of these rules."""
    for rule in RULES if shop.layout else ():
        shop = with_rule(rng, shop, rule) if rng.random() < 0.5 else shop
    return shop


def with_rule(
    rng: Random, shop: Scenario, rule: Callable[[Random, Scenario], Scenario]
) -> Scenario:
    for _ in range(TRIES):
        try:
            return rule(rng, shop)
        except InputError:
            continue
    return shop


def with_types(rng: Random, shop: Scenario) -> Scenario:
    layout, tugs = shop.layout, rng.randint(1, max(1, shop.fleet.vehicles - 1))
    types = (
        VehicleType("tug", tugs, rng.choice([1, 2, 3]), handling_time=rng.choice([None, 0, 3])),
        VehicleType("lift", shop.fleet.vehicles - tugs),
    )
    limits = [None, None, None, *((kind.name,) for kind in types if kind.vehicles)]
    if isinstance(layout, Layout):
        lanes = (replace(e, types=rng.choice(limits + [None] * 8)) for e in layout.lanes)
        layout = replace(layout, lanes=tuple(lanes))
    jobs = tuple(replace(job, carriers=rng.choice(limits)) for job in shop.jobs)
    return replace(shop, jobs=jobs, layout=layout, fleet=replace(shop.fleet, types=types))


def with_corridors(rng: Random, shop: Scenario) -> Scenario:
    if not isinstance(shop.layout, Layout):
        return shop
    lanes: list[Lane] = []
    for lane in shop.layout.lanes:
        lane = replace(lane, time=(lane.time or 1) * rng.choice([1, 3]), capacity=rng.randint(1, 4))
        ways = lane.ways if rng.random() < 0.3 else ()
        lanes += [replace(lane, source=a, target=b, one_way=True) for a, b in ways] or [lane]
    return replace(shop, layout=replace(shop.layout, lanes=tuple(lanes), twin_lanes="separate"))


def with_zones(rng: Random, shop: Scenario) -> Scenario:
    if not isinstance(layout := shop.layout, Layout):
        return shop
    zones = {}
    for number in range(rng.randint(1, 3)):
        lanes = rng.choices(layout.lanes, k=rng.randint(1, 2))
        nodes = dict.fromkeys(node for lane in lanes for node in lane.ways[0][rng.randint(0, 1) :])
        zones[f"zone{number}"] = Zone(tuple(nodes), rng.choice([1, 1, 2, 3]))
    return replace(shop, layout=replace(layout, zones=zones))


def with_batteries(rng: Random, shop: Scenario) -> Scenario:
    """They last for a few trips."""
    assert shop.layout is not None
    drive, capacity = rng.choice([1, 2]), rng.choice([60, 120, 300])
    battery = Battery(
        capacity,
        drive,
        charge=rng.choice([3, 10, 50]),
        start=rng.choice([None, capacity // 2]),
        reserve=rng.choice([0, 5]),
        loaded=rng.choice([None, 1.5 * drive]),
        idle=rng.choice([0, 0, 0, 0.1]),
    )
    fleet = replace(shop.fleet, battery=battery)
    if fleet.types and rng.random() < 0.3:
        fleet = replace(
            shop.fleet, types=(replace(fleet.types[0], battery=battery), fleet.types[1])
        )
    chargers = tuple(rng.sample(list(shop.layout.nodes), rng.randint(1, 2)))
    layout, objective = replace(shop.layout, chargers=chargers), shop.objective
    return replace(shop, layout=layout, fleet=fleet, objective=rng.choice([objective, "energy"]))


def with_tight_batteries(rng: Random, shop: Scenario) -> Scenario:
    """Within a fifth of the smallest that the shop is accepted with."""
    assert shop.layout is not None
    nodes = list(shop.layout.nodes)
    chargers = tuple(rng.sample(nodes, min(len(nodes), rng.randint(1, 3))))
    layout, battery = (
        replace(shop.layout, chargers=chargers),
        Battery(400, 1, charge=10, reserve=2, loaded=1.5),
    )
    shop = replace(shop, layout=layout, fleet=replace(shop.fleet, battery=battery))
    with suppress(InputError):
        while battery.capacity > 10:
            battery = replace(battery, capacity=round(battery.capacity / 1.2))
            shop = replace(shop, fleet=replace(shop.fleet, battery=battery))
    return shop


RULES = (with_types, with_corridors, with_zones, with_batteries)
