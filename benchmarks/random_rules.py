"""Calendars, pauses, setups, waits, weights and job ends, drawn at random for a small shop."""

from __future__ import annotations

from dataclasses import replace
from datetime import date, datetime
from random import Random

from layouts.layout import LOAD
from scenarios.calendars import Calendar
from scenarios.scenario import Job, Operation, Scenario
from shopweave_base.errors import InputError

HOUR = 3600


def with_rules(rng: Random, shop: Scenario) -> Scenario:
    """The shop with some of the rules of real routings. Its times stay whole, and are hours."""
    while True:
        try:
            return _with_ends(rng, _with_hours(rng, shop))
        except InputError:  # Some work fits into no shift, or the fleet no longer parks.
            continue


def _with_hours(rng: Random, shop: Scenario) -> Scenario:
    calendars = [None, _calendar(rng), _calendar(rng)] if rng.random() < 0.6 else [None]
    machines = tuple(
        replace(machine, calendar=rng.choice(calendars), pausable=rng.random() < 0.5)
        for machine in shop.machines
    )
    jobs = tuple(
        replace(
            job,
            operations=tuple(_operation(rng, step) for step in job.operations),
            weight=rng.choice([1, 1, 0, 2.5, 4]),
        )
        for job in shop.jobs
    )
    start = datetime(2027, 3, rng.randint(1, 7), rng.randrange(24))
    return replace(shop, jobs=jobs, machines=machines, start=start, time_unit="h")


def _calendar(rng: Random) -> Calendar:
    def spans(count: int, longest: int) -> tuple[tuple[int, int], ...]:
        starts = rng.sample(range(24), count)
        return tuple((at * HOUR, (at + rng.randint(1, longest)) * HOUR) for at in starts)

    return Calendar(
        days=tuple(sorted(rng.sample(range(7), rng.choice([1, 5, 7])))),
        shifts=spans(rng.randint(1, 3), 24),
        breaks=spans(rng.randint(0, 2), 2),
        holidays=tuple(date(2027, 3, day) for day in range(1, 15) if rng.random() < 0.15),
    )


def _operation(rng: Random, step: Operation) -> Operation:
    return replace(
        step,
        setup={machine: rng.randint(1, 4) for machine in step.machines if rng.random() < 0.3},
        wait=rng.choice([0, 0, 0, 2, 11]),
        pausable=rng.choice([None, None, True, False]),
    )


def _with_ends(rng: Random, shop: Scenario) -> Scenario:
    """At times all jobs are only carried, and at times the floor has no load station."""
    if shop.layout is None:
        return shop
    stations = {name: node for name, node in shop.layout.stations.items() if name != LOAD}
    stations["Store"] = rng.choice(list(shop.layout.nodes))
    names, carried = list(stations), rng.choice([0, 0.3, 0.3, 1])

    def with_ends(job: Job) -> Job:
        if rng.random() < carried:
            job = replace(job, operations=())
        choices: list[str | None] = [*names, *[None] * len(job.operations)]
        return replace(job, origin=rng.choice(choices), destination=rng.choice(choices))

    jobs = tuple(map(with_ends, shop.jobs))
    if not all(job.origin for job in jobs) or rng.random() < 0.5:
        stations[LOAD] = shop.layout.stations[LOAD]
    machines = shop.machines if any(job.operations for job in jobs) else ()
    layout = replace(shop.layout, stations=stations)
    return replace(shop, jobs=jobs, machines=machines, layout=layout)
