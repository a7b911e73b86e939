"""How the jobs flowed through the shop: lead times, queues and work in progress."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from sim.analysis.cache import once_per_result
from sim.analysis.parts import ready_times, trip_stations
from sim.analysis.use import job_ends, machine_stops
from sim.checker.spans import Stops
from sim.result.model import Result, Transport


@dataclass(frozen=True)
class LeadTime:
    """From a job's release to its completion, and three times that add up to that.

    A moment is `work` if a machine works on some part of the job, else `transport` if some part
    is aboard a vehicle, and else `waiting`.
    """

    name: str
    total: float
    work: float
    transport: float
    waiting: float


class Stay(NamedTuple):
    """A part of `job` lies at a machine."""

    start: float
    end: float
    job: str


class Buffers(NamedTuple):
    """The parts that wait for a machine, and those that it has finished until they are fetched."""

    waiting: list[Stay]
    finished: list[Stay]


@dataclass(frozen=True)
class Level:
    """A count that changes over time: each of its `steps` holds from its time until the next."""

    steps: tuple[tuple[float, int], ...]
    mean: float
    peak: int
    peak_at: float


@dataclass(frozen=True)
class Queue:
    """The parts `waiting` for a machine. `places` is the most that lay there, finished ones too."""

    name: str
    waiting: Level
    places: int


@once_per_result
def lead_times(result: Result) -> list[LeadTime]:
    clock, stops = result.scenario.clock, machine_stops(result)
    worked: dict[str, list[tuple[int, int]]] = defaultdict(list)
    carried = defaultdict(list)
    for run in result.operations:
        span = (clock.ticks(run.start), clock.ticks(run.end))
        worked[run.job] += stops[run.machine][1].gaps(*span)
    for trip in result.transports:
        carried[trip.job].append((clock.ticks(trip.pickup), clock.ticks(trip.dropoff)))
    leads = []
    for job in job_ends(result):
        start, end = clock.ticks(job.release), clock.ticks(job.completion)
        work = Stops(worked[job.name]).overlap(start, end)
        active = Stops(worked[job.name] + carried[job.name]).overlap(start, end)
        times = (end - start, work, active - work, end - start - active)
        leads.append(LeadTime(job.name, *map(clock.time, times)))
    return leads


@once_per_result
def buffers(result: Result) -> dict[str, Buffers]:
    """A part that needs no transport waits for its machine from the moment that it is ready."""
    runs = {(run.job, run.operation): run for run in result.operations}
    trips = {(trip.job, trip.after, trip.before): trip for trip in result.transports}
    ready, fetched = ready_times(result), {(trip.job, trip.after) for trip in result.transports}
    found = {machine.name: Buffers([], []) for machine in result.scenario.machines}
    for job in result.scenario.jobs:
        for operation in job.operations:
            if (run := runs.get((job.name, operation.name))) is None:  # Its job was cancelled.
                continue
            for earlier in operation.after or (None,):
                trip = trips.get((job.name, earlier, operation.name))
                arrival = trip.dropoff if trip else ready[job.name, earlier]
                found[run.machine].waiting.append(Stay(arrival, run.start, job.name))
            # Where no vehicle fetches it, a part spends its wait at the machine all the same.
            if (job.name, operation.name) not in fetched and operation.wait:
                rest = Stay(run.end, ready[job.name, operation.name], job.name)
                found[run.machine].finished.append(rest)
    earlier_legs: dict[tuple[str, str | None, str | None], Transport] = {}
    for trip in result.transports:
        arc = trip.job, trip.after, trip.before
        if leg := earlier_legs.get(arc):
            machine = trip_stations(result)[leg][1]
            found[machine].waiting.append(Stay(leg.dropoff, trip.pickup, trip.job))
        elif trip.after is not None:
            run = runs[trip.job, trip.after]
            found[run.machine].finished.append(Stay(run.end, trip.pickup, trip.job))
        earlier_legs[arc] = trip
    return found


@once_per_result
def queues(result: Result) -> list[Queue]:
    return [
        Queue(name, _level(result, waiting), _level(result, waiting + finished).peak)
        for name, (waiting, finished) in buffers(result).items()
    ]


@once_per_result
def work_in_progress(result: Result) -> Level:
    """The jobs between their first pickup or operation and their completion."""
    begun = {job.name: job.completion for job in job_ends(result)}
    for run in result.operations:
        begun[run.job] = min(begun[run.job], run.start)
    for trip in result.transports:
        begun[trip.job] = min(begun[trip.job], trip.pickup)
    return _level(result, (Stay(begun[j.name], j.completion, j.name) for j in job_ends(result)))


def _level(result: Result, stays: Iterable[Stay]) -> Level:
    clock = result.scenario.clock
    changes: Counter[int] = Counter()
    for stay in stays:
        changes[clock.ticks(stay.start)] += 1
        changes[clock.ticks(stay.end)] -= 1
    ticks = sorted({0, *(tick for tick, change in changes.items() if change)})
    counts = list(accumulate(changes[tick] for tick in ticks))
    area = sum(count * (b - a) for count, (a, b) in zip(counts, pairwise(ticks), strict=False))
    steps = tuple(zip(map(clock.time, ticks), counts, strict=True))
    peak_at, peak = max(steps, key=lambda step: step[1])
    return Level(steps, area / max(1, clock.ticks(result.makespan)), peak, peak_at)
