"""The plans that a study runs: of the kind that `solve` hands out, and shared among variants."""

from dataclasses import replace
from random import Random

import pytest

import shopweave
from benchmarks.random_shops import LANE_FLOORS, random_shop
from layouts.layout import Lane, Layout
from optimizer.genetic.encoding import Encoding
from optimizer.methods import find_method
from scenarios.variants import varied
from shopweave.studies.plan_transfer import select_best
from sim.problem.solution import Solution
from sim.running.simulator import Simulator
from tests.shopweave.front_door import write
from tests.shopweave.shops import FAR_AND_FAST, SPURS

pytestmark = pytest.mark.usefixtures("empty_folder")

QUICK = {"generations": 1, "workers": 1}
LATE_RELEASE = SPURS.replace("One: {", "One: {release: 200, ").replace("load: in,", "load: b,")


@pytest.fixture(autouse=True)
def few_candidates(monkeypatch):
    monkeypatch.setattr("optimizer.robust.CANDIDATES", 2)


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("vehicles", [2, [2, 3]])
def test_a_case_is_the_same_whichever_recoveries_are_studied_beside_it(vehicles, robust):
    shop = random_shop(Random(3), LANE_FLOORS[0])
    settings = {"runs": 3, "vehicles": vehicles, "rate": 0.2, "robust": robust, **QUICK}
    alone = shopweave.stress(shop, recovery="wait", **settings).cases
    beside = shopweave.stress(shop, recovery=["reroute", "wait"], **settings).cases[1::2]
    assert [(c.makespans, c.lanes) for c in alone] == [(c.makespans, c.lanes) for c in beside]


@pytest.mark.filterwarnings("ignore::shopweave.InputWarning")
@pytest.mark.parametrize("robust", [False, True])
def test_the_plans_of_a_study_fetch_just_in_time_as_those_of_solve_do(robust):
    shop = shopweave.load(write("shop.yaml", LATE_RELEASE))
    solved = shopweave.solve(shop, robust=robust, **QUICK)
    (lone,) = shopweave.stress(shop, runs=1, robust=robust, **QUICK).cases
    assert lone.plan.genes == solved.genes and any(solved.genes.fetch)
    cases = shopweave.stress(shop, vehicles=[1, 2], runs=2, robust=robust, **QUICK).cases
    assert all(any(plan.genes.fetch) for case in cases for plan in case.plans)


@pytest.mark.parametrize("robust", [False, True])
def test_a_plan_for_the_least_energy_keeps_the_quickest_that_it_is_set_against(robust):
    shop = shopweave.load(write("shop.yaml", FAR_AND_FAST))
    quickest = shopweave.solve(shop, **QUICK).quickest
    plan = shopweave.solve(shop, robust=robust, **QUICK)
    study = shopweave.stress(shop, vehicles=[1, 2], runs=2, robust=robust, **QUICK)
    assert plan.quickest == study.cases[0].plan.quickest == quickest
    assert quickest.makespan < plan.makespan and quickest.energy > plan.energy == 8
    assert (study.judged_by, study.cases[0].plan.energy) == ("energy", 8)


def test_plans_are_shared_by_their_whole_score():
    shop = shopweave.load(write("shop.yaml", FAR_AND_FAST))
    thrifty = shopweave.solve(shop, **QUICK)
    quick = shopweave.solve(replace(shop, objective="makespan"), **QUICK)
    assert quick.makespan < thrifty.makespan and quick.energy > 8
    shared = select_best([shop, shop], [quick.genes, thrifty.genes])
    assert [Simulator(shop).run(Solution.from_genes(each)).energy for each in shared] == [8, 8]


def test_a_larger_fleet_or_an_added_lane_is_never_planned_worse():
    avoided = 0
    for seed in range(14):
        rng = Random(seed)
        shop = random_shop(rng, rng.choice(LANE_FLOORS))
        floor, depot = shop.layout, shop.layout.stations["load"]
        nodes = {**floor.nodes, depot: replace(floor.nodes[depot], depot=True)}
        floor = Layout(nodes, floor.lanes, floor.stations)
        shop = replace(
            shop, layout=floor, fleet=replace(shop.fleet, vehicles=3, start=(depot,) * 3)
        )
        ends = [rng.sample(sorted(nodes), 2)]
        drives = shop.drive_ticks
        more = [Lane(a, b, 1) for a, b in ends if (a, b) not in drives and (b, a) not in drives]
        shops = [shop, varied(shop, replace(floor, lanes=(*floor.lanes, *more)), None)]
        shops.append(varied(shops[1], None, 4))
        plans = select_best(
            shops, [some_plan(shop, rng, 1500), *(some_plan(s, rng, 0) for s in shops[1:])]
        )
        scores = [
            Simulator(each).score(Solution.from_genes(genes))
            for each, genes in zip(shops, plans, strict=True)
        ]
        assert scores == sorted(scores, reverse=True)
        avoided += any(genes.avoided for genes in plans)
    assert avoided  # Some plan was worse on the shorter routes.


def some_plan(shop, rng, evaluations):
    simulator = Simulator(shop)
    encoding = Encoding(simulator.shop, find_method("iga"))
    best, _ = simulator.planner.improve(encoding.express(encoding.draw(rng)), evaluations, 0)
    return Solution(best).genes()
