"""What `import shopweave` offers, and the examples that the manual gives of it."""

import re
from dataclasses import replace

import pytest

import shopweave
from sim.running.simulator import Simulator
from tests.shopweave.front_door import ROOT, write
from tests.shopweave.shops import LOOP, LOOP_CLOSED

pytestmark = pytest.mark.usefixtures("empty_folder")
QUICK = {"generations": 1, "workers": 1}


def load(text):
    return shopweave.load(write("shop.yaml", text))


@pytest.mark.parametrize(
    ("page", "printed"),
    [("README.md", r"planned \d+, actual \d+"), ("docs/python.md", r"wait \d.*\nreroute \d")],
)
def test_the_example_in_the_manual_runs(page, printed, capsys):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    exec(code, {})
    assert re.match(printed, capsys.readouterr().out)


def test_solve_plans_and_simulate_disturbs_even_a_result_read_from_its_file():
    plan = shopweave.solve(load(LOOP_CLOSED), **QUICK)
    shopweave.write_result(plan, "plan.json")
    run = shopweave.simulate(shopweave.read_result("plan.json"))
    assert (plan.makespan, run.planned_makespan, run.makespan) == (7, 7, 10)
    assert shopweave.simulate(plan, disturbances=shopweave.Disturbances()).makespan == 7


def test_genes_that_do_not_fit_the_scenario_are_refused():
    plan = shopweave.solve(load(LOOP), **QUICK)
    with pytest.raises(shopweave.InputError, match="no plan"):
        shopweave.simulate(replace(plan, genes=replace(plan.genes, machines=(7,))))


def test_a_robust_plan_is_trained_only_on_seeds_that_no_run_can_be_given(monkeypatch):
    seeds, score = [], Simulator.score

    def noting(self, chromosome, disturbances, seed, recovery):
        seeds.append(seed)
        return score(self, chromosome, disturbances, seed, recovery)

    monkeypatch.setattr(Simulator, "score", noting)
    monkeypatch.setattr("optimizer.robust.CANDIDATES", 2)
    with pytest.warns(shopweave.InputWarning, match="robust against 10% recurring"):
        plan = shopweave.solve(load(LOOP), robust=True, **QUICK)
    assert plan.search.robust and not plan.scenario.disturbances
    assert max(seeds) < 0
    with pytest.raises(shopweave.InputError, match="seed must be"):
        shopweave.simulate(plan, seed=-1)


@pytest.mark.parametrize("robust", [False, True])
def test_an_interrupt_just_after_the_search_keeps_the_plan(robust):
    finished = []

    def interrupt(status):
        if finished:
            raise KeyboardInterrupt
        if status.best:
            finished.append(status)  # The first generation meets the lower bound.

    plan = shopweave.solve(load(LOOP_CLOSED), robust=robust, on_progress=interrupt, **QUICK)
    assert (plan.makespan, plan.search.stopped_by) == (7, "interrupt")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda shop: shopweave.solve("baseline"), "Get one from shopweave.load"),
        (lambda shop: shopweave.check(shop), "must be a Result, not Scenario"),
        (lambda shop: shopweave.solve(shop, seed=1.5), "whole number"),
        (lambda shop: shopweave.stress(shop, vehicles=[]), "at least one"),
        (lambda shop: shopweave.stress(shop, keep_runs=True), "Give `out`"),
    ],
)
def test_a_wrong_argument_is_named(call, words):
    with pytest.raises(shopweave.InputError, match=words):
        call(load(LOOP))
