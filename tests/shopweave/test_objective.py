"""One objective ranks all plans, and a plan is saved and restored whole."""

from dataclasses import replace
from itertools import combinations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shopweave
from benchmarks.random_fleets import with_batteries, with_rule
from benchmarks.random_shops import random_chromosome, random_shop
from sim.problem.solution import Solution
from sim.result.objective import Figures, deciding_measure, rank
from sim.running.simulator import Simulator
from tests.shopweave.test_replan import QUICK, planned

OBJECTIVES = ("makespan", "tardiness", "energy")


def thrifty():
    """The slow machine is near and the fast one far, so energy and makespan pull apart."""
    lanes = [{"from": "in", "to": "near", "time": 1}, {"from": "in", "to": "far", "time": 10}]
    stations = {"load": "in", "Slow": "near", "Fast": "far"}
    return planned(
        objective="energy",
        layout={"lanes": lanes, "depots": ["in"], "chargers": ["in"], "stations": stations},
        fleet={"battery": {"capacity": 1000, "drive": 1, "charge": 10}},
        jobs={"J": {"quantity": 4, "operations": [{"machines": {"Slow": 50, "Fast": 5}}]}},
    )


@pytest.mark.parametrize(
    ("objective", "order"),
    [("makespan", "quick punctual thrifty"), ("tardiness", "punctual thrifty quick"),
     ("energy", "thrifty punctual quick")],
)  # fmt: skip
def test_each_objective_has_its_order_and_a_flat_battery_comes_last(objective, order):
    runs = {
        "flat": Figures(1, 0, 0, flat=True),
        "quick": Figures(10, 5, 1),
        "punctual": Figures(20, 0, 9),
        "thrifty": Figures(30, 0, 2),
    }
    assert sorted(runs, key=lambda name: runs[name].rank(objective)) == [*order.split(), "flat"]


def test_tardiness_decides_only_where_some_job_is_late():
    on_time, late = Figures(10, 0, 3), Figures(10, 1, 3)
    assert [deciding_measure(each, [on_time]) for each in OBJECTIVES] == [
        "makespan",
        "makespan",
        "energy",
    ]
    assert [deciding_measure(each, [on_time, late]) for each in OBJECTIVES] == [
        "makespan",
        "tardiness",
        "tardiness",
    ]


@pytest.mark.parametrize("objective", OBJECTIVES)
@settings(max_examples=10)
@given(seed=st.integers(0, 2**32))
def test_the_planner_orders_plans_as_their_results_rank(objective, seed):
    rng = Random(seed)
    shop = with_rule(rng, random_shop(rng, "matrix"), with_batteries)
    jobs = tuple(replace(job, due=job.release + rng.randint(20, 200)) for job in shop.jobs)
    if not shop.has_batteries:
        return
    simulator = Simulator(replace(shop, jobs=jobs, objective=objective))
    solutions = [Solution(random_chromosome(rng, simulator.shop)) for _ in range(5)]
    judged = [(simulator.plan(each).score, rank(simulator.run(each))) for each in solutions]
    for (score, own), (other_score, other) in combinations(judged, 2):
        # A score tells how flat a plan is, and no energy of a late one.
        if not (own[0] and other[0]) and (objective != "energy" or not own[1] == other[1] > 0):
            assert (score < other_score) == (own < other)


def test_a_replan_with_no_changes_keeps_the_energy_objective():
    old = thrifty()
    new = shopweave.replan(old, 1, **QUICK)
    assert (old.energy, new.energy, new.scenario.objective) == (8, 8, "energy")


def test_the_genes_hold_the_whole_solution():
    genes = replace(thrifty().genes, avoided=(("in", "far"),), fetch=(0, 9, 0, 0))
    assert Solution.from_genes(genes).genes() == genes
