"""How machines and vehicles spent the time up to the makespan, and when each job was done."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from scenarios.clock import Clock
from scenarios.disturbances import VehicleFailure
from sim.analysis.cache import once_per_result
from sim.analysis.parts import ready_times
from sim.analysis.vehicles import RESTS, WAITS, stretches
from sim.checker.spans import Stops
from sim.result.model import Result

BUSY = ("loaded", "empty", "handling")
COLUMNS = dict.fromkeys(WAITS, "waiting") | dict.fromkeys(RESTS, "parked")


@dataclass(frozen=True)
class MachineUse:
    """Five times that add up to the makespan, and the `share` of it that was `working`."""

    name: str
    working: float
    setup: float
    downtime: float
    broken: float
    idle: float
    share: float


@dataclass(frozen=True)
class VehicleUse:
    """Six times that add up to the makespan, and the `share` of it spent driving or handling."""

    name: str
    loaded: float
    empty: float
    handling: float
    waiting: float
    parked: float
    share: float
    charging: float = 0


@dataclass(frozen=True)
class JobEnd:
    """When a job was complete, its last wait and drop included."""

    name: str
    release: float
    completion: float
    due: float | None
    tardiness: float | None


@once_per_result
def machine_stops(result: Result) -> dict[str, tuple[Stops, Stops]]:
    """For each machine, in ticks: its downtime and hours off, and those with its breakdowns."""
    ticks = result.scenario.clock.ticks
    broken = defaultdict(list)
    for breakdown in result.breakdowns:
        broken[breakdown.machine].append((ticks(breakdown.start), ticks(breakdown.end)))
    stops, end = {}, ticks(result.makespan)
    for machine in result.scenario.machines:
        planned = result.scenario.planned_stops(machine, end)
        stops[machine.name] = (Stops(planned), Stops(planned + broken[machine.name]))
    return stops


class OutOfService(NamedTuple):
    vehicle: str
    start: float
    end: float


def vehicle_failures(result: Result) -> Iterator[OutOfService]:
    """From when a failed vehicle has delivered the part aboard, until it works again."""
    for event in result.scenario.disturbances.events if result.recovery else ():
        if isinstance(event, VehicleFailure):
            own = (trip for trip in result.transports if trip.vehicle == event.vehicle)
            start = max([event.start, *(trip.dropoff for trip in own if trip.pickup < event.start)])
            if start < (end := event.end or result.makespan):
                yield OutOfService(event.vehicle, start, end)


@once_per_result
def machine_use(result: Result) -> list[MachineUse]:
    clock, stops = result.scenario.clock, machine_stops(result)
    busy: Counter[tuple[str, str]] = Counter()
    for run in (*result.operations, *result.abandoned):
        for kind, span in (("working", (run.start, run.end)), ("setup", run.setup or (0, 0))):
            start, end = map(clock.ticks, span)
            busy[run.machine, kind] += end - start - stops[run.machine][1].overlap(start, end)
    whole, uses = clock.ticks(result.makespan), []
    for name, (planned, every) in stops.items():
        working, setup = busy[name, "working"], busy[name, "setup"]
        downtime, stopped = planned.overlap(0, whole), every.overlap(0, whole)
        times = (working, setup, downtime, stopped - downtime, whole - working - setup - stopped)
        uses.append(MachineUse(name, *_five(clock, times), working / max(1, whole)))
    return uses


def machine_use_in_hours(result: Result) -> list[MachineUse]:
    """As `machine_use`, but under a calendar the `share` is that of the time without a stop."""
    if not result.scenario.hours_off:
        return machine_use(result)
    return [
        replace(use, share=use.working / (result.makespan - use.downtime) if use.working else 0)
        for use in machine_use(result)
    ]


@once_per_result
def vehicle_use(result: Result) -> list[VehicleUse]:
    clock = result.scenario.clock
    whole, uses = clock.ticks(result.makespan), []
    for name, day in stretches(result).items():
        spent: Counter[str] = Counter()
        for stretch in day:
            length = min(whole, clock.ticks(stretch.end)) - clock.ticks(stretch.start)
            spent[COLUMNS.get(stretch.kind, stretch.kind)] += max(0, length)
        times = [spent[kind] for kind in (*BUSY, "waiting", "parked")]
        share, charging = sum(times[:3]) / max(1, whole), clock.time(spent["charging"])
        uses.append(VehicleUse(name, *_five(clock, times), share, charging))
    return uses


def vehicle_use_in_hours(result: Result) -> list[VehicleUse]:
    """As `vehicle_use`, but the `share` is that of the hours which most machines keep.

    A vehicle has no calendar of its own, and the night would make it look idle beside them.
    """
    scenario, ticks = result.scenario, result.scenario.clock.ticks
    if not scenario.hours_off:
        return vehicle_use(result)
    whole, kept = ticks(result.makespan), Counter(m.calendar for m in scenario.machines)
    usual = max(scenario.machines, key=lambda machine: kept[machine.calendar])
    off = Stops(scenario.planned_stops(replace(usual, downtime=()), whole))
    hours, uses = list(off.gaps(0, whole)), []
    for use in vehicle_use(result):
        day = (each for each in stretches(result)[use.name] if each.kind in BUSY)
        busy = Stops((ticks(each.start), ticks(each.end)) for each in day)
        worked = sum(busy.overlap(*span) for span in hours)
        uses.append(replace(use, share=worked / max(1, whole - off.overlap(0, whole))))
    return uses


def _five(clock: Clock, ticks: Iterable[int]) -> tuple[float, float, float, float, float]:
    a, b, c, d, e = map(clock.time, ticks)
    return a, b, c, d, e


@once_per_result
def job_ends(result: Result) -> list[JobEnd]:
    clock = result.scenario.clock
    last: dict[str, float] = defaultdict(int)
    for (name, _), ready in ready_times(result).items():
        last[name] = max(last[name], ready)
    for trip in result.transports:
        last[trip.job] = max(last[trip.job], trip.dropoff)
    ends = []
    for job in result.scenario.jobs:
        late = None
        if job.due is not None:
            late = clock.time(max(0, clock.ticks(last[job.name]) - clock.ticks(job.due)))
        ends.append(JobEnd(job.name, job.release, last[job.name], job.due, late))
    return ends
