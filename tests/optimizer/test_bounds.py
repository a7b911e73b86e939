"""The lower bound, against hand-solved shops, brute force and published values."""

import csv
import math
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from layouts.layout import Lane, Layout, Node, TravelMatrix
from optimizer.bounds import lower_bound
from optimizer.bounds.one_machine import preemptive_makespan
from scenarios.loading import load
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from sim.problem.roadmap import NONE, build_roadmap, name_roadmap
from sim.problem.shop import build_shop, drop_place, pickup_place


def chain(name, *steps, release=0):
    operations = (
        Operation(f"O{n}", machines, (f"O{n - 1}",) if n else ())
        for n, machines in enumerate(steps)
    )
    return Job(name, tuple(operations), release)


def arrays(scenario):
    names = name_roadmap(scenario)
    return build_shop(scenario, names, build_roadmap(scenario, names))


def shop_of(*jobs, layout=None, **fleet):
    names = sorted({name for job in jobs for step in job.operations for name in step.machines})
    return arrays(Scenario(jobs, tuple(map(Machine, names)), layout, Fleet(**fleet)))


def matrix(names, *rows):
    return TravelMatrix(tuple(names), rows, {name: name for name in names})


def test_a_path_counts_release_travel_and_handling_but_no_trip_within_a_node():
    roadmap = matrix(["load", "A", "B"], (0, 2, 9), (9, 0, 4), (9, 9, 0))
    job = chain("J", {"A": 3}, {"A": 7, "B": 2}, release=10)
    assert lower_bound(shop_of(job, layout=roadmap, handling_time=1), 0) == 10 + 4 + 3 + 7


def test_an_assembly_waits_for_its_slowest_part():
    parts = (Operation("a", {"A": 4}), Operation("b", {"B": 6}))
    job = Job("J", (*parts, Operation("join", {"A": 2}, ("a", "b"))))
    assert lower_bound(shop_of(job), 0) == 8


def test_a_late_urgent_operation_interrupts_in_the_one_machine_bound():
    assert preemptive_makespan([(0, 5, 1), (2, 2, 6)]) == 10
    assert preemptive_makespan([(0, 5, 4), (2, 2, 5)]) == 11


def test_like_machines_share_the_work_that_comes_after_a_release():
    late = [chain(f"J{n}", {"A": 3, "B": 3}, release=20) for n in range(4)]
    assert lower_bound(shop_of(chain("early", {"A": 1, "B": 1}), *late), 0) == 26


def test_a_slow_second_machine_helps_only_as_much_as_it_can():
    jobs = [chain(f"J{n}", {"A": 1, "B": 3}) for n in range(12)]
    assert lower_bound(shop_of(*jobs), 0) == 9


def test_branching_sees_that_three_operations_do_not_halve():
    shop = shop_of(*(chain(f"J{n}", {"A": time, "B": time}) for n, time in enumerate([4, 5, 5])))
    assert (lower_bound(shop, 0), lower_bound(shop)) == (7, 9)


def test_the_bound_rounds_up_to_what_all_times_are_multiples_of():
    shop = shop_of(*(chain(f"J{n}", {"A": 40, "B": 40}) for n in range(3)))
    assert lower_bound(shop, 0) == 80


@pytest.mark.parametrize(("vehicles", "bound"), [(1, 4 * 10 + 3 * 10), (2, 2 * 10 + 10), (9, 10)])
def test_a_vehicle_drives_back_empty_for_every_job_but_its_last(vehicles, bound):
    nodes = {"in": Node(depot=True), "a": Node(), "out": Node(depot=True)}
    lanes = (Lane("in", "a", 4), Lane("a", "out", 6))
    roadmap = Layout(nodes, lanes, {"load": "in", "A": "a", "unload": "out"})
    jobs = [chain(f"J{n}", {"A": 0}) for n in range(4)]
    assert lower_bound(shop_of(*jobs, layout=roadmap, vehicles=vehicles)) == bound


def test_a_way_back_that_beats_the_matrix_entry_is_allowed_for():
    roadmap = matrix(["load", "A", "B"], (0, 1, 1), (50, 0, 1), (1, 50, 0))
    jobs = [chain(f"J{n}", {"A": 0}, {"B": 0}) for n in range(2)]
    assert lower_bound(shop_of(*jobs, layout=roadmap)) == 5


def brute_force(shop):
    """The optimum over every choice of machines, vehicles and order of tasks."""
    first, travel = shop.first_predecessor.tolist(), shop.travel.tolist()
    before = [shop.predecessors[first[t] : first[t + 1]].tolist() for t in range(len(shop.job))]

    def put(values, index, value):
        return (*values[:index], int(value), *values[index + 1 :])

    def steps(task, ready, machines, free, fleet):
        if task < shop.operations:
            end = max(ready, free[machines[task]]) + shop.duration[task, machines[task]]
            yield end, put(free, machines[task], end), fleet
            return
        pickup, drop = (
            place.py_func(shop, machines, task - shop.operations)
            for place in (pickup_place, drop_place)
        )
        if pickup == drop:
            yield ready, free, fleet
            return
        for index, (place, time) in enumerate(fleet):
            end = max(ready, time + travel[place][pickup]) + travel[pickup][drop]
            end += 2 * shop.handling
            yield end, free, tuple(sorted((*fleet[:index], (drop, end), *fleet[index + 1 :])))

    @cache
    def finish(machines, ends, free, fleet):
        best = math.inf if NONE in ends else max(ends)
        for task, end in enumerate(ends):
            if end == NONE and all(ends[other] != NONE for other in before[task]):
                ready = max([int(shop.release[task]), *(ends[other] for other in before[task])])
                for time, *state in steps(task, ready, machines, free, fleet):
                    best = min(best, finish(machines, put(ends, task, time), *state))
        return best

    start = ((NONE,) * len(before), (0,) * len(shop.machine_place))
    fleet = tuple((place, 0) for place in shop.start_place.tolist())
    options = [[m for m, time in enumerate(row) if time != NONE] for row in shop.duration]
    return min(finish(machines, *start, fleet) for machines in product(*options))


@st.composite
def tiny_jobs(draw, sizes):
    options = st.dictionaries(st.sampled_from("ABC"), st.integers(0, 9), min_size=1, max_size=2)
    jobs = []
    for number, size in enumerate(draw(st.sampled_from(sizes))):
        steps = [
            Operation(
                f"O{n}", draw(options), tuple(f"O{k}" for k in range(n) if draw(st.booleans()))
            )
            for n in range(size)
        ]
        jobs.append(Job(f"J{number}", tuple(steps), draw(st.sampled_from([0, 0, 3, 12]))))
    return jobs


@settings(max_examples=40)
@given(tiny_jobs([(2, 2, 1), (3, 2), (1, 1, 1, 1, 1)]))
def test_without_transport_the_bound_of_a_tiny_shop_is_its_optimum(jobs):
    shop = shop_of(*jobs)
    assert lower_bound(shop) == brute_force(shop)


@settings(max_examples=40)
@given(tiny_jobs([(2, 1), (3,), (1, 1, 1)]), st.data())
def test_the_bound_never_exceeds_the_optimum_on_any_matrix(jobs, data):
    nodes = ("w", "x", "y", "z")
    node, row = st.sampled_from(nodes), st.tuples(*[st.integers(0, 15)] * 4)
    stations = st.fixed_dictionaries(
        dict.fromkeys(["load", *"ABC"], node), optional={"unload": node}
    )
    roadmap = TravelMatrix(nodes, data.draw(st.tuples(*[row] * 4)), data.draw(stations))
    start = tuple(data.draw(st.lists(node, min_size=1, max_size=2)))
    fleet = {"vehicles": len(start), "start": start, "handling_time": data.draw(st.integers(0, 1))}
    shop = shop_of(*jobs, layout=roadmap, **fleet)
    assert lower_bound(shop) <= brute_force(shop)


def test_no_bound_exceeds_a_published_makespan_and_many_meet_one(public_data):

    met = 0
    for table in (public_data / "benchmarks").glob("*/best_known.csv"):
        for row in csv.DictReader(table.read_text().splitlines()):
            scenario = load(next(table.parent.glob(row["instance"] + ".*")))
            bound = scenario.clock.time(lower_bound(arrays(scenario), steps=30_000))
            assert bound <= float(row["best_known"]), row["instance"]
            met += bound == float(row["best_known"])
    assert met >= 50
