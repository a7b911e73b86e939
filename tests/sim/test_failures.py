"""Machines and vehicles that fail, for a while or for good."""

from collections import Counter
from dataclasses import replace

import pytest

from benchmarks.soak import soak
from scenarios.disturbances import Disturbances, MachineFailure, VehicleFailure
from scenarios.validation.warnings import chosen_bays
from shopweave_base.errors import InputError
from sim.checker import check
from sim.running.simulator import Simulator
from tests.sim.small_shops import arrivals, floor, in_file_order, job, shop, spans

RECOVERIES = ["wait", "reroute", "dispatch", "reschedule"]
TWINS = shop(floor("in-m:2 m-n:3", "in m n", M="m", N="n"), job("J", {"M": 10, "N": 10}))


def run(scenario, *events, recovery="reroute", vehicles=None):
    simulator = Simulator(scenario)
    chromosome = in_file_order(simulator, vehicles)
    result = simulator.run(chromosome, Disturbances(events=events), 0, recovery)
    assert check(result) == []
    return result


def rules(result):
    return {violation.rule for violation in check(result)}


def test_a_stop_for_a_while_pauses_the_work():
    assert spans(run(TWINS, MachineFailure("M", 5, 9))) == [("J", 2, 16)]


@pytest.mark.parametrize("recovery", RECOVERIES)
def test_work_on_a_lost_machine_is_carried_on_and_starts_again(recovery):
    result = run(TWINS, MachineFailure("M", 5), recovery=recovery)
    assert spans(result) == [("J", 8, 18)]
    assert [(lost.machine, lost.start, lost.end) for lost in result.abandoned] == [("M", 2, 5)]
    assert [(trip.source, trip.target) for trip in result.transports] == [("in", "m"), ("m", "n")]


def test_work_that_ends_as_its_machine_is_lost_is_done():
    assert spans(run(TWINS, MachineFailure("M", 12))) == [("J", 2, 12)]


@pytest.mark.parametrize(
    ("recovery", "end", "makespan"),
    [("reroute", 90, 100), ("reschedule", 90, 15), ("reschedule", 4, 14)],
)
def test_a_part_is_carried_on_from_a_broken_machine_where_that_pays(recovery, end, makespan):
    assert run(TWINS, MachineFailure("M", 2, end), recovery=recovery).makespan == makespan


def test_the_checker_accounts_for_every_leg_and_attempt():
    result = run(TWINS, MachineFailure("M", 5))
    assert "transport" in rules(replace(result, transports=result.transports[:1]))
    assert "transport" in rules(replace(result, transports=result.transports[1:]))
    assert rules(replace(result, abandoned=(replace(result.abandoned[0], end=4),))) == {"abandoned"}
    lost = replace(TWINS, disturbances=Disturbances(events=(MachineFailure("M", 5),)))
    assert rules(replace(run(TWINS), scenario=lost, recovery="wait")) == {"failure"}


def test_a_failed_vehicle_delivers_parks_and_comes_back():
    two = shop(floor("in-a:1 a-m:1", M="m"), job("A", {"M": 1}), job("B", {"M": 1}))
    result = run(two, VehicleFailure("AGV1", 1, 20), recovery="wait")
    assert [(trip.pickup, trip.dropoff) for trip in result.transports] == [(0, 2), (20, 22)]
    assert ("in", 4) in arrivals(result, 1)


@pytest.mark.parametrize("recovery", RECOVERIES)
def test_another_vehicle_takes_over_from_a_lost_one(recovery):
    two = shop(floor("in-m:2", "in m", M="m"), job("A", {"M": 1}), job("B", {"M": 1}), vehicles=2)
    result = run(two, VehicleFailure("AGV1", 1), recovery=recovery)
    assert [(trip.vehicle, trip.pickup) for trip in result.transports] == [("AGV1", 0), ("AGV2", 1)]


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ((MachineFailure("M", 5), MachineFailure("N", 9)), "at 9, job J can .* O1 of J has no"),
        ((VehicleFailure("AGV1", 0),), "job J can no longer be done: every vehicle"),
    ],
)
def test_a_job_that_can_no_longer_be_done_is_named(events, words):
    with pytest.raises(InputError, match=words):
        run(TWINS, *events)


def test_random_failures_break_no_rule():
    tally = sum(map(soak, range(6)), Counter())
    assert tally["Runs"] > tally["Refused"] and tally["Failures"] > 100
    assert (tally["Deadlocks"], tally["Violations"], tally["Flat plans"]) == (0, 0, 0)


def test_a_start_that_cannot_be_a_bay_is_named_with_its_reason():
    layout = floor("in-a a-m in-p in-q", "", M="m")
    (note,) = chosen_bays(shop(layout, job("J", {"M": 1}), vehicles=2, start=("a", "p")))
    assert '"a" lies on the only way between the load station and station M' in note
