"""What holds for every shop and every chromosome, disturbed or not."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.random_rules import with_rules
from benchmarks.random_shops import (
    FLOORS,
    LANE_FLOORS,
    random_chromosome,
    random_disturbances,
    random_shop,
)
from scenarios.disturbances import Blockage, Disturbances
from sim.checker import check
from sim.planning.plan import DRIVE, KIND, TIME
from sim.planning.repair.forecast import new_forecast, predict
from sim.planning.routing.reservations import ENTER
from sim.running.processes.state import split
from sim.running.simulator import Simulator

seeds = st.integers(0, 2**32)
recoveries = st.sampled_from(["wait", "reroute", "dispatch", "reschedule"])


def draw(seed, floor):
    rng = Random(seed)
    shop = random_shop(rng, floor)
    simulator = Simulator(with_rules(rng, shop) if rng.random() < 0.5 else shop)
    return rng, simulator, random_chromosome(rng, simulator.shop)


@pytest.mark.parametrize("floor", FLOORS)
@settings(max_examples=40)
@given(seed=seeds)
def test_every_chromosome_decodes_and_runs_exactly_as_planned(floor, seed):
    _, simulator, chromosome = draw(seed, floor)
    plan, result = simulator.planner.plan(chromosome), simulator.run(chromosome)
    assert check(result) == []
    planned = zip(plan.start.tolist(), plan.finish.tolist(), strict=True)
    ran = [(o.start, o.end) for o in result.operations]
    ran += [(t.pickup, t.dropoff) for t in result.transports]
    assert sorted(ran) == sorted(span for span in planned if span[0] >= 0)
    routes = split(plan.first_step, plan.steps.tolist())
    for vehicle, steps in zip(result.vehicles, routes, strict=True):
        assert [v.depart for v in vehicle.route[:-1]] == [
            s[TIME] for s in steps if s[KIND] == ENTER
        ]
        assert [v.arrive for v in vehicle.route[1:]] == [
            s[TIME] + s[DRIVE] for s in steps if s[KIND] == ENTER
        ]
    score = simulator.fitness(chromosome)
    assert simulator.planner.estimate(plan.chromosome) <= score
    assert score == simulator.planner.score(chromosome) == simulator.planner.score(plan.chromosome)


@settings(max_examples=40)
@given(seeds, st.sampled_from(FLOORS))
def test_improving_keeps_a_chromosome_valid_and_no_worse(seed, floor):
    _, simulator, chromosome = draw(seed, floor)
    better, score = simulator.planner.improve(chromosome, 100, seed)
    assert simulator.fitness(better) == score <= simulator.fitness(chromosome)
    assert check(simulator.run(better)) == []


@pytest.mark.parametrize("floor", FLOORS)
@settings(max_examples=20)
@given(seed=seeds, recovery=recoveries)
def test_every_disturbed_run_ends_and_passes_the_checker(floor, seed, recovery):
    rng, simulator, chromosome = draw(seed, floor)
    disturbances = random_disturbances(rng, simulator.scenario)
    result = simulator.run(chromosome, disturbances, seed, recovery)
    assert check(result) == []
    planned = simulator.run(chromosome)
    if recovery in ("wait", "reroute"):
        assert assignments(result) == assignments(planned)
    if recovery == "dispatch":
        assert machines(result) == machines(planned)


@pytest.mark.parametrize("floor", FLOORS)
@settings(max_examples=10)
@given(seed=seeds)
def test_dispatch_leaves_a_run_without_news_as_planned(floor, seed):
    _, simulator, chromosome = draw(seed, floor)
    planned = simulator.run(chromosome)
    result = simulator.run(chromosome, Disturbances(noise=1e-9), seed, "dispatch")
    assert (result.operations, result.vehicles) == (planned.operations, planned.vehicles)


def machines(result):
    return {(row.job, row.operation): row.machine for row in result.operations}


def assignments(result):
    """Each machine's and each vehicle's work, in order."""
    work = {}
    for row in result.operations:
        work.setdefault(row.machine, []).append((row.job, row.operation))
    for row in result.transports:
        work.setdefault(row.vehicle, []).append((row.job, row.after, row.before))
    return work


def history(result, time):
    """All that began before `time`."""
    return (
        [(o.job, o.operation, o.machine, o.start) for o in result.operations if o.start < time],
        [(t.job, t.before, t.vehicle, t.pickup) for t in result.transports if t.pickup < time],
        [[(v.node, v.arrive) for v in each.route if v.arrive < time] for each in result.vehicles],
        [[v.depart for v in each.route[:-1] if v.depart < time] for each in result.vehicles],
    )


@settings(max_examples=40)
@given(seeds, st.sampled_from(LANE_FLOORS), recoveries, st.integers(1, 30))
def test_runs_that_differ_in_one_blockage_are_the_same_before_it(seed, floor, recovery, start):
    rng, simulator, chromosome = draw(seed, floor)
    before = random_disturbances(rng, simulator.scenario)
    lane = rng.choice(simulator.names.lanes)
    after = replace(before, events=(*before.events, Blockage(lane, start, start + 25)))
    one, other = (simulator.run(chromosome, each, seed, recovery) for each in (before, after))
    assert history(one, start) == history(other, start)


@settings(max_examples=60)
@given(seeds, st.sampled_from(LANE_FLOORS), st.sampled_from([None, 2.5]))
def test_the_forecast_is_what_waiting_gives_and_recovery_does_no_worse(seed, floor, slowdown):
    rng, simulator, chromosome = draw(seed, floor)
    shop, names, opening = simulator.shop, simulator.names, simulator.planner.opening
    plan, events = simulator.planner.plan(chromosome), []
    for lane in rng.sample(range(len(names.lanes)), 2):
        end = rng.randint(1, 40)
        events.append(Blockage(names.lanes[lane], 0, end, slowdown))
        until = opening.lanes.slow_until if slowdown else opening.lanes.closed_until
        until[len(names.nodes) + lane] = end
    opening.lanes.slowdown[:] = 2500
    done = np.zeros(len(shop.start_place) + len(shop.machine_place), np.int64)
    forecast = new_forecast(shop, simulator.roadmap)
    predicted = predict(shop, simulator.roadmap, opening, plan, done, forecast)[:2]
    fresh, blocked = Simulator(simulator.scenario), Disturbances(events=tuple(events))
    assert fresh.score(chromosome, blocked, 0, "wait") == predicted
    assert fresh.score(chromosome, blocked, 0, "reroute") <= predicted
