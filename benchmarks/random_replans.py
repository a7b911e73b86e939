"""Random shops replanned at random times, several times over, for the soak and the tests."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from random import Random

import shopweave
from benchmarks.random_fleets import with_fleet_rules
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import (
    FLOORS,
    random_chromosome,
    random_disturbances,
    random_failures,
    random_shop,
)
from layouts.layout import Layout
from scenarios.scenario import Genetics, Scenario
from scenarios.writing import to_document
from shopweave import InputError, InputWarning, Result
from sim.running.simulator import Simulator

IMPOSSIBLE = ("can no longer be done", "nothing to plan")


def random_replans(seed: int, times: int = 3) -> Iterator[tuple[Result, Result]]:
    """Each result with its replan. The first is a foolish plan, and half the time disturbed."""
    rng = Random(seed)
    shop = replace(random_shop(rng, FLOORS[seed % len(FLOORS)]), genetics=Genetics(population=3))
    shop = with_rules(rng, shop) if rng.random() < 0.6 else shop
    simulator = Simulator(with_fleet_rules(rng, shop) if rng.random() < 0.5 else shop)
    trouble = random_disturbances(rng, simulator.scenario) if rng.random() < 0.5 else None
    old, now = simulator.run(random_chromosome(rng, simulator.shop), trouble, seed), 0
    for turn in range(times * all(vehicle.flat is None for vehicle in old.vehicles)):
        now = rng.randint(now, max(now, (now + int(old.makespan)) // 2 + 1))
        changes = _changes(rng, old.scenario, now, f"N{turn}")
        algorithm = rng.choice(["iga-ls", "iga-ls", "iga", "ga"])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InputWarning)
                new = shopweave.replan(
                    old, now, changes, algorithm=algorithm, generations=1, workers=1
                )
        except InputError as error:
            if not any(words in error.message for words in IMPOSSIBLE):
                raise
            continue
        yield old, new
        old = new


def past(result: Result, now: float) -> set[tuple[object, ...]]:
    """What had begun before `now`, with the ends that had come by then."""
    rows: set[tuple[object, ...]] = set()
    for run in (*result.operations, *result.abandoned):
        for start, end in filter(None, ((run.start, run.end), run.setup)):
            if start < now and (start < end or run in result.operations):
                rows.add((run.job, run.operation, run.machine, start, min(end, now)))
    for trip in (trip for trip in result.transports if trip.pickup < now):
        drop = (trip.target, trip.dropoff) if trip.dropoff < now else None
        rows.add((trip.job, trip.after, trip.before, trip.vehicle, trip.source, trip.pickup, drop))
    for vehicle in result.vehicles:
        for visit in (visit for visit in vehicle.route if visit.arrive < now):
            left = now if visit.depart is None else min(visit.depart, now)
            rows.add((vehicle.name, visit.node, visit.arrive, left))
    return rows


def _changes(rng: Random, scenario: Scenario, now: int, name: str) -> dict[str, object]:
    jobs = to_document(scenario)["jobs"]
    events = [
        {key: value for key, value in vars(event).items() if value is not None}
        for event in random_failures(rng, scenario, now)
    ]
    if isinstance(scenario.layout, Layout):
        lane, start = rng.choice(scenario.layout.lanes), now + rng.choice([0, 4])
        events.append({"lane": [lane.source, lane.target], "start": start, "end": start + 12})
    changes = {
        "jobs": {name: jobs[rng.choice(list(jobs))]},
        "cancel": [rng.choice(list(jobs))],
        "due": {rng.choice(list(jobs)): rng.randint(0, 60)},
        "events": events,
    }
    return {key: value for key, value in changes.items() if rng.random() < 0.45}
