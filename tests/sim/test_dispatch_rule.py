"""Under `dispatch`, whoever is free takes what is ready rather than wait long for what is late."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

import shopweave
from benchmarks.random_fleets import with_fleet_rules
from benchmarks.random_replans import random_replans
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import FLOORS, random_chromosome, random_disturbances, random_shop
from scenarios.disturbances import (
    Blockage,
    Disturbances,
    MachineFailure,
    RandomBlockages,
    RandomBreakdowns,
)
from scenarios.scenario import Battery, Machine
from shopweave.rerunning import Rerunner
from sim.checker import FLAT, check
from sim.planning.repair.list_scheduling import Rule, list_schedule, new_list_schedule
from sim.problem.chromosome import Chromosome
from sim.result.objective import ran_flat
from sim.running.disturbances import injector
from sim.running.disturbances.sampling import Outage
from sim.running.recovery import dispatcher
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, in_file_order, job, shop, spans

STAR = floor("in-a in-b", unload="in", A="a", B="b")


@pytest.fixture(params=["whole", "rolling"])
def run(request, monkeypatch):
    """The checked run of the plan in file order, with whole new plans or with a rolling horizon."""
    if request.param == "rolling":
        monkeypatch.setattr(dispatcher, "FULL_SEARCH_STEPS", -1)
        monkeypatch.setattr(dispatcher, "WHOLE_PLANS", -(10**6))

    def run(scenario, *events, recovery="dispatch", vehicles=None, **random):
        simulator = Simulator(scenario)
        disturbances = Disturbances(events=events, **random)
        result = simulator.run(in_file_order(simulator, vehicles), disturbances, 0, recovery)
        assert [each for each in check(result) if each.rule != FLAT] == []
        return result

    return run


def saw_and_mill(*machines, second=10):
    first = job("First", {"Saw": 10}, {"Mill": 10}, due=20, family="x")
    other = job("Second", {"Mill": second}, release=10, due=30, family="y")
    return shop(None, first, other, machines=machines, objective="tardiness")


def test_a_machine_does_not_wait_for_the_part_on_a_broken_one(run):
    result = run(saw_and_mill(), MachineFailure("Saw", 5, 100))
    assert spans(result) == [("First", 0, 105), ("Second", 10, 20), ("First", 105, 115)]


def test_a_small_delay_leaves_the_order_alone(run):
    result = run(saw_and_mill(), MachineFailure("Saw", 5, 7))
    assert spans(result) == [("First", 0, 12), ("First", 12, 22), ("Second", 22, 32)]


def test_a_setup_for_a_late_part_is_given_up(run):
    mill = Machine("Mill", {(None, "x"): 8, ("x", "y"): 2, ("y", "x"): 2})
    result = run(saw_and_mill(mill), MachineFailure("Saw", 5, 100))
    assert spans(result)[1:] == [("Second", 10, 20), ("First", 105, 115)]
    assert [(lost.job, lost.setup) for lost in result.abandoned] == [("First", (0, 8))]


def test_an_operation_keeps_its_machine(run):
    result = run(shop(None, job("J", {"M": 5, "N": 5})), MachineFailure("M", 0, 100))
    assert [(row.machine, row.end) for row in result.operations] == [("M", 105)]


@pytest.mark.parametrize("event", [MachineFailure("A", 5, 300), Blockage(("in", "a"), 5, 300)])
def test_a_vehicle_serves_another_order_meanwhile(run, event):
    jobs = job("First", {"A": 100}, due=105), job("Second", {"B": 10}, release=130, due=160)
    scenario = shop(STAR, *jobs, objective="tardiness")
    if isinstance(event, Blockage):  # The vehicle is not on the far side of it.
        event = replace(event, start=0)
    assert ("Second", 131, 141) in spans(run(scenario, event))
    assert run(scenario, event, recovery="reroute").tardiness > run(scenario, event).tardiness


def test_a_repair_that_outlasts_its_expected_end_is_news(run, monkeypatch):
    # The repair is first expected to end at 55, in time to fetch A's part before B's.
    monkeypatch.setattr(injector, "draw_breakdowns", lambda *_: [Outage(5, 104, 0)])
    scenario = shop(STAR, job("A", {"A": 10}), job("B", {"B": 50}, release=70))
    assert ("B", 71, 121) in spans(run(scenario, breakdowns=RandomBreakdowns(10, (1, 99))))


def test_a_machine_goes_on_while_an_operation_overruns(run, monkeypatch):
    factors = {("A", "O1"): 1.9}
    monkeypatch.setattr(injector, "draw_noise", lambda _, *name: factors.get(name[:2], 1))
    scenario = shop(None, job("A", {"Saw": 100}, {"Mill": 10}), job("B", {"Mill": 10}, release=100))
    assert spans(run(scenario, noise=0.9)) == [("A", 0, 190), ("B", 101, 111), ("A", 190, 200)]


def test_work_goes_on_at_once_after_an_operation_that_ends_early(run, monkeypatch):
    monkeypatch.setattr(injector, "draw_noise", lambda *_: 0.5)
    scenario = shop(None, job("A", {"Saw": 100}, {"Mill": 10}), job("B", {"Drill": 10}))
    assert run(scenario, noise=0.5).makespan == 55


def test_a_trip_is_made_at_once_when_its_lane_opens_early(run, monkeypatch):
    monkeypatch.setattr(injector, "draw_blockages", lambda *_: [Outage(3, 50, 1)])
    scenario = shop(STAR, job("A", {"A": 2}), job("B", {"B": 1}, release=40))
    blockages = RandomBlockages(0.5, "once", (1, 999))
    assert run(scenario, MachineFailure("A", 1, 2), blockages=blockages).makespan == 53


def test_a_vehicle_on_a_battery_waits_before_a_lane_and_not_inside_it(run, monkeypatch):
    layout = replace(floor("in-a:5 a-b:5 b-m:5", "in m", M="m"), chargers=("in",))
    battery = Battery(capacity=100, drive=1, charge=10)
    scenario = shop(layout, job("A", {"M": 1}), job("B", {"M": 1}), vehicles=2, battery=battery)
    closed = Blockage(("b", "m"), 9, 200)
    assert not ran_flat(run(scenario, closed, vehicles=[1, 2]))
    assert ran_flat(run(scenario, closed, vehicles=[1, 2], recovery="wait"))


def test_a_battery_lasts_while_nothing_is_to_be_done(run):
    battery = Battery(capacity=100, drive=1, idle=1, charge=10)
    jobs = job("A", {"A": 5}), job("B", {"B": 5}, release=1000)
    scenario = shop(replace(STAR, chargers=("in",)), *jobs, battery=battery)
    result = run(scenario, MachineFailure("A", 2, 9))
    assert (ran_flat(result), result.makespan) == (False, 1007)


def test_a_vehicle_charges_rather_than_wait_for_a_late_part(run):
    battery = Battery(capacity=100, drive=1, idle=1, charge=10)
    scenario = shop(replace(STAR, chargers=("in",)), job("A", {"A": 5}), battery=battery)
    assert not ran_flat(run(scenario, MachineFailure("A", 2, 900)))
    assert ran_flat(run(scenario, MachineFailure("A", 2, 900), recovery="wait"))


def test_a_replanned_result_is_dispatched_within_the_rules(run):
    replans = [new for seed in range(8) for _, new in random_replans(seed, times=1)]
    assert len(replans) > 4
    for seed, new in enumerate(replans):
        trouble = replace(random_disturbances(Random(seed), new.scenario), events=())
        result = Rerunner(new).run(trouble, seed, "dispatch")
        assert [each for each in check(result) if each.rule != FLAT] == []


def test_a_stop_that_a_replan_knew_of_is_no_news(monkeypatch):
    old = shopweave.solve(saw_and_mill(), generations=1, workers=1)
    changes = {"events": [{"machine": "Mill", "start": 12, "end": 40}], "cancel": ["Second"]}
    new = shopweave.replan(old, 1, changes, generations=1, workers=1)
    assert not new.replans[-1].kept
    monkeypatch.setattr(dispatcher, "predict", lambda *_: pytest.fail("a forecast was made"))
    assert shopweave.simulate(new, recovery="dispatch").makespan == new.planned_makespan


@pytest.mark.parametrize("choices", [0, 5, 1000])
@pytest.mark.parametrize("seed", range(24))
def test_a_list_schedule_has_the_planner_s_times_without_traffic(seed, choices):
    rng = Random(seed)
    scenario = with_rules(rng, random_shop(rng, FLOORS[seed % len(FLOORS)]))
    simulator = Simulator(with_fleet_rules(rng, scenario) if seed % 2 else scenario)
    arrays, planner = simulator.shop, simulator.planner
    old = planner.plan(random_chromosome(rng, arrays)).chromosome
    rule = Rule(np.array(rng.sample(range(len(arrays.job)), len(arrays.job))), choices)
    found = new_list_schedule(arrays, simulator.roadmap)
    list_schedule(arrays, simulator.roadmap, planner.opening, old, rule, found)
    new = Chromosome(found.order, old.machines, found.vehicles)
    assert sorted(new.order) == sorted(old.order) and (choices or new.key() == old.key())
    planner.without_batteries().cost(new, planner.opening, with_routes=False)
    assert found.finish.tolist() == planner.timetable.finish.tolist()
