"""The bottleneck, on shops small enough to add up, and against the plans of random ones."""

import re
from random import Random

import pytest

import shopweave
from benchmarks.random_fleets import with_fleet_rules
from benchmarks.random_replans import random_replans
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import FLOORS, random_shop
from benchmarks.shops import aisle, shift
from optimizer.bounds.bottleneck import Load, bottlenecks
from scenarios.reading.document import from_document
from shopweave.summary import summarise
from sim.result.model import Result
from tests.sim.test_flow import single_steps


def bottleneck(scenario):
    return bottlenecks(Result(scenario, 0, 0, (), (), ()))[0]


@pytest.mark.parametrize(
    ("shop", "names", "needs"),
    [
        (single_steps(*[("A", 5)] * 2, *[("BC", 4)] * 4), ("A",), 10),
        (single_steps(*[("A", 5)] * 2, *[("BC", 4)] * 6), ("B", "C"), 12),
        (single_steps(*[("A", 5)] * 2, *[("B", 4)] * 2, B=((1, 31),)), ("B",), 38),
        (single_steps(*[("AB", 3), ("BC", 3)] * 6, *[("D", 5)] * 2), ("A", "B", "C"), 12),
        (single_steps(("A", 1), ("A", 1), ("BC", 9)), ("J2",), 9),
    ],
)
def test_the_bottleneck_needs_longest_for_what_nothing_else_can_do(shop, names, needs):
    assert (bottleneck(shop).names, bottleneck(shop).needs) == (names, needs)


def test_few_vehicles_limit_an_aisle_and_with_many_its_traffic_is_named():
    few, many = (
        shopweave.solve(aisle(1, vehicles=n), algorithm="ga", generations=1, workers=1)
        for n in (1, 16)
    )
    assert bottlenecks(few)[0].kind == "fleet"
    assert re.match(
        r"no single one, .* held up for .* at a\d$", dict(summarise(many))["Bottleneck"]
    )


@pytest.mark.parametrize("shop", [shift(1, 14), aisle(1, jobs=4)])
def test_other_seeds_name_the_same_bottleneck_and_take_at_least_what_it_needs(shop):
    plans = [
        shopweave.solve(shop, algorithm="ga", seed=n, generations=1, workers=1) for n in (1, 2)
    ]
    first, second = map(bottlenecks, plans)
    assert plans[0].operations != plans[1].operations and first == second
    assert all(load.needs <= plans[0].makespan for load in first)


def ferry(pallets, vehicles=1):
    nodes = {"gate": {"depot": True}, "rack": {"depot": True}}
    lanes = [{"from": "gate", "to": "rack", "time": 40}]
    return from_document(
        {
            "layout": {"nodes": nodes, "lanes": lanes, "stations": {"In": "gate", "Out": "rack"}},
            "fleet": {"vehicles": vehicles, "start": ["gate"] * vehicles},
            "jobs": {"Pallet": {"from": "In", "to": "Out", "quantity": pallets}},
        }
    )


@pytest.mark.parametrize(("pallets", "needs"), [(1, 40), (3, 200)])
def test_a_vehicle_needs_the_way_back_after_every_trip_but_its_last(pallets, needs):
    assert bottleneck(ferry(pallets)).needs == needs


def test_a_lane_is_crossed_back_after_every_trip_but_each_vehicles_last():
    assert bottleneck(ferry(5, vehicles=2)) == Load("lane", ("gate", "rack"), 8, 320, 320)


def test_the_summary_says_why_a_bottleneck_is_not_busy_throughout():
    steps = [
        {"machines": {machine: time}} for machine, time in (("Saw", 2), ("Oven", 5), ("Pack", 1))
    ]
    shop = from_document(
        {
            "jobs": {"J": {"operations": steps, "quantity": 2}},
            "machines": {"Oven": {"downtime": [7, 14]}},
        }
    )
    lines = dict(summarise(shopweave.solve(shop, algorithm="ga", generations=2, workers=1)))
    assert lines["Bottleneck"] == (
        "Oven, which needs 20 (100% of the planned makespan): "
        "10 of work with setups, 7 off or down and 3 for the steps before and after"
    )


def assert_no_need_exceeds(plan):
    for load in bottlenecks(plan):
        assert 0 <= load.work <= load.needs - load.stopped + 1e-9
        assert load.needs <= plan.planned_makespan, load


@pytest.mark.filterwarnings("ignore::shopweave.InputWarning")
@pytest.mark.parametrize("seed", range(24))
def test_no_need_exceeds_the_plan_of_a_random_shop(seed):
    rng = Random(seed)
    shop = random_shop(rng, FLOORS[seed % len(FLOORS)])
    shop = with_rules(rng, shop) if seed % 3 else shop
    shop = with_fleet_rules(rng, shop) if seed % 2 else shop
    assert_no_need_exceeds(shopweave.solve(shop, algorithm="iga", generations=2, workers=1))


@pytest.mark.parametrize("seed", range(6))
def test_no_need_exceeds_a_plan_after_cancellations_and_noise(seed):
    for _, replanned in random_replans(seed):
        assert_no_need_exceeds(replanned)
