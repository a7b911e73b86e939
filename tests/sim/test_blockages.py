"""Scripted blockages have the effects that can be worked out by hand."""

import pytest

from scenarios.scenario import Machine
from tests.sim.small_shops import arrivals, floor, job, run, shop, way

RECOVERIES = ["wait", "reroute", "reschedule"]
every_recovery = pytest.mark.parametrize("recovery", RECOVERIES)


def delivery(lanes):
    """One part to take from the depot `in` to a machine in the depot `m`."""
    return shop(floor(lanes, "in m", M="m"), job("J", {"M": 0}))


@every_recovery
@pytest.mark.parametrize(("closes_at", "makespan"), [(3, 6), (2, 24)])
def test_a_vehicle_in_a_lane_drives_on_but_none_enters_as_it_closes(recovery, closes_at, makespan):
    result = run(delivery("in-a:2 a-m:4"), blocked=[("a-m", closes_at, 20)], recovery=recovery)
    assert (result.planned_makespan, result.makespan) == (6, makespan)


@pytest.mark.parametrize(
    ("recovery", "closed_for", "makespan"),
    [("reroute", 2, 12), ("reroute", 100, 30), ("reschedule", 100, 30), ("wait", 100, 110)],
)
def test_a_detour_is_taken_only_when_it_beats_waiting(recovery, closed_for, makespan):
    scenario = delivery("in-m:10 in-a:15 a-m:15")
    result = run(scenario, blocked=[("in-m", 0, closed_for)], recovery=recovery)
    assert result.makespan == makespan
    assert [each.new for each in result.reroutes] == [("in", "a", "m")] * (makespan == 30)


def test_a_trip_is_rerouted_again_when_its_detour_closes_too():
    scenario = delivery("in-m:2 in-a:2 a-m:2 a-b:2 b-m:2")
    result = run(scenario, blocked=[("in-m", 0, 100), ("a-m", 1, 100)])
    assert arrivals(result, 1) == [("in", 0), ("a", 2), ("b", 4), ("m", 6)]


def test_an_empty_vehicle_is_rerouted_twice_on_its_way_to_park():
    layout = floor("in>m m>p p>in m>a:2 a>in:2 a>b:2 b>in:2", M="m")
    result = run(shop(layout, job("J", {"M": 0})), blocked=[("m-p", 1, 100), ("a-in", 2, 100)])
    assert arrivals(result, 1)[1:] == [("m", 1), ("a", 3), ("b", 5), ("in", 7)]


@every_recovery
def test_overlapping_blockages_close_a_lane_until_the_later_end(recovery):
    blocked = [("a-m", 5, 15), ("m-a", 10, 20)]
    assert run(delivery("in-a:6 a-m"), blocked=blocked, recovery=recovery).makespan == 21


@every_recovery
def test_vehicles_wait_when_the_only_way_to_a_machine_closes(recovery):
    layout = floor("in-a a-m", M="m")
    scenario = shop(layout, job("A", {"M": 9}), job("B", {"M": 9}), vehicles=2)
    result = run(scenario, [1, 2], [("a-m", 0, 50)], recovery)
    assert result.makespan == 51 + 9 + 9


@every_recovery
@pytest.mark.parametrize("blockage", [("m-spare", 0, 50), ("in-m", 30, 50)])
def test_a_blockage_that_meets_no_vehicle_changes_nothing(recovery, blockage):
    layout = floor("in-m m-spare", M="m")
    scenario = shop(layout, job("A", {"M": 30}), job("B", {"M": 9}), vehicles=2)
    calm, blocked = run(scenario, [1, 2]), run(scenario, [1, 2], [blockage], recovery)
    assert (blocked.operations, blocked.vehicles) == (calm.operations, calm.vehicles)


@pytest.mark.parametrize(
    ("recovery", "slow_until", "makespan"),
    [("wait", 2, 12), ("reroute", 2, 6), ("reroute", 100, 12)],
)
def test_a_slow_lane_is_entered_at_once_unless_waiting_is_sooner(recovery, slow_until, makespan):
    result = run(delivery("in-m:4"), blocked=[("in-m", 0, slow_until, 3)], recovery=recovery)
    assert result.makespan == makespan


def test_rescheduling_moves_open_work_but_not_the_past_or_a_part_aboard():
    layout = floor("in-m in-n:6 in-p:2 in-q:3", "in m n p q", M="m", N="n", P="p", Q="q")
    jobs = (job("A", {"M": 20}), job("B", {"N": 1, "Q": 1}), job("C", {"P": 1, "Q": 2}, release=5))
    scenario = shop(layout, *jobs, machines=map(Machine, "MNPQ"), vehicles=2)
    # At 2, A is running and B is aboard AGV2. C has not been picked up, and its way is closed.
    rerouted, rescheduled = (run(scenario, [1, 2, 1], [("in-p", 2, 99)], r) for r in RECOVERIES[1:])
    assert (rerouted.makespan, rescheduled.makespan) == (102, 21)
    assert [(row.machine, row.start) for row in rescheduled.operations] == [
        ("M", 1),
        ("N", 6),
        ("Q", 8),
    ]
    assert way(rescheduled, 2) == ["in", "n"]
