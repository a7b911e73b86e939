"""Plans with batteries, types, shared lanes and zones, worked out by hand."""

from dataclasses import replace

import pytest

import shopweave
from layouts.layout import Lane, Zone
from scenarios.elements import Battery, Job, VehicleType
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, in_file_order, job, run, shop, way

PRESS = replace(floor("in-m:6", M="m"), chargers=("in",))


def charges(result, vehicle=1):
    return [(each.node, each.start, each.end) for each in result.vehicles[vehicle - 1].charges]


def solve(scenario):
    return shopweave.solve(scenario, generations=2, workers=1)


def crates(count, origin="load", destination="unload"):
    return [Job(f"{origin}{n}", (), origin=origin, destination=destination) for n in range(count)]


def test_a_vehicle_in_a_hurry_charges_only_what_its_trip_and_its_way_back_need():
    jobs = job("A", {"M": 1}), job("B", {"M": 1})
    result = run(shop(PRESS, *jobs, battery=Battery(16, drive=1, charge=4)))
    assert (charges(result), result.makespan, result.energy) == ([("in", 12, 14)], 21, 24)


def test_a_vehicle_with_time_to_spare_charges_to_full():
    jobs = job("A", {"M": 1}), job("B", {"M": 1}, release=40)
    result = run(shop(PRESS, *jobs, battery=Battery(16, drive=1, charge=4)))
    assert (charges(result), result.makespan) == ([("in", 12, 15)], 47)


def test_two_vehicles_in_a_depot_take_turns_at_its_charger():
    jobs, empty = (job("A", {"M": 1}), job("B", {"M": 1})), Battery(40, 1, charge=1, start=0)
    result = run(shop(PRESS, *jobs, vehicles=2, battery=empty), [1, 2])
    assert charges(result, 1)[0][2] == charges(result, 2)[0][1] == 12


def test_a_vehicle_that_draws_at_rest_charges_all_through_a_long_operation():
    result = run(shop(PRESS, job("A", {"M": 200}), battery=Battery(30, 1, charge=5, idle=0.5)))
    assert len(charges(result)) > 2
    assert result.makespan == 206


def test_recovery_charges_for_a_slow_lane_on_which_waiting_runs_flat():
    scenario = shop(PRESS, job("A", {"M": 1}), battery=Battery(40, 1, charge=4, start=12))
    slow = shopweave.Disturbances(events=(shopweave.Blockage(("in", "m"), 0, 99, 2),))
    simulator = Simulator(scenario)
    waited, rerouted = (
        simulator.run(in_file_order(simulator), slow, 0, each) for each in ("wait", "reroute")
    )
    assert waited.vehicles[0].flat == 12
    assert (rerouted.vehicles[0].flat, shopweave.check(rerouted)) == (None, [])
    assert (charges(rerouted), rerouted.makespan) == ([("in", 0, 3)], 3 + 12 + 1)


@pytest.mark.parametrize(("due", "machine", "energy"), [(None, "Near", 2), (15, "Far", 10)])
def test_the_least_energy_is_sought_among_plans_that_keep_the_due_dates(due, machine, energy):
    layout = replace(floor("in-n in-f:5", Near="n", Far="f"), chargers=("in",))
    part, battery = job("A", {"Near": 30, "Far": 2}, due=due), Battery(50, 1, charge=1)
    result = solve(shop(layout, part, battery=battery, objective="energy"))
    assert (result.operations[0].machine, result.energy) == (machine, energy)
    assert (result.quickest.makespan, result.quickest.energy) == (7, 10)


def test_a_trip_goes_to_a_type_that_may_carry_it_and_keeps_to_its_lanes():
    layout = floor("in-a:2 a-m:2", M="m")
    layout = replace(layout, lanes=(*layout.lanes, Lane("in", "m", 1, types=("lift",))))
    types = VehicleType("lift"), VehicleType("tug", slowness=3, handling_time=1)
    result = run(shop(layout, job("A", {"M": 1}, carriers=("tug",)), vehicles=2, types=types), [1])
    assert (way(result, 2)[:3], result.makespan) == (["in", "a", "m"], 1 + 12 + 1 + 1)


@pytest.mark.parametrize(("capacity", "makespan"), [(1, 30), (2, 20), (3, 12)])
def test_vehicles_follow_each_other_as_far_as_a_lane_holds_them(capacity, makespan):
    layout = floor("in-out", "in out", unload="out")
    layout = replace(layout, lanes=(Lane("in", "out", 10, capacity=capacity),))
    assert solve(shop(layout, *crates(3), vehicles=3)).makespan == makespan


@pytest.mark.parametrize(("twin_lanes", "makespan"), [("shared", 16), ("separate", 8)])
def test_vehicles_pass_each_other_on_separate_twin_lanes(twin_lanes, makespan):
    layout = replace(floor("in>out:8 out>in:8", "in out", unload="out"), twin_lanes=twin_lanes)
    jobs = *crates(1), *crates(1, "unload", "load")
    assert solve(shop(layout, *jobs, vehicles=2, start=("in", "out"))).makespan == makespan


def test_the_second_vehicle_enters_a_zone_a_tick_after_the_first_has_left():
    layout = floor("in-a a-b:5 b-out in-c c-d:5 d-out", "in out", unload="out")
    layout = replace(layout, zones={"hall": Zone(("a", "b", "c", "d"))})
    assert solve(shop(layout, *crates(2), vehicles=2)).makespan == 7 + 6


def test_a_vehicle_waits_for_its_part_in_the_depot_and_the_result_replays_so():
    result = solve(shop(floor("in-m:2 m-out:2", M="m", unload="out"), job("A", {"M": 60})))
    stays = {v.node: v.depart - v.arrive for v in result.vehicles[0].route[:-1] if v.arrive < 62}
    assert result.makespan == 64
    assert stays["in"] > 50 > 5 > stays["m"]
    assert shopweave.simulate(result).vehicles == result.vehicles
