"""Vehicles keep out of each other's way in the situations that break other tools."""

import pytest

from shopweave_base.errors import InputError
from tests.sim.small_shops import arrivals, floor, job, run, shop, way


@pytest.mark.parametrize("standing_on", ["a", "m"], ids=["the path", "the goal"])
def test_an_idle_vehicle_that_never_gets_work_makes_way(standing_on):
    layout = floor("in-a a-m m-out", "in out", M="m")
    result = run(shop(layout, job("J", {"M": 3}), vehicles=2, start=("in", standing_on)))
    # From a, the nearest depot is through the one lane that the working vehicle needs first.
    assert result.makespan == {"a": 6, "m": 5}[standing_on]
    assert way(result, 2)[-1] in ("in", "out")


def test_two_vehicles_make_their_last_deliveries_to_one_station():
    layout = floor("in>m m>a a>in", M="m")
    result = run(shop(layout, job("A", {"M": 1}), job("B", {"M": 1}), vehicles=2), [1, 2])
    assert [t.dropoff for t in result.transports] == [1, 2]
    assert way(result, 1) == way(result, 2) == ["in", "m", "a", "in"]


@pytest.mark.parametrize(("bay", "arrival"), [("", 12), ("b-bay", 9)])
def test_opposite_trips_share_a_corridor(bay, arrival):
    layout = floor(f"in-a:2 a-b:2 b-out:2 {bay}", "in out", M="out")
    scenario = shop(layout, job("A", {"M": 0}), job("B", {"M": 0}), vehicles=2, start=("in", "out"))
    result = run(scenario, [1, 2])
    # AGV1 passes b at 4. AGV2 waits for it at out until 6, or in the bay, and is back on b at 5.
    assert arrivals(result, 1) == [("in", 0), ("a", 2), ("b", 4), ("out", 6)]
    assert ("in", arrival) in arrivals(result, 2)


def test_the_second_vehicle_waits_before_the_mouth_of_a_spur():
    layout = floor("in>a a>mouth mouth>back back>in mouth-s s-m", M="m")
    result = run(shop(layout, job("A", {"M": 1}), job("B", {"M": 1}), vehicles=2), [1, 2])
    assert arrivals(result, 1)[:7] == [
        ("in", 0), ("a", 1), ("mouth", 2), ("s", 3), ("m", 4), ("s", 5), ("mouth", 6),
    ]  # fmt: skip
    assert arrivals(result, 2)[:5] == [("in", 0), ("a", 2), ("mouth", 7), ("s", 8), ("m", 9)]


def test_at_a_crossing_the_vehicle_planned_first_goes_at_once():
    layout = floor("in-x x-east north-x x-south", "in east north south", E="east")
    scenario = shop(
        layout, job("A", {"E": 0}), job("B", {"E": 0}), vehicles=2, start=("in", "north")
    )
    result = run(scenario, [1, 2])
    assert arrivals(result, 1)[1] == ("x", 1)
    assert arrivals(result, 2)[1] == ("x", 2)


def test_a_crowded_one_way_ring_finishes_if_it_has_a_depot():
    layout = floor("in>a a>b b>c c>d d>in", M="c")
    jobs = [job(f"J{number}", {"M": 1}) for number in range(4)]
    result = run(shop(layout, *jobs, vehicles=4, start=("a", "b", "c", "d")), [4, 3, 2, 1])
    assert [t.dropoff for t in result.transports] == [4, 5, 6, 7]


def test_a_crowded_one_way_ring_without_a_depot_is_refused():
    with pytest.raises(InputError, match="depot"):
        shop(floor("in>a a>b b>c c>d d>in", "", M="c"), job("J", {"M": 1}), vehicles=4)


def test_a_job_may_be_released_long_after_every_vehicle_has_parked():
    layout = floor("in-m m-out", "in out", M="m", unload="out")
    result = run(shop(layout, job("A", {"M": 2}), job("B", {"M": 2}, release=10**6), vehicles=2))
    assert result.makespan == 10**6 + 4


def test_clearance_parts_two_vehicles_at_a_node():
    scenario = shop(
        floor("in>m m>a a>in", M="m"), job("A", {"M": 0}), job("B", {"M": 0}),
        vehicles=2, clearance=3, handling_time=2,
    )  # fmt: skip
    # AGV1 loads until 2, is at m from 3 to 5, and AGV2 may follow at 8.
    assert [t.dropoff for t in run(scenario, [1, 2]).transports] == [5, 10]


def test_a_busy_lane_is_driven_round_when_that_is_sooner():
    layout = floor("in-out:10 in-a:6 a-out:6", "in out", M="out")
    result = run(shop(layout, job("A", {"M": 0}), job("B", {"M": 0}), vehicles=2), [1, 2])
    assert arrivals(result, 2) == [("in", 0), ("a", 6), ("out", 12)]
