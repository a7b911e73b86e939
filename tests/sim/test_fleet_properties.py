"""What holds for every chromosome with types, shared lanes, zones and batteries."""

import math
from dataclasses import replace
from random import Random
from threading import Event

import numpy as np
import pytest

from benchmarks.random_fleets import with_fleet_rules
from benchmarks.random_shops import FLOORS, LANE_FLOORS, random_chromosome, random_shop
from optimizer.bounds import lower_bound
from optimizer.local_search.congestion import measure
from optimizer.local_search.levels import NEVER_MET, LocalSearch
from optimizer.local_search.strategy import Strategy
from optimizer.stopping import Meter
from scenarios.disturbances import Blockage, Disturbances
from sim.checker import FLAT, check
from sim.planning.plan import KIND, TIME
from sim.planning.repair.forecast import new_forecast, predict
from sim.planning.routing.reservations import ENTER
from sim.problem import score
from sim.running.simulator import Simulator
from tests.sim.fleet_runs import scenario


def drains_at_rest(shop):
    return any(spec.battery and spec.battery.idle for spec in shop.specs)


def draw(seed, floors=FLOORS[:-1]):
    """Every third shop has batteries that drain at rest, which few would have by chance."""
    rng = Random(seed)
    while True:
        shop = with_fleet_rules(rng, random_shop(rng, floors[seed % len(floors)]))
        if drains_at_rest(shop) == (seed % 3 == 0):
            simulator = Simulator(shop)
            return rng, simulator, simulator.planner.plan(random_chromosome(rng, simulator.shop))


@pytest.mark.parametrize("seed", range(50))
def test_every_chromosome_runs_as_planned_and_no_sooner_than_the_bound(seed):
    _, simulator, plan = draw(seed)
    result = simulator.run(plan.chromosome)
    assert check(result) == []
    departures = [visit.depart for each in result.vehicles for visit in each.route[:-1]]
    assert departures == plan.steps[plan.steps[:, KIND] == ENTER, TIME].tolist()
    assert simulator.fitness(plan.chromosome) == plan.score
    assert lower_bound(simulator.shop, 1000) <= plan.score.makespan


def test_a_fleet_that_drains_faster_than_it_can_charge_is_planned_and_run_as_flat():
    simulator = Simulator(
        scenario("""
layout:
  lanes: [{from: yard, to: shelf, time: 2}]
  depots: yard
  chargers: yard
  stations: {Yard: yard, Shelf: shelf}
fleet: {vehicles: 3, battery: {capacity: 40, drive: 1, idle: 1, charge: 1}}
jobs: {Crate: {from: Yard, to: Shelf, release: 200}}
""")
    )
    chromosome = random_chromosome(Random(0), simulator.shop)
    assert {violation.rule for violation in check(simulator.run(chromosome))} == {FLAT}
    run, planned = simulator.fitness(chromosome), simulator.planner.score(chromosome)
    assert run.makespan == planned.makespan
    assert score.FLAT < run.objective <= planned.objective


@pytest.mark.parametrize("seed", range(30))
def test_the_forecast_is_what_waiting_gives(seed):
    rng, simulator, plan = draw(seed, LANE_FLOORS)
    shop, names, opening = simulator.shop, simulator.names, simulator.planner.opening
    events = [Blockage(lane, 0, rng.randint(1, 40)) for lane in rng.sample(names.lanes, 2)]
    waited = simulator.score(plan.chromosome, Disturbances(events=tuple(events)), 0, "wait")
    resource = names.lane_resources()
    for event in events:
        opening.lanes.closed_until[[resource[event.lane], resource[event.lane[::-1]]]] = event.end
    done = np.zeros(len(shop.start_place) + len(shop.machine_place), np.int64)
    forecast = new_forecast(shop, simulator.roadmap)
    assert predict(shop, simulator.roadmap, opening, plan, done, forecast)[:2] == waited


@pytest.mark.parametrize("seed", range(30))
def test_planning_from_checkpoints_scores_as_planning_from_the_start(seed):
    _, simulator, plan = draw(seed)
    planner = Simulator(replace(simulator.scenario, objective="makespan")).planner
    strategy, meter = (
        Strategy((), measure(planner, plan), seed),
        Meter(50_000, math.inf, False, Event()),
    )
    best, found = LocalSearch(planner, NEVER_MET).improve(plan.chromosome, strategy, meter)
    assert found == planner.score(best) <= planner.score(plan.chromosome)
