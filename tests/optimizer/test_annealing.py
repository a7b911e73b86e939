"""The annealing's shortcuts, held against the planner on random shops with every rule."""

import math
from random import Random
from threading import Event

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import shops
from benchmarks.large_shop import large_shop
from benchmarks.random_fleets import with_rule, with_types
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import FLOORS, random_chromosome, random_shop
from optimizer.annealing import model, move_evaluation
from optimizer.annealing.annealer import anneal, load
from optimizer.annealing.model import Graphs, Model
from optimizer.annealing.moves import propose
from optimizer.annealing.timetables import serving_order
from optimizer.genetic.rules import greedy_plan
from optimizer.stopping import Meter
from shopweave_base.compiling import kernel
from shopweave_base.rng import new_rng
from sim.checker import check
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.score import Score
from sim.problem.shop import Shop
from sim.running.simulator import Simulator

NEVER_MET = Score(-1, -1)
seeds = st.integers(0, 2**32)


def meter(work):
    return Meter(work, math.inf, False, Event())


def exact_graph(simulator, balance=0):
    shop = simulator.shop
    return Graphs(simulator.planner).build(
        Model(len(shop.start_place) * bool(len(shop.source)), balance=balance)
    )


def random_start(seed, floor):
    rng = Random(seed)
    simulator = Simulator(with_rules(rng, random_shop(rng, floor)))
    return simulator, simulator.planner.plan(random_chromosome(rng, simulator.shop)).chromosome


@kernel
def judge_a_move(graph, rng, task):
    """What the shortcuts say of a move in a loaded graph, which is left drafted."""
    if not propose(graph, rng, task):
        return NONE, 0, False, 0, 0
    before = move_evaluation.survey(graph)
    after = move_evaluation.longest_path(graph, NEVER + before)
    change, unaffected = move_evaluation.least_change(graph)
    move_evaluation.plan_to_the_end(graph)
    objective, makespan = move_evaluation.totals(graph)
    return after, change, unaffected, objective, makespan


def drafted(graph, start):
    resources = graph.draft["resource"][: graph.sinks]
    vehicles = (resources[graph.operations :] - graph.machines).clip(0)
    return Chromosome(graph.new_order.copy(), resources[: graph.operations].copy(), vehicles)


def hold_moves_against_the_planner(simulator, start, seed, moves):
    shop, graph, rng = simulator.shop, exact_graph(simulator, seed % 2), new_rng(seed)
    old, judged = simulator.planner.estimate(start), 0
    for task in Random(seed).choices(start.order.tolist(), k=moves):
        load(graph, start)
        if graph.kept["resource"][task] == NONE:
            continue
        path, change, unaffected, *totals = judge_a_move(graph, rng, task)
        if path == NONE:
            continue
        new, judged = simulator.planner.estimate(drafted(graph, start)), judged + 1
        assert Score(*totals) == new
        assert (path > old.makespan) == (new.makespan > old.makespan)
        if not shop.hours.has_stops:
            assert max(path, old.makespan) == max(new.makespan, old.makespan)
        if shop.minimise_tardiness:
            assert not unaffected or new.objective <= old.objective
            assert shop.hours.has_stops or change <= new.objective - old.objective
    return judged


def test_the_graph_declares_every_field_of_a_shop():
    assert set(Shop._fields) == model.EXACT_FOR | model.LEFT_OUT


@pytest.mark.parametrize("floor", FLOORS)
def test_a_move_is_judged_as_the_planner_would(floor):
    judged = [
        hold_moves_against_the_planner(*random_start(seed, floor), seed, 30) for seed in range(25)
    ]
    assert sum(judged) > 200


@pytest.mark.parametrize("floor", FLOORS[:-1])
def test_a_mixed_fleet_is_annealed_as_the_planner_would_plan_it(floor):
    judged = 0
    for seed in range(15):
        rng = Random(seed)
        simulator = Simulator(with_rule(rng, random_shop(rng, floor), with_types))
        start = simulator.planner.plan(random_chromosome(rng, simulator.shop)).chromosome
        judged += hold_moves_against_the_planner(simulator, start, seed, 30)
        best, score = anneal(exact_graph(simulator), start, 1, seed, NEVER_MET, meter(50_000))
        assert score == simulator.planner.estimate(best) <= simulator.planner.estimate(start)
    assert judged > 100


@pytest.mark.parametrize("due_dates", [False, True])
def test_moves_of_runs_and_whole_jobs_are_judged_as_the_planner_would(due_dates):
    simulator = Simulator(shops.shift(1, jobs=16, due_dates=due_dates))
    greedy = simulator.planner.plan(greedy_plan(simulator.shop)).chromosome
    start, _ = anneal(exact_graph(simulator), greedy, 1, 0, NEVER_MET, meter(200_000))
    assert hold_moves_against_the_planner(simulator, start, 0, 1500) > 1000


@pytest.mark.parametrize("floor", FLOORS)
@settings(max_examples=25)
@given(seed=seeds)
def test_annealing_gives_a_valid_chromosome_that_is_no_worse_and_scored_truly(floor, seed):
    simulator, start = random_start(seed, floor)
    best, score = anneal(
        exact_graph(simulator, seed % 2), start, 1, seed, NEVER_MET, meter(100_000)
    )
    assert score == simulator.planner.estimate(best) <= simulator.planner.estimate(start)
    assert check(simulator.run(best)) == []


@pytest.mark.parametrize("floor", FLOORS[:-1])
@settings(max_examples=25)
@given(seed=seeds)
def test_the_machines_alone_bound_the_order_in_which_they_are_served(floor, seed):
    simulator, start = random_start(seed, floor)
    graphs = Graphs(simulator.planner)
    graph = graphs.build(Model(0))
    best, score = anneal(graph, start, 1, seed, NEVER_MET, meter(20_000))
    served = best._replace(order=serving_order(simulator.shop, graph, graphs.transports))
    assert sorted(served.order) == sorted(start.order)
    assert score <= simulator.planner.estimate(served)
    assert check(simulator.run(served)) == []


def test_scores_stay_true_where_a_move_spans_only_a_part_of_the_order():
    simulator = Simulator(large_shop(200, machines=10, vehicles=4, nodes=60))
    greedy = simulator.planner.plan(greedy_plan(simulator.shop)).chromosome
    best, score = anneal(exact_graph(simulator), greedy, 0.1, 0, NEVER_MET, meter(4_000_000))
    assert score == simulator.planner.estimate(best) < simulator.planner.estimate(greedy)


@settings(max_examples=40)
@given(seeds, st.sampled_from(FLOORS))
def test_the_greedy_start_is_valid(seed, floor):
    simulator = Simulator(random_shop(Random(seed), floor))
    assert check(simulator.run(greedy_plan(simulator.shop))) == []
