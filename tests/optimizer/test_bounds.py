"""The lower bound, against hand-solved shops, brute force and published values."""

import csv
import math
import random
import time
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from layouts.layout import Lane, Layout, Node, TravelMatrix
from optimizer.bounds import coverage, lower_bound, tardiness_bound
from optimizer.bounds.machine_load import preemptive_makespan
from scenarios.loading import load
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave import solve
from shopweave.summary import summarise
from sim.problem.hours import build_hours
from sim.problem.roadmap import NONE, build_roadmap, name_roadmap
from sim.problem.shop import Shop, build_shop
from sim.problem.timing import operation_times, setup_time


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


def with_stops(shop, stops=(), repeating=(), period=1):
    machines = len(shop.machine_place)
    return shop._replace(hours=build_hours([stops] * machines, [repeating] * machines, period))


def due(job, date):
    return replace(job, due=date)


def test_like_machines_lose_their_break():
    shop = shop_of(*(chain(f"J{n}", {"A": 5, "B": 5}) for n in range(8)))
    assert lower_bound(with_stops(shop, [(10, 17)]), 0) == 27


def test_work_goes_on_over_many_days_of_a_calendar():
    shop = shop_of(*(chain(f"J{n}", {"A": 4}) for n in range(21)))
    assert lower_bound(with_stops(shop, repeating=[(8, 24)], period=24), 0) == 10 * 24 + 4


def test_only_pausable_work_starts_before_a_stop_that_it_does_not_fit():
    shop = with_stops(shop_of(chain("J", {"A": 5})), [(3, 10)])
    assert (lower_bound(shop), lower_bound(shop._replace(pausable=shop.pausable + 1))) == (15, 12)


def test_a_machine_is_set_up_first_and_then_once_for_each_further_family():
    jobs = tuple(replace(chain(f"J{n}", {"A": 10}), family="xyz"[n % 3]) for n in range(6))
    setups = {(a, b): 7 if a else 2 for a in (None, *"xyz") for b in "xyz" if a != b}
    shop = arrays(Scenario(jobs, (Machine("A", setups=setups),)))
    assert lower_bound(shop, 0) == 2 + 60 + 2 * 7


def test_tardiness_counts_the_queue_at_a_machine_by_weight():
    shop = shop_of(*(due(chain(f"J{n}", {"A": 10}), 5) for n in range(3)))
    shop = shop._replace(weight=np.array([1, 2, 3]))
    assert brute_force(shop, tardiness=True) == 3 * 5 + 2 * 15 + 1 * 25
    assert 60 <= tardiness_bound(shop) <= 70


def test_the_near_slow_machine_and_the_far_quick_one_cannot_both_be_counted_on():
    rows = (0, 1, 5), (1, 0, 5), (5, 5, 0)
    jobs = [chain(f"J{n}", {"Near": 10, "Far": 1}) for n in range(30)]
    floor = matrix(["load", "Near", "Far"], *rows)
    # Alone, the vehicle needs about 2 a job and the machines 1. Sharing, they need 50 / 9.
    assert 160 <= lower_bound(shop_of(*jobs, layout=floor), 0) <= 171


def test_a_deadline_that_has_passed_gives_a_weaker_bound():
    shop = shop_of(*(due(chain(f"J{n}", {"A": 10}, release=3), 5) for n in range(3)))
    now = time.monotonic()
    assert (lower_bound(shop, deadline=now), lower_bound(shop, deadline=now + 999)) == (30, 33)
    assert tardiness_bound(shop, deadline=now) == 0


def test_a_tardiness_run_is_summarised_with_its_own_bound_only():
    jobs = (due(chain("J", {"A": 10}), 4),)
    result = solve(Scenario(jobs, (Machine("A"),), objective="tardiness"), generations=1, workers=1)
    lines = summarise(replace(result, tardiness_bound=5))
    assert [text for label, text in lines if label == "Lower bound"] == [
        "5 (the plan is 20.0% above it)"
    ]


def only_carried(shop, *trips):
    """The shop's floor and fleet with no machines, and a job for each (origin, destination)."""
    none, zeros = np.zeros(0, np.int64), np.zeros(len(trips), np.int64)
    origin, destination = np.array(trips).T
    return shop._replace(
        operations=0,
        **dict.fromkeys(["duration", "own_setup", "pausable"], none.reshape(0, 0)),
        **dict.fromkeys(["options", "predecessors", "successors", "machine_place", "family"], none),
        **dict.fromkeys(["first_predecessor", "first_successor"], np.append(zeros, 0)),
        **dict.fromkeys(["release", "wait", "due"], zeros),
        **dict.fromkeys(["source", "target"], zeros + NONE),
        first_option=zeros[:1],
        job=np.arange(len(trips)),
        weight=zeros + 1,
        origin=origin,
        destination=destination,
        hours=build_hours([]),
    )


def test_a_shop_may_only_carry():
    floor = shop_of(chain("J", {"A": 1}), layout=matrix(["load", "A"], (0, 4), (6, 0)))
    shop = only_carried(floor, (0, 1), (0, 1), (1, 1))
    assert lower_bound(shop) == brute_force(shop) == 4 + 6 + 4
    assert tardiness_bound(shop) == 4 + 4


@pytest.mark.parametrize("bound", [coverage.MAKESPAN, coverage.TARDINESS])
def test_each_bound_declares_every_field_of_a_shop(bound):
    assert bound.counted | bound.left_out == set(Shop._fields)


def brute_force(shop, tardiness=False):
    """The optimum over every choice of machines, vehicles and order of tasks."""
    first, travel = shop.first_predecessor.tolist(), shop.travel.tolist()
    before = [shop.predecessors[first[t] : first[t + 1]].tolist() for t in range(len(shop.job))]

    def put(values, index, value):
        return (*values[:index], value, *values[index + 1 :])

    def steps(task, ready, machines, states, fleet):
        if task < shop.operations:
            machine = machines[task]
            free, family = states[machine]
            setup = setup_time(shop, machine, family, task)
            work = shop.duration[task, machine], shop.pausable[task, machine]
            end = operation_times(shop.hours, machine, free, setup, ready, *work)[2]
            yield end, put(states, machine, (end, shop.family[task])), fleet
            return
        trip = task - shop.operations
        pickup, drop = (
            own[trip] if end[trip] == NONE else shop.machine_place[machines[end[trip]]]
            for end, own in ((shop.source, shop.origin), (shop.target, shop.destination))
        )
        if pickup == drop:
            yield ready, states, fleet
            return
        for index, (place, free) in enumerate(fleet):
            end = max(ready, free + travel[place][pickup]) + travel[pickup][drop]
            end += 2 * shop.handling
            yield end, states, tuple(sorted(put(fleet, index, (drop, end))))

    def score(ends):
        complete = np.zeros_like(shop.due)
        np.maximum.at(complete, shop.job, ends)
        return np.maximum(complete - shop.due, 0) @ shop.weight if tardiness else max(ends)

    @cache
    def finish(machines, ends, states, fleet):
        best = math.inf if NONE in ends else score(ends)
        for task, end in enumerate(ends):
            if end == NONE and all(ends[other] != NONE for other in before[task]):
                ready = max([int(shop.release[task]), *(ends[other] for other in before[task])])
                for done, *state in steps(task, ready, machines, states, fleet):
                    later = put(ends, task, int(done + shop.wait[task]))
                    best = min(best, finish(machines, later, *state))
        return best

    start = ((NONE,) * len(before), ((0, 0),) * len(shop.machine_place))
    fleet = tuple((place, 0) for place in shop.start_place.tolist())
    options = [np.flatnonzero(row != NONE).tolist() for row in shop.duration]
    return min(finish(machines, *start, fleet) for machines in product(*options))


def shop_with_any_rules(seed):
    """A tiny shop in which each rule is used half of the time."""
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    carried = seed % 2
    sizes = [(2, 1), (3,), (1, 1)] if carried else [(2, 2), (3, 1), (1, 1, 1, 1)]
    jobs = []
    for number, size in enumerate(rng.choice(sizes)):
        steps = [
            Operation(
                f"O{n}",
                {name: rng.randint(0, 9) for name in rng.sample("AB", rng.randint(1, 2))},
                tuple(f"O{k}" for k in range(n) if rng.random() < 0.6),
            )
            for n in range(size)
        ]
        job = Job(f"J{number}", tuple(steps), rng.choice([0, 0, 3, 12]))
        jobs.append(due(job, rng.choice([None, 0, 8, 20])))
    names = ["load", "A", "B", "unload"][: rng.choice([3, 4])]
    rows = [tuple(rng.randint(0, 9) * (a != b) for a in names) for b in names]
    floor = {"layout": matrix(names, *rows), "vehicles": rng.randint(1, 2)} if carried else {}
    shop = shop_of(*jobs, **floor)

    def some(shape, most):
        return numbers.integers(0, most + 1, shape) * rng.randint(0, 1)

    def stops(last):
        starts = ([rng.randint(0, last)] * rng.randint(0, 1) for _ in shop.machine_place)
        return [[(start, start + rng.randint(1, 6)) for start in each] for each in starts]

    places = len(shop.travel) - 1
    shop = shop._replace(
        wait=some(len(shop.job), 4),
        weight=1 + some(len(jobs), 3),
        handling=rng.randint(0, 1),
        origin=some(len(shop.source), places),
        destination=some(len(shop.source), places),
        has_setups=True,
        family=1 + some(shop.operations, 2),
        setup=some((len(shop.machine_place), 4, 4), 8),
        own_setup=some(shop.duration.shape, 3),
        pausable=some(shop.duration.shape, 1),
        hours=build_hours(stops(15), stops(4), 22) if rng.randint(0, 1) else shop.hours,
    )
    if carried and rng.random() < 0.2:
        trips = numbers.integers(0, places + 1, (4, 2))
        return only_carried(shop._replace(has_setups=False), *trips)
    return shop


def test_no_bound_exceeds_the_optimum_under_any_rules_and_many_meet_it():
    met = np.zeros(2, int)
    for seed in range(120):
        shop = shop_with_any_rules(seed)
        bounds = np.array([lower_bound(shop), tardiness_bound(shop)])
        optima = np.array([brute_force(shop), brute_force(shop, tardiness=True)])
        assert (bounds <= optima).all(), seed
        met += bounds == optima
    assert (met >= 30).all()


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
