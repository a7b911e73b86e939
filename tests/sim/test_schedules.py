"""Operations get the times that can be worked out by hand."""

from dataclasses import replace

import pytest

from layouts.layout import Lane, Layout, Node, TravelMatrix
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, in_file_order, job, run, shop, spans, way


def test_an_operation_of_length_zero_waits_for_its_machine():
    result = run(shop(None, job("A", {"M": 5}), job("B", {"M": 0}, {"N": 1})))
    assert spans(result) == [("A", 0, 5), ("B", 5, 5), ("B", 5, 6)]


def test_decimal_times_add_up_exactly():
    result = run(shop(None, job("A", {"M": 0.1}, {"M": 0.2}), job("B", {"N": 0.3})))
    assert sorted(row.end for row in result.operations) == [0.1, 0.3, 0.3]


@pytest.mark.parametrize(("step", "drive"), [(1, 1), (0.1, 0.4), (0.001, 0.334)])
@pytest.mark.filterwarnings("ignore::shopweave_base.errors.InputWarning")
def test_a_time_from_length_and_speed_is_rounded_up_to_a_tick(step, drive):
    nodes = {"in": Node(depot=True), "m": Node()}
    layout = Layout(nodes, (Lane("in", "m", length=1),), {"load": "in", "M": "m"})
    jobs, machines = (job("J", {"M": 0}),), (Machine("M"),)
    scenario = Scenario(jobs, machines, layout, Fleet(speed=3), time_unit="s", time_step=step)
    assert run(scenario).makespan == drive


@pytest.mark.parametrize(
    ("stations", "second", "trips", "makespan"),
    [
        ({"M": "a"}, "M", 1, 7),
        ({"M": "a", "N": "a"}, "N", 1, 7),
        ({"M": "in", "N": "in"}, "N", 0, 5),
    ],
    ids=["one machine", "two machines on one node", "machines on the load node"],
)
def test_no_trip_is_made_within_one_node(stations, second, trips, makespan):
    result = run(shop(floor("in-a:2", **stations), job("J", {"M": 2}, {second: 3})))
    assert (len(result.transports), result.makespan) == (trips, makespan)


@pytest.mark.parametrize("vehicles", [1, 5])
def test_one_job_with_one_operation_needs_one_vehicle(vehicles):
    layout = floor("in-m:2 m-out:3", "in out", M="m", unload="out")
    result = run(shop(layout, job("J", {"M": 4}), vehicles=vehicles, handling_time=1))
    assert result.makespan == (1 + 2 + 1) + 4 + (1 + 3 + 1)
    assert all(way(result, idle) == ["in"] for idle in range(2, vehicles + 1))


def test_an_assembly_starts_when_its_last_part_is_there():
    steps = (
        Operation("cut", {"M": 4}),
        Operation("bend", {"N": 1}),
        Operation("join", {"N": 2}, ("cut", "bend")),
    )
    layout = floor("in-m in-n m-n:2", M="m", N="n")
    result = run(shop(layout, Job("J", steps), vehicles=2), [1, 2, 1, 1])
    assert spans(result)[-1] == ("J", 7, 9)


def test_a_matrix_is_used_as_it_is_though_a_detour_would_be_shorter():
    times = ((0, 9, 1), (1, 0, 1), (1, 1, 0))
    matrix = TravelMatrix(("in", "m", "n"), times, {"load": "in", "M": "m"})
    result = run(shop(matrix, job("A", {"M": 1}), job("B", {"M": 1})))
    assert spans(result) == [("A", 9, 10), ("B", 19, 20)]


def test_a_first_setup_counts_only_for_the_first_job():
    oven = Machine("M", setups={(None, "red"): 5, (None, "blue"): 7, ("red", "blue"): 2})
    jobs = [job(n, {"M": 1}, family=f) for n, f in [("A", "red"), ("B", "red"), ("C", "blue")]]
    result = run(shop(None, *jobs, machines=[oven]))
    assert spans(result) == [("A", 5, 6), ("B", 6, 7), ("C", 9, 10)]
    assert [row.setup for row in result.operations] == [(0, 5), None, (7, 9)]


def test_an_operation_on_another_machine_causes_no_setup():
    oven = Machine("M", setups={("red", "blue"): 9, ("blue", "red"): 9})
    jobs = [job("A", {"M": 1}, family="red"), job("B", {"N": 1}, family="blue")]
    assert run(shop(None, *jobs, job("C", {"M": 1}, family="red"), machines=[oven])).makespan == 2


def test_a_machine_is_set_up_while_its_part_is_on_the_way():
    oven = Machine("M", setups={(None, "red"): 3})
    result = run(shop(floor("in-m:4", M="m"), job("A", {"M": 1}, family="red"), machines=[oven]))
    assert (result.operations[0].setup, result.makespan) == ((0, 3), 5)


def test_an_operation_starts_only_where_it_fits_between_planned_stops():
    oven = Machine("M", downtime=((3, 5), (8, 10)))
    result = run(shop(None, job("A", {"M": 3}), job("B", {"M": 4}), machines=[oven]))
    assert spans(result) == [("A", 0, 3), ("B", 10, 14)]


def test_tardiness_counts_the_trip_to_unload_and_only_jobs_that_are_late():
    layout = floor("in-m m-out", "in out", M="m", unload="out")
    scenario = shop(layout, job("A", {"M": 2}, due=3), job("B", {"M": 2}, due=50))
    assert run(scenario).tardiness == 1
    simulator = Simulator(replace(scenario, objective="tardiness"))
    assert simulator.fitness(in_file_order(simulator)) == (1, 10)
