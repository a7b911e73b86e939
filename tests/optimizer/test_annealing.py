"""The local search judges schedules exactly as the planner does without traffic."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.large_shop import large_shop
from benchmarks.random_shops import FLOORS, random_chromosome, random_shop
from optimizer.annealing.annealer import Annealer
from optimizer.genetic.rules import dispatch
from sim.checker import check
from sim.problem.chromosome import Score
from sim.running.simulator import Simulator

NEVER_MET = Score(-1, -1)


def anneal(simulator, start, moves, seed):
    return Annealer(simulator.shop).anneal(start, moves, seed, NEVER_MET, lambda n: n / moves)[:2]


@pytest.mark.parametrize("floor", FLOORS)
@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_annealing_gives_a_valid_chromosome_that_is_no_worse_and_scored_truly(floor, seed):
    rng = Random(seed)
    simulator = Simulator(random_shop(rng, floor))
    start = simulator.planner.plan(random_chromosome(rng, simulator.shop)).chromosome
    best, score = anneal(simulator, start, 3000, seed)
    assert score == simulator.planner.estimate(best) <= simulator.planner.estimate(start)
    assert check(simulator.run(best)) == []


def test_scores_stay_true_where_a_move_spans_only_a_part_of_the_order():
    simulator = Simulator(large_shop(200, machines=10, vehicles=4, nodes=60))
    greedy = simulator.planner.plan(dispatch(simulator.shop)).chromosome
    best, score = anneal(simulator, greedy, 100_000, 0)
    assert score == simulator.planner.estimate(best) < simulator.planner.estimate(greedy)


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sampled_from(FLOORS))
def test_the_greedy_start_is_valid(seed, floor):
    simulator = Simulator(random_shop(Random(seed), floor))
    assert check(simulator.run(dispatch(simulator.shop))) == []
