"""Whole searches: what they find, when they stop, and that a seed decides them."""

from dataclasses import replace

import pytest

from optimizer.methods import METHODS
from optimizer.robust import make_robust
from optimizer.search import search
from scenarios.disturbances import Blockage, Disturbances
from scenarios.loading import load
from scenarios.scenario import Genetics, Machine
from sim.checker import check
from sim.problem.solution import Solution
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, job, shop

every_algorithm = pytest.mark.parametrize("algorithm", METHODS)


@pytest.fixture(scope="module")
def assembly():
    return replace(load("assembly"), genetics=Genetics(population=6))


def test_a_two_machine_flow_shop_gets_johnsons_order_and_stops_at_the_bound():
    times = {"A": (5, 2), "B": (1, 6), "C": (9, 7), "D": (3, 8), "E": (10, 4)}
    jobs = [job(name, {"M": first}, {"N": second}) for name, (first, second) in times.items()]
    result = search(shop(None, *jobs), workers=1)
    assert (result.makespan, result.lower_bound, result.search.stopped_by) == (30, 30, "bound")


@every_algorithm
def test_a_seed_gives_one_checked_schedule_whatever_the_workers(assembly, algorithm):
    one, two, other = (
        search(assembly, algorithm=algorithm, seed=seed, generations=1, workers=workers)
        for seed, workers in ((3, 1), (3, 2), (4, 2))
    )
    assert one.genes == two.genes != other.genes
    assert check(one) == []
    assert (one.search.generations, one.search.stopped_by) == (1, "generations")


@every_algorithm
def test_the_shortest_time_limit_still_gives_a_schedule(assembly, algorithm):
    result = search(assembly, algorithm=algorithm, time=1e-6, workers=2)
    assert (check(result), result.search.stopped_by) == ([], "time")


@pytest.mark.parametrize("algorithm", ["iga", "iga-ls"])
def test_the_best_so_far_never_gets_worse_and_comes_from_simpy(assembly, algorithm, monkeypatch):
    simulated, fitness = [], Simulator.fitness
    monkeypatch.setattr(
        Simulator, "fitness", lambda *args: simulated.append(fitness(*args)) or simulated[-1]
    )
    result = search(assembly, algorithm=algorithm, generations=2, workers=1)
    curve = [step.best for step in result.search.convergence]
    assert curve == sorted(curve, reverse=True)
    assert len(simulated) == result.search.simulations
    assert curve[-1] == result.makespan == assembly.clock.time(min(simulated).makespan)


def test_a_search_that_gains_nothing_stops(assembly):
    still = Genetics(4, stagnation=3, crossover_range=(0, 0), mutation_range=(0, 0))
    report = search(replace(assembly, genetics=still), algorithm="iga").search
    assert (report.generations, report.stopped_by) == (3, "stagnation")


@every_algorithm
def test_an_interrupt_returns_the_best_so_far(assembly, algorithm):
    def interrupt(progress, done):
        seen.append(progress.best)
        raise KeyboardInterrupt

    seen = []
    result = search(assembly, algorithm=algorithm, on_progress=interrupt)
    assert (result.makespan, result.search.stopped_by) == (seen[0], "interrupt")


def test_setups_group_the_families():
    setups = {("a", "b"): 10, ("b", "a"): 7, (None, "a"): 1, (None, "b"): 2}
    jobs = [job(f"J{n}", {"M": 3}, family="ab"[n % 2]) for n in range(6)]
    result = search(shop(None, *jobs, machines=[Machine("M", setups)]), generations=1)
    assert result.makespan == 2 + 9 + 7 + 9


def test_work_is_fitted_into_the_gap_before_a_stop():
    jobs = [job(f"J{time}", {"M": time}) for time in (6, 5, 4, 3)]
    machine = Machine("M", downtime=((7, 20),))
    assert search(shop(None, *jobs, machines=[machine]), generations=1).makespan == 20 + 6 + 5


def test_tardiness_is_bought_with_makespan():
    jobs = job("Long", {"M": 1}, {"N": 10}, due=99), job("Urgent", {"M": 5}, due=5)
    quick, punctual = (
        search(shop(None, *jobs, objective=objective), generations=1)
        for objective in ("makespan", "tardiness")
    )
    assert (quick.makespan, quick.tardiness) == (11, 1)
    assert (punctual.makespan, punctual.tardiness) == (16, 0)


def test_a_robust_plan_keeps_off_a_lane_that_will_close():
    layout = floor("in-near:2 in-far:2", "in near far", N="near", F="far")
    plan = search(shop(layout, job("J", {"N": 5, "F": 5})), workers=1)
    used = {"N": "near", "F": "far"}[plan.operations[0].machine]
    closure = Disturbances(events=(Blockage(("in", used), 0, 50),))
    robust = make_robust(plan, closure, workers=1)
    simulator = Simulator(plan.scenario)
    disturbed = [simulator.score(Solution.from_genes(r.genes), closure) for r in (plan, robust)]
    assert [score.makespan for score in disturbed] == [57, 7]


def test_the_example_shop_is_solved_optimally(public_data):
    example = public_data.parent / "example" / "two-cells.yaml"
    if not example.exists():
        pytest.skip("the example scenario is not beside the public data")
    assert search(load(example)).makespan == 11
