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
from optimizer.congestion import Congestion, measure
from optimizer.courses import Course, Courses, Stage
from optimizer.effort import Meter
from optimizer.genetic.rules import greedy_plan
from optimizer.local_search import NEVER_MET, LocalSearch
from optimizer.postprocessing import with_nearest_vehicles
from optimizer.search import search
from sim.checker import check
from sim.problem.score import Score
from sim.problem.solution import Solution
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, job, shop


def climb(simulator, start, work, seed=0):
    planner = simulator.planner
    rounds = (Stage(Model(len(planner.opening.vehicles), 1.2, balance=5), 0.1, 0.3),) * (seed % 3)
    course = Course((), measure(planner, planner.plan(start)), seed, rounds=rounds)
    meter = Meter(work, math.inf, False, Event())
    return LocalSearch(planner, NEVER_MET).improve(start, course, meter)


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
    ("congestion", "levels", "least_for_routes"),
    [
        (Congestion(load=0.4), [False, True], 0.1),
        (Congestion(load=1), [True], 0.1),
        (Congestion(load=0.4, loss=0.5), [False, True], 0.85),
    ],
)
def test_the_course_follows_from_what_holds_the_shop_up(congestion, levels, least_for_routes):
    planner = Simulator(shops.shift(1, jobs=4)).planner
    stages = Courses(planner, congestion, 10**8, 2 * 10**8, Random(1)).exploring().stages
    assert [stage.model.vehicles > 0 for stage in stages] == levels
    for_routes = math.prod(1 - stage.share for stage in stages)
    assert least_for_routes <= for_routes < least_for_routes + 0.1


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
    course, meter = Course((), Congestion(), 0, climbs=False), Meter(0, math.inf, False, Event())
    assert LocalSearch(simulator.planner, Score(15, 15)).improve(start, course, meter)[1] == (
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
