"""How early each operation can start and how much must follow it, were its job alone."""

from __future__ import annotations

from collections import defaultdict
from graphlib import TopologicalSorter
from typing import NamedTuple

from scenarios.scenario import Job, Operation, Scenario
from sim.analysis.capacity.load import Load
from sim.analysis.capacity.open_hours import OpenHours
from sim.analysis.capacity.transport import Trips


class Task(NamedTuple):
    """An operation, in ticks: the least time before it, on one of its machines, and after it."""

    machines: frozenset[str]
    head: int
    work: int
    tail: int


class Routings:
    def __init__(self, scenario: Scenario, trips: Trips) -> None:
        self.scenario, self._trips = scenario, trips
        self.hours = OpenHours(scenario)
        self.tasks: list[Task] = []
        self._ends = {job.name: self._add(job) for job in scenario.jobs}

    def longest_job(self) -> Load:
        job = max(self.scenario.jobs, key=lambda job: self._ends[job.name])
        clock, end = self.scenario.clock, self._ends[job.name]
        work = clock.time(end - clock.ticks(job.release))
        return Load("job", (job.name,), len(job.operations), work, clock.time(end))

    def _add(self, job: Job) -> int:
        """Returns the earliest that the job can be complete."""
        ticks, carry = self.scenario.clock.ticks, self._trips.shortest
        origin, at, destination = self._trips.places(job)
        steps = {step.name: step for step in job.operations}
        work = {name: ticks(min(step.machines.values())) for name, step in steps.items()}
        waits = {name: ticks(step.wait) for name, step in steps.items()}
        order = list(TopologicalSorter({n: step.after for n, step in steps.items()}).static_order())
        heads: dict[str, int] = {}
        ready: dict[str, int] = {}
        for name in order:
            arrivals = (ready[n] + carry(at[n], at[name]) for n in steps[name].after)
            heads[name] = max(arrivals, default=ticks(job.release) + carry(origin, at[name]))
            ready[name] = self._finish(steps[name], heads[name]) + waits[name]
        onward: dict[str, list[int]] = defaultdict(list)
        ends = []
        for name in reversed(order):
            tail = waits[name] + max(onward[name], default=carry(at[name], destination))
            for earlier in steps[name].after:
                onward[earlier].append(carry(at[earlier], at[name]) + work[name] + tail)
            self.tasks.append(self._task(steps[name], heads[name], tail))
            ends.append(ready[name] - waits[name] + tail)
        return max(ends, default=ticks(job.release) + carry(origin, destination))

    def _finish(self, step: Operation, start: int) -> int:
        ticks = self.scenario.clock.ticks
        return min(self.hours.finish([name], start, ticks(t)) for name, t in step.machines.items())

    def _task(self, step: Operation, head: int, tail: int) -> Task:
        """Its own setup counts as work, though that may be done before the part comes."""
        ticks = self.scenario.clock.ticks
        setups = {machine: ticks(step.setup.get(machine, 0)) for machine in step.machines}
        work = min(ticks(time) + setups[machine] for machine, time in step.machines.items())
        return Task(frozenset(step.machines), max(0, head - max(setups.values())), work, tail)
