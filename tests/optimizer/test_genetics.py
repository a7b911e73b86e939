"""The paper's operators keep chromosomes valid, and its rates follow its formula."""

from dataclasses import replace
from itertools import islice
from random import Random
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.random_shops import FLOORS, random_shop
from optimizer.genetic.encoding import Encoding, cuts
from optimizer.genetic.loop import breed
from optimizer.genetic.population import Individual, adaptive_rate, elite_count
from optimizer.methods import METHODS
from scenarios.loading import load
from scenarios.scenario import Genetics, Job, Operation
from sim.checker import check
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.score import Score
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, job, shop

ENCODINGS = [METHODS["iga"], METHODS["ga"], replace(METHODS["iga"], time_window_chain=False)]


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.sampled_from(FLOORS), st.sampled_from(ENCODINGS))
def test_crossover_and_mutation_need_no_repair(seed, kind, method):
    rng = Random(seed)
    simulator = Simulator(random_shop(rng, kind))
    encoding = Encoding(simulator.shop, method)
    child = encoding.draw(rng)
    for _ in range(5):
        crossed = encoding.cross(child, encoding.draw(rng), *cuts(len(child.order), rng))
        child = encoding.mutate(crossed, rng)
    assert check(simulator.run(encoding.express(child))) == []


def test_crossover_takes_all_three_chains_from_the_second_parent_between_the_cuts():
    encoding, rng = Encoding(Simulator(load("baseline")).shop, METHODS["iga"]), Random(0)
    first, second = encoding.draw(rng), encoding.draw(rng)
    assert encoding.cross(first, second, 0, len(first.order)).key() == second.key() != first.key()
    child = encoding.cross(first, second, 10, 30)
    assert [*child.order[:10], *child.order[30:]] == [*first.order[:10], *first.order[30:]]
    assert list(child.order[10:30]) == [task for task in second.order if task in first.order[10:30]]


def test_the_first_population_shares_transports_evenly():
    encoding = Encoding(Simulator(load("baseline")).shop, METHODS["iga"])
    assert sorted(np.bincount(encoding.draw(Random(0)).vehicles)) == [4, 5, 5, 5, 5]


@pytest.mark.parametrize(("fitness", "rate"), [(1, 0.6), (2, 0.6), (3, 0.45), (4, 0.3)])
def test_rates_fall_from_mean_to_best_fitness(fitness, rate):
    assert adaptive_rate((0.3, 0.6), fitness, mean=2, best=4) == pytest.approx(rate)


def test_a_uniform_population_gets_the_upper_rate():
    assert adaptive_rate((0.05, 0.1), 2, mean=2, best=2) == 0.1


def test_some_but_never_all_survive_as_elite():
    assert [elite_count(size) for size in (2, 10, 100)] == [1, 1, 5]


def test_roulette_draws_parents_in_proportion_to_one_over_their_makespan():
    population = [Individual(f"of {time}", Score(time, time)) for time in (10, 20, 20, 40)]
    unchanged = Genetics(crossover=0, mutation=0)
    children = list(islice(breed(METHODS["ga"], unchanged, None, population, Random(0)), 4000))
    shares = [children.count(f"of {time}") / 4000 for time in (10, 20, 40)]
    assert shares == pytest.approx([4 / 9, 4 / 9, 1 / 9], abs=0.03)


@pytest.mark.parametrize("time_window_chain", [True, False])
def test_a_transport_takes_its_vehicle_from_the_parent_that_gave_its_place(time_window_chain):
    layout = floor("in-m m-n", M="m", N="n", unload="in")
    arrays = Simulator(shop(layout, job("J", {"M": 1}, {"N": 1}), vehicles=2)).shop
    encoding = Encoding(arrays, replace(METHODS["iga"], time_window_chain=time_window_chain))
    parent = encoding.draw(Random(0))
    first, second = (parent._replace(vehicles=np.full(3, vehicle)) for vehicle in (0, 1))
    child = encoding.cross(first, second, 0, 1 + time_window_chain)  # up to the first operation
    assert child.vehicles.tolist() == (arrays.source == NONE).tolist()


def test_mutation_swaps_two_tasks_moves_one_operation_and_keeps_each_vehicles_share():
    scenario = load("baseline")
    encoding, rng = Encoding(Simulator(scenario).shop, METHODS["iga"]), Random(0)
    parent = encoding.draw(rng)
    mutants = [encoding.mutate(parent, rng) for _ in range(20)]
    for order, machines, vehicles in mutants:
        assert ((order != parent.order).sum(), (machines != parent.machines).sum()) == (2, 1)
        assert sorted(vehicles) == sorted(parent.vehicles)
    assert any((mutant.vehicles != parent.vehicles).any() for mutant in mutants)


def test_mutation_keeps_an_operation_ahead_of_all_that_follow_it():
    steps = [Operation("a", {"M": 1}), *(Operation(name, {"M": 1}, ("a",)) for name in "bc")]
    scenario = shop(None, Job("Fork", tuple(steps)), job("Other", {"M": 1}))
    encoding, rng = Encoding(Simulator(scenario).shop, METHODS["iga"]), Random(0)
    for _ in range(100):
        order = encoding.mutate(encoding.draw(rng), rng).order.tolist()
        assert order.index(0) < min(order.index(1), order.index(2))


def test_the_first_population_balances_the_load_on_machines():
    scenario = shop(None, *(job(name, {"M": 1, "N": 2}) for name in "ABCDEF"))
    encoding, rng = Encoding(Simulator(scenario).shop, METHODS["iga"]), Random(0)
    assert {tuple(np.bincount(encoding.draw(rng).machines)) for _ in range(10)} == {(4, 2)}


def test_the_best_parent_is_neither_crossed_nor_mutated_at_rates_that_fall_to_0():
    population = [Individual(Chromosome([0], [], []), Score(time, time)) for time in (10, 20)]
    best, worst = (individual.genotype for individual in population)
    encoding = Mock(**{"cross.return_value": "crossed", "mutate.return_value": "mutated"})
    genetics = Genetics(crossover_range=(0, 1), mutation_range=(0, 1))
    children = list(islice(breed(METHODS["iga"], genetics, encoding, population, Random(0)), 60))
    assert best in children and all(child is best or child == "mutated" for child in children)
    crossed = [parent for call in encoding.cross.call_args_list for parent in call.args[:2]]
    assert crossed and all(parent is worst for parent in crossed)
