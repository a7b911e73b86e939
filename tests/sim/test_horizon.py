"""Where news is dense, only the near future is routed."""

from random import Random

import pytest

from benchmarks.random_fleets import with_fleet_rules
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import FLOORS, random_chromosome, random_disturbances, random_shop
from sim.checker import FLAT, check
from sim.running import simulator
from sim.running.recovery import dispatcher
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, in_file_order, job, run, shop


@pytest.mark.parametrize("recovery", ["reroute", "dispatch"])
@pytest.mark.parametrize("seed", range(36))
def test_a_rolling_horizon_does_all_the_work_within_the_rules(monkeypatch, seed, recovery):
    monkeypatch.setattr(dispatcher, "FULL_SEARCH_STEPS", 0)
    monkeypatch.setattr(dispatcher, "WHOLE_PLANS", -1)
    rng = Random(seed)
    scenario = random_shop(rng, FLOORS[seed % len(FLOORS)])
    rolling = Simulator(with_rules(rng, scenario) if seed % 5 < 2 else scenario)
    trouble = random_disturbances(rng, rolling.scenario)
    assert check(rolling.run(random_chromosome(rng, rolling.shop), trouble, seed, recovery)) == []


@pytest.mark.parametrize("recovery", ["reroute", "dispatch"])
@pytest.mark.parametrize("seed", range(30))
def test_a_rolling_horizon_comes_to_an_end_with_batteries_and_corridors(
    monkeypatch, seed, recovery
):
    monkeypatch.setattr(dispatcher, "FULL_SEARCH_STEPS", 0)
    monkeypatch.setattr(dispatcher, "WHOLE_PLANS", -1)
    rng = Random(seed)
    rolling = Simulator(with_fleet_rules(rng, random_shop(rng, FLOORS[seed % 5])))
    trouble = random_disturbances(rng, rolling.scenario)
    result = rolling.run(random_chromosome(rng, rolling.shop), trouble, seed, recovery)
    ran_flat = any(vehicle.flat is not None for vehicle in result.vehicles)
    assert {violation.rule for violation in check(result)} == ({FLAT} if ran_flat else set())


def test_a_blockage_that_touches_no_one_needs_no_forecast(monkeypatch):
    monkeypatch.setattr(dispatcher, "predict", lambda *_: pytest.fail("a forecast was made"))
    scenario = shop(floor("in-m:2 in-a:2", "in m", M="m"), job("J", {"M": 5}))
    assert run(scenario, blocked=[("in-a", 0, 100), ("in-m", 1, 100)]).makespan == 7


def test_the_fittest_chromosome_is_not_run_again(monkeypatch):
    decoder = Simulator(shop(None, job("J", {"M": 5})))
    decoder.fitness(in_file_order(decoder))
    monkeypatch.setattr(simulator, "Run", lambda *_: pytest.fail("it ran again"))
    assert decoder.run(in_file_order(decoder)).makespan == 5
