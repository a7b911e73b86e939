"""Each rule of real routings: a run worked out by hand, and an edit that the checker catches."""

from dataclasses import replace
from random import Random

import pytest
import yaml

import shopweave
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import FLOORS, random_chromosome, random_shop
from optimizer.bounds import lower_bound, tardiness_bound
from scenarios.reading.document import from_document
from scenarios.scenario import Genetics
from sim.checker import check
from sim.problem.solution import Solution
from sim.result.model import VehicleRun, Visit
from sim.running.simulator import Simulator

# It starts on a Thursday, two hours before the break.
SHIFT = """
time_unit: h
start: 2027-05-06 08:00
calendar: {days: Mon-Fri, shifts: "06:00-16:00", breaks: "10:00-11:00", holidays: 2027-05-07}
"""
FLOOR = """
layout:
  lanes: [{from: p, to: q, time: 2}, {from: q, to: r, time: 5}]
  depots: p
  stations: {Yard: p, A: q, Bay: r, Shelf: r}
fleet: {handling_time: 1}
"""


def one_job(*steps, keys=""):
    return f"jobs: {{J: {{{keys}operations: [{', '.join(f'{{{step}}}' for step in steps)}]}}}}"


def solved(text, algorithm="iga"):
    data = yaml.load(text, yaml.BaseLoader)
    scenario = replace(from_document(data), genetics=Genetics(population=10))
    return shopweave.solve(scenario, algorithm=algorithm, generations=1, workers=1)


RUNS = {
    "after the break": (SHIFT + one_job("machines: {A: 3}"), 6),
    "through the break": (SHIFT + one_job("machines: {A: 3}, pausable: true"), 4),
    "past holiday and weekend": (SHIFT + one_job("machines: {A: 9}, pausable: true"), 96),
    "a paused setup": (SHIFT + one_job("machines: {A: 1}, setup: 3, pausable: true"), 5),
    "only where it fits": (
        f"{SHIFT}machines: {{B: {{calendar: always}}}}\n" + one_job("machines: {A: 6, B: 70}"),
        70,
    ),
    "a lot, set up meanwhile": (
        one_job("machines: {A: 2}", "machines: {B: 1}, setup: 11", keys="lot: 4, "),
        15,
    ),
    "both setups": (
        "machines: {A: {first_setup: {J: 2}}}\n" + one_job("machines: {A: 1}, setup: 4"),
        7,
    ),
    "waits": (one_job("machines: {A: 1}, wait: 5", "machines: {A: 1}, wait: 3"), 10),
    "own ends": (FLOOR + one_job("machines: {A: 1}, wait: 4", keys="from: Yard, to: Bay, "), 16),
    "only carried": (FLOOR + "jobs: {K: {from: Yard, to: A}, J: {from: A, to: Bay}}", 11),
    "already there": (FLOOR + "jobs: {J: {from: Shelf, to: Bay, release: 3}}", 3),
}


@pytest.mark.parametrize("algorithm", ["iga-ls", "iga", "ga", "two-stage"])
@pytest.mark.parametrize(("text", "makespan"), RUNS.values(), ids=RUNS)
def test_a_run_takes_the_time_worked_out_by_hand(text, makespan, algorithm):
    result = solved(text, algorithm)
    assert result.lower_bound <= result.makespan == makespan


WEIGHTED = """
objective: tardiness
jobs:
  Light: {due: 1, weight: 0.25, operations: [{machines: {A: 2}}]}
  Heavy: {due: 1, weight: 1.5, operations: [{machines: {A: 5}}]}
"""


def test_fractional_weights_decide_the_order_and_are_reported_unscaled():
    result = solved(WEIGHTED)
    score = Simulator(result.scenario).score(Solution.from_genes(result.genes))
    assert (
        result.tardiness == result.scenario.objective_value(score.objective) == 1.5 * 4 + 0.25 * 6
    )
    assert [v.rule for v in check(replace(result, tardiness=10))] == ["tardiness"]


def test_equal_tardiness_goes_to_the_shorter_makespan():
    jobs = one_job("machines: {A: 9, B: 2}", keys="due: 50, ")
    assert solved(f"objective: tardiness\n{jobs}").makespan == 2


@pytest.mark.parametrize(
    ("lenient", "strict", "rule"),
    [
        ("pausable: true", "pausable: false", "downtime"),
        ("06:00-16:00", "09:00-16:00", "downtime"),
        ("Mon-Fri", "Fri-Wed", "downtime"),
        ("10:00-11:00", "10:00-12:00", "duration"),
        ("2027-05-07", "2027-05-06", "downtime"),
        ("setup: 1", "setup: 2", "setup"),
        ("wait: 2", "wait: 3", "wait"),
        ("wait: 1", "wait: 2", "makespan"),
        ("lot: 1", "lot: 2", "duration"),
    ],
)
def test_the_checker_catches_a_run_under_a_more_lenient_rule(lenient, strict, rule):
    steps = "machines: {A: 3}, pausable: true, setup: 1, wait: 2", "machines: {B: 1}, wait: 1"
    text = SHIFT + one_job(*steps, keys="lot: 1, ")
    edited = replace(solved(text), scenario=solved(text.replace(lenient, strict)).scenario)
    assert rule in {violation.rule for violation in check(edited)}


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [("from: Yard", "from: Bay", "transport"), ("wait: 4", "wait: 5", "wait")],
)
def test_the_checker_catches_a_transport_under_another_rule(old, new, rule):
    text = RUNS["own ends"][0]
    edited = replace(solved(text), scenario=solved(text.replace(old, new)).scenario)
    assert rule in {violation.rule for violation in check(edited)}


def test_the_checker_misses_a_job_that_was_never_carried():
    result = solved(RUNS["only carried"][0])
    (violation,) = check(replace(result, transports=result.transports[1:]))
    assert violation.message == "K (Yard → A) is never carried to node q"


@pytest.mark.parametrize("floor", FLOORS)
def test_no_plan_beats_a_bound(floor):
    for rng in map(Random, range(6)):
        simulator = Simulator(with_rules(rng, random_shop(rng, floor)))
        shop = simulator.shop
        _, score = simulator.planner.improve(random_chromosome(rng, shop), 1000, 0)
        assert lower_bound(shop) <= score.makespan
        assert not shop.minimise_tardiness or tardiness_bound(shop) <= score.objective


def test_on_a_matrix_only_rescheduling_sends_an_empty_vehicle_by_a_third_place():
    floor = "layout: {travel_times: {load: [0, 1, 9], A: [1, 0, 1], B: [1, 1, 0]}}\n"
    result = solved(floor + "jobs: {J: {from: B, to: A}}")
    route = (Visit("load", 0, 7), Visit("A", 8, 8), Visit("B", 9, 9), Visit("A", 10, None))
    turned = replace(result, vehicles=(VehicleRun("AGV1", route),))
    assert [violation.rule for violation in check(turned)] == ["lane-time"]
    assert check(replace(turned, recovery="reschedule")) == []
