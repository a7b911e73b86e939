"""No plan lets a battery fall below its reserve, however tight it is."""

from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pytest

import shopweave
from benchmarks.random_fleets import with_rule, with_tight_batteries, with_types, with_zones
from benchmarks.random_shops import FLOORS, random_chromosome, random_shop
from optimizer.bounds import lower_bound
from optimizer.genetic.rules import greedy_plan
from scenarios.disturbances import Disturbances, VehicleFailure
from shopweave_base.errors import InputError
from sim.checker import check
from sim.planning.plan import KIND, SUBJECT, TIME
from sim.planning.routing.reservations import CHARGE
from sim.running.simulator import Simulator
from tests.sim.fleet_runs import scenario


def run(text, *events):
    simulator = Simulator(scenario(text))
    result = simulator.run(greedy_plan(simulator.shop), Disturbances(events=events))
    assert check(result) == []
    return result


def chargers_used(vehicle):
    return [charge.node for charge in vehicle.charges]


def test_a_trip_that_lasts_only_from_charger_to_charger_is_made():
    result = run("""
layout:
  lanes: [{from: yard, to: a, time: 4}, {from: a, to: b, time: 10}, {from: b, to: c, time: 10}]
  depots: yard
  chargers: [a, b, c]
  stations: {B: b, C: c}
fleet: {vehicles: 1, battery: {capacity: 10, drive: 1, charge: 5}}
jobs: {Crate: {from: B, to: C}}
""")
    assert chargers_used(result.vehicles[0]) == ["a", "b", "c", "b", "a"]
    assert result.makespan == 4 + 1 + 10 + 2 + 10


def test_a_vehicle_that_starts_low_charges_before_it_clears_the_way():
    result = run("""
layout:
  lanes: [{from: a, to: plug, time: 4}, {from: plug, to: yard, time: 6}]
  depots: yard
  chargers: plug
  stations: {Yard: yard, Plug: plug}
fleet: {start: [a, yard], battery: {capacity: 30, start: 12, drive: 1, charge: 5}}
jobs: {Crate: {from: Yard, to: Plug, release: 50}}
""")
    assert (result.vehicles[0].charges[0].node, result.vehicles[0].charges[0].start) == ("plug", 4)


def test_starts_from_which_no_order_reaches_a_charger_are_refused_by_name():
    text = """
layout:
  lanes:
    - {from: a, to: b, time: 1}
    - {from: b, to: plug, time: 1}
    - {from: plug, to: yard, time: 1, one_way: true}
    - {from: yard, to: a, time: 30, one_way: true}
  depots: yard
  chargers: plug
  stations: {Yard: yard, Plug: plug}
fleet: {start: [a, b, plug], battery: {capacity: 99, start: 2, drive: 1, idle: 1, charge: 1}}
jobs: {Crate: {from: Plug, to: Yard}}
"""
    with pytest.raises(InputError, match=r'AGV\d runs flat on its way from its start, "[ab]"'):
        Simulator(scenario(text))


STANDBY = """
layout:
  lanes: [{from: yard, to: plug, time: 2}, {from: plug, to: shelf, time: 2}]
  depots: yard
  chargers: plug
  stations: {Yard: yard, Shelf: shelf, Plug: plug}
fleet: {vehicles: 3, battery: {capacity: 40, drive: 1, idle: 0.2, charge: 10}}
jobs:
  Early: {from: Yard, to: Shelf}
  Late: {from: Plug, to: Shelf, release: 2000}
"""


def test_vehicles_that_drain_at_rest_are_topped_up_through_a_long_wait():
    result = run(STANDBY)
    assert result.makespan == 2002
    assert all(len(vehicle.charges) >= 10 for vehicle in result.vehicles)


@pytest.mark.parametrize("end", [None, 1500])
def test_a_failed_vehicle_takes_no_work_but_keeps_its_battery_up(end):
    failed = run(STANDBY, VehicleFailure("AGV1", 10, end)).vehicles[0]
    assert sum(10 < charge.start < 1500 for charge in failed.charges) >= 7


QUEUE = """
layout:
  lanes: [{from: yard, to: shelf, time: 6}]
  depots: yard
  chargers: [%s]
  stations: {Yard: yard, Shelf: shelf}
fleet:
  vehicles: 2
  battery: {capacity: 20, reserve: 2, drive: 1, loaded: 1.5, charge: 0.5}
jobs: {Crate: {quantity: 8, from: Yard, to: Shelf}}
"""


def test_the_wait_for_one_charger_is_spent_at_another():
    one, two = (
        shopweave.solve(scenario(QUEUE % nodes), generations=1, workers=1)
        for nodes in ("Yard", "Yard, Shelf")
    )
    # Eight trips draw 114 before the last delivery, and the batteries start with 36.
    assert one.lower_bound <= (114 - 36) / 0.5 <= one.makespan
    assert two.makespan < one.lower_bound


@pytest.mark.parametrize("number", range(1, 9))
def test_a_released_plan_charges_as_it_did(number):
    """Never regenerate these. Each rule of charging that acts often decides a makespan here."""
    saved = shopweave.read_result(Path(__file__).parent / "battery_plans" / f"{number}.json")
    again = shopweave.simulate(saved)
    assert (again.makespan, again.vehicles) == (saved.makespan, saved.vehicles)


def test_spare_energy_that_a_recovery_asks_for_is_charged_but_not_required():
    planner = Simulator(scenario(QUEUE % "Yard")).planner
    chromosome = greedy_plan(planner.shop)
    usual = planner.plan(chromosome)
    spared = planner.plan(chromosome, planner.opening._replace(spare=1000))
    levels = [plan.steps[plan.steps[:, KIND] == CHARGE, SUBJECT] for plan in (usual, spared)]
    assert levels[1].min() > levels[0].min()
    assert spared.score.objective == spared.score.makespan


def test_batteries_last_until_a_recovery_next_decides():
    planner = Simulator(scenario(STANDBY)).planner
    plan = planner.plan(greedy_plan(planner.shop), planner.opening._replace(until=5000))
    for steps in np.split(plan.steps, plan.first_step[1:-1]):
        # A full battery lasts for 200 at rest.
        assert steps[steps[:, KIND] == CHARGE, TIME].max() > 5000 - 200


def test_the_bound_counts_only_the_vehicles_that_may_carry_a_job():
    simulator = Simulator(
        scenario("""
layout:
  lanes: [{from: yard, to: shelf, time: 5, capacity: 4}]
  depots: [yard, shelf]
  stations: {Yard: yard, Shelf: shelf}
fleet: {start: [yard, yard, yard, yard], types: {ox: {slowness: 3}, mouse: 3}}
jobs: {Anvil: {quantity: 4, from: Yard, to: Shelf, carriers: ox}}
""")
    )
    assert lower_bound(simulator.shop, roadmap=simulator.roadmap) == 7 * 15


@pytest.mark.parametrize("idle", [0, 0.02])
@pytest.mark.parametrize("seed", range(40))
def test_no_chromosome_runs_a_tight_battery_flat_or_beats_the_bound(seed, idle):
    rng = Random(seed)
    shop = random_shop(rng, FLOORS[seed % (len(FLOORS) - 1)])
    shop = with_rule(rng, shop, rng.choice([with_types, with_zones]))
    shop = with_rule(rng, shop, with_tight_batteries)
    if idle and (battery := shop.fleet.battery):  # Waiting for a charger needs some to spare.
        battery = replace(battery, capacity=2 * battery.capacity, idle=idle)
        shop = replace(shop, fleet=replace(shop.fleet, battery=battery))
    simulator = Simulator(shop)
    bound = lower_bound(simulator.shop, 1000, roadmap=simulator.roadmap)
    for _ in range(3):
        result = simulator.run(random_chromosome(rng, simulator.shop))
        assert check(result) == []
        assert bound <= shop.clock.ticks(result.makespan)
