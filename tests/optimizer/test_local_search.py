"""The levels of the local search, and how the search chooses among them."""

import math
from dataclasses import replace
from random import Random
from threading import Event

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import shops
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import LANE_FLOORS, random_chromosome, random_shop
from optimizer.annealing.model import Model
from optimizer.genetic.rules import greedy_plan
from optimizer.local_search.congestion import Congestion, measure
from optimizer.local_search.levels import NEVER_MET, LocalSearch
from optimizer.local_search.strategy import Regime, Stage, Strategy, find_regime
from optimizer.parameters import DEFAULTS
from optimizer.postprocessing import with_nearest_vehicles
from optimizer.search import search
from optimizer.stopping import Meter
from sim.checker import check
from sim.problem.score import Score
from sim.problem.solution import Solution
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, job, shop


def climb(simulator, start, work, seed=0):
    planner = simulator.planner
    rounds = (Stage(Model(len(planner.opening.vehicles), 1.2, balance=5), 0.1, 0.3),) * (seed % 3)
    strategy = Strategy((), measure(planner, planner.plan(start)), seed, rounds=rounds)
    meter = Meter(work, math.inf, False, Event())
    return LocalSearch(planner, NEVER_MET).improve(start, strategy, meter)


@pytest.mark.parametrize("kind", LANE_FLOORS)
@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_planning_from_checkpoints_scores_as_planning_from_the_start(kind, seed):
    rng = Random(seed)
    simulator = Simulator(with_rules(rng, random_shop(rng, kind)))
    start = simulator.planner.plan(random_chromosome(rng, simulator.shop)).chromosome
    best, score = climb(simulator, start, 50_000, seed)
    assert score == simulator.planner.score(best) <= simulator.planner.score(start)
    assert check(simulator.run(best)) == []


@pytest.mark.parametrize("jobs", [10, 40])
def test_a_climb_shortens_a_plan_in_heavy_traffic_whether_or_not_it_sees_all_of_it(jobs):
    simulator = Simulator(shops.aisle(1, jobs))
    start = simulator.planner.plan(greedy_plan(simulator.shop)).chromosome
    best, score = climb(simulator, start, 8_000_000)
    assert score == simulator.planner.score(best)
    assert score.makespan < 0.9 * simulator.planner.score(start).makespan


def test_congestion_is_what_the_second_vehicle_loses_in_one_lane():
    layout = floor("in-far:10", "in far", M="far", N="far")
    simulator = Simulator(shop(layout, job("A", {"M": 5}), job("B", {"N": 5}), vehicles=2))
    found = measure(simulator.planner, simulator.planner.plan(greedy_plan(simulator.shop)))
    assert found == pytest.approx(Congestion(20 / 30, 10 / 15, 0, 15, 5, 1.5, steps=8))


@pytest.mark.parametrize(
    ("scenario", "regime"),
    [
        (shops.job_shop(1, 4, 3, 3, 2, (1, 9)), Regime.NO_TRANSPORT),
        (shops.shift(1, jobs=8), Regime.MACHINES),
        (shops.aisle(1, jobs=10), Regime.TRAFFIC),
        (shops.on_a_matrix(shops.job_shop(1, 8, 4, 6, 1, (1, 3)), 1, vehicles=1), Regime.FLEET),
        (shops.warehouse(1, parts=20, vehicles=5), Regime.TOURS),
    ],
)
def test_each_kind_of_shop_is_known_by_its_greedy_plan(scenario, regime):
    planner = Simulator(scenario).planner
    congestion = measure(planner, planner.plan(greedy_plan(planner.shop)))
    assert find_regime(planner, congestion, DEFAULTS) is regime


def test_annealing_the_machines_alone_pays_while_the_fleet_has_time_to_spare():
    scenario, always_busy = shops.shift(3, jobs=24), DEFAULTS.strategy._replace(fleet_bound=0)
    with_level, without = (
        search(scenario, effort=0.01, workers=1, parameters=each).makespan
        for each in (DEFAULTS, DEFAULTS._replace(strategy=always_busy))
    )
    assert with_level < 0.97 * without


def test_a_curve_of_tardiness_also_tells_the_makespan_that_breaks_its_ties():
    scenario = shop(None, job("A", {"M": 5}, due=9), job("B", {"M": 3}), objective="tardiness")
    last = search(scenario).search.convergence[-1]
    assert (last.best, last.makespan) == (0, 8)


def test_the_default_effort_is_counted_and_ends_the_search():
    scenario = shops.shift(2, jobs=12)
    one, two = (search(scenario, effort=0.01, workers=workers) for workers in (1, 2))
    assert one.genes == two.genes
    assert one.search.generations < 6


def test_an_idle_vehicle_that_is_nearer_gets_the_transport_where_that_costs_nothing():
    layout = floor("in-far:10", "in far", M="far")
    late = job("A", {"M": 5}, release=50)
    planner = Simulator(shop(layout, late, vehicles=2, start=("far", "in"))).planner
    from_afar = planner.plan(greedy_plan(planner.shop)).chromosome
    from_afar.vehicles[:] = 0
    assert with_nearest_vehicles(planner, from_afar).vehicles.tolist() == [1]


def test_a_schedule_that_meets_the_bound_only_without_traffic_is_not_taken_for_optimal():
    layout = floor("in-far:10", "in far", M="far", N="far")
    simulator = Simulator(shop(layout, job("A", {"M": 5}), job("B", {"N": 5}), vehicles=2))
    start = simulator.planner.plan(greedy_plan(simulator.shop)).chromosome
    strategy, meter = (
        Strategy((), Congestion(), 0, climbs=False),
        Meter(0, math.inf, False, Event()),
    )
    assert LocalSearch(simulator.planner, Score(15, 15)).improve(start, strategy, meter)[1] == (
        25,
        25,
    )


def test_a_search_ends_no_worse_than_its_start():
    scenario = shops.aisle(2, jobs=8)
    good = search(scenario, effort=0.02)
    start = Solution.from_genes(good.genes).chromosome
    brief = {"effort": 1e-6, "seed": 1}
    assert search(scenario, starts=[start], **brief).makespan <= good.makespan
    assert search(scenario, **brief).makespan > good.makespan


def test_a_tardiness_search_has_a_bound_of_its_own():
    late = shop(None, job("A", {"M": 5}, due=2), job("B", {"M": 5}, due=20))
    result = search(replace(late, objective="tardiness"))
    assert (result.tardiness, result.tardiness_bound, result.search.stopped_by) == (3, 3, "bound")
    assert search(late).tardiness_bound is None
