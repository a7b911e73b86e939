"""The dispatcher acts on what is known by now, and on nothing that is still to come."""

from dataclasses import replace

import pytest

from scenarios.disturbances import Blockage, Disturbances, RandomBlockages, RandomBreakdowns
from scenarios.scenario import Battery
from sim.checker import check
from sim.planning.decoding import FAILED
from sim.running.disturbances import injector
from sim.running.disturbances.observations import Observations
from sim.running.disturbances.sampling import Outage
from sim.running.recovery.dispatcher import Dispatcher
from sim.running.simulator import Simulator
from tests.sim.small_shops import arrivals, floor, in_file_order, job, run, shop, spans


@pytest.fixture
def expected(monkeypatch):
    """By the time of a decision: the tasks' expected ends, and when each machine should be free."""
    seen, situation = {}, Observations.situation

    def noting(self):
        known = situation(self)
        seen.setdefault(known.now, (known.finish.tolist(), known.machines["free"].tolist()))
        return known

    monkeypatch.setattr(Observations, "situation", noting)
    return seen


@pytest.fixture
def run_with(monkeypatch):
    """Runs a shop with the random draws given: `factors` by job, and lists of outages."""

    def run_with(scenario, disturbances, recovery="reschedule", factors=None, outages=()):
        monkeypatch.setattr(injector, "draw_noise", lambda noise, job, *_: factors[job])
        for draw in ("draw_blockages", "draw_breakdowns"):
            monkeypatch.setattr(injector, draw, lambda *_: outages)
        simulator = Simulator(scenario)
        result = simulator.run(in_file_order(simulator), disturbances, 0, recovery)
        assert check(result) == []
        return result

    return run_with


@pytest.mark.parametrize("factor", [0.8, 1.5])
def test_an_operation_is_expected_to_take_its_planned_time_until_it_ends(
    run_with, expected, factor
):
    scenario = shop(None, job("A", {"M": 20}), job("B", {"N": 10}))
    result = run_with(scenario, Disturbances(noise=0.5), factors={"A": factor, "B": 0.5})
    assert result.makespan == 20 * factor
    assert expected[5] == ([20, 5], [20, 5])


@pytest.mark.parametrize("repaired", [5, 90])
def test_a_repair_is_expected_to_take_the_mean_time_until_it_ends(run_with, expected, repaired):
    scenario = shop(None, job("A", {"M": 10}), job("B", {"N": 1}))
    disturbances = Disturbances(breakdowns=RandomBreakdowns(mtbf=10, duration=(1, 99)))
    result = run_with(
        scenario, disturbances, outages=[Outage(2, repaired, 0), Outage(2, repaired, 1)]
    )
    assert result.makespan == repaired + 8
    assert expected[2] == ([60, 1], [60, 52])


@pytest.mark.parametrize(("recovery", "span"), [("reroute", (2, 7)), ("reschedule", (0, 20))])
def test_rescheduling_leaves_a_broken_machine_even_if_its_repair_turns_out_short(
    run_with, recovery, span
):
    disturbances = Disturbances(breakdowns=RandomBreakdowns(mtbf=10, duration=(1, 99)))
    scenario = shop(None, job("J", {"M": 5, "N": 20}))
    assert spans(run_with(scenario, disturbances, recovery, outages=[Outage(0, 2, 0)])) == [
        ("J", *span)
    ]


def test_a_blockage_that_outlasts_its_expected_end_is_looked_at_again(run_with):
    # At 0, waiting promises 16 + 10 and the detour 15 + 12. At 16, it is 24 + 10 against 16 + 12.
    scenario = shop(floor("in-m:10 in-a:6 a-m:6", "in m", M="m"), job("J", {"M": 0}))
    disturbances = Disturbances(
        RandomBlockages(0.3, "once", (1, 30)), (Blockage(("in", "a"), 0, 15),)
    )
    result = run_with(scenario, disturbances, "reroute", outages=[Outage(0, 30, 0)])
    assert arrivals(result, 1) == [("in", 0), ("a", 22), ("m", 28)]
    assert [reroute.time for reroute in result.reroutes] == [16]


def test_a_vehicle_turns_back_when_the_lane_that_it_avoids_opens_early(run_with):
    scenario = shop(floor("in-m:10 in-a:2 a-m:28", "in m", M="m"), job("J", {"M": 0}))
    disturbances = Disturbances(RandomBlockages(0.3, "once", (1, 60)))
    result = run_with(scenario, disturbances, "reroute", outages=[Outage(0, 1, 0)])
    assert arrivals(result, 1) == [("in", 0), ("a", 2), ("in", 4), ("m", 14)]


def test_news_during_a_pause_between_decisions_is_acted_on_when_it_ends(monkeypatch):
    monkeypatch.setattr("sim.running.recovery.dispatcher.STEPS_A_RUN", 1)
    scenario = shop(floor("in-m:2 in-a:2 a-m:2 a-b:2 b-m:2", "in m", M="m"), job("J", {"M": 0}))
    result = run(scenario, blocked=[("in-m", 0, 100), ("a-m", 1, 100)])
    first, second = (reroute.time for reroute in result.reroutes)
    assert first == 0 and second > 2 and result.makespan == second + 4


def test_only_a_vehicle_whose_way_changes_counts_as_rerouted():
    layout = floor("in-m:2 in-a:2 a-m:2 in-n:3", "in m n", M="m", N="n")
    scenario = shop(layout, job("A", {"M": 1}), job("B", {"N": 1}), vehicles=2)
    result = run(scenario, [1, 2], [("in-m", 0, 100)])
    assert [(each.vehicle, each.new) for each in result.reroutes] == [("AGV1", ("in", "a", "m"))]


@pytest.mark.parametrize("recovery", ["reroute", "dispatch"])
def test_a_blockage_that_should_be_over_is_news_when_a_vehicle_meets_it(run_with, recovery):
    # It is expected to end at 16, before the part is released. At 21, 26 + 10 loses to 21 + 12.
    scenario = shop(floor("in-m:10 in-a:6 a-m:6", "in m", M="m"), job("J", {"M": 0}, release=20))
    disturbances = Disturbances(RandomBlockages(0.3, "once", (1, 30)))
    result = run_with(scenario, disturbances, recovery, outages=[Outage(0, 30, 0)])
    assert arrivals(result, 1) == [("in", 0), ("a", 27), ("m", 33)]


def test_a_plan_that_will_run_flat_is_planned_again_once_every_vehicle_has_a_way_out(monkeypatch):
    search = Dispatcher._search
    monkeypatch.setattr(
        Dispatcher,
        "_search",
        lambda self, work: search(self, work) if len(work.situation.clearing) else (work, FAILED),
    )
    layout = replace(floor("in-m:6", "in m", M="m"), chargers=("in", "m"))
    battery = Battery(40, 1, charge=4, start=8)
    scenario = shop(layout, job("J", {"M": 1}, release=10), battery=battery)
    assert run(scenario, blocked=[("in-m", 0, 99, 4)], recovery="dispatch").vehicles[0].flat is None
