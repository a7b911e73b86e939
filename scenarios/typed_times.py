"""Every time that a scenario states, with the key and the words that name it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Protocol

from layouts.layout import Layout, TravelMatrix
from scenarios.disturbances import Disturbances
from scenarios.elements import Fleet, Job, Machine
from shopweave_base.errors import Key

# A time, its key, and the words that name it, which are joined only for a message.
Typed = tuple[float, Key, tuple[object, ...]]


class Timed(Protocol):
    """The parts of a scenario that hold times."""

    @property
    def jobs(self) -> Sequence[Job]: ...
    @property
    def machines(self) -> Sequence[Machine]: ...
    @property
    def layout(self) -> Layout | TravelMatrix | None: ...
    @property
    def fleet(self) -> Fleet: ...
    @property
    def disturbances(self) -> Disturbances: ...


def typed_times(scenario: Timed) -> Iterator[Typed]:
    yield from _job_times(scenario.jobs)
    yield from _machine_times(scenario.machines)
    layout, fleet, disturbances = scenario.layout, scenario.fleet, scenario.disturbances
    if layout is not None:
        yield fleet.handling_time, ("fleet", "handling_time"), ("fleet: handling_time",)
        yield fleet.clearance or 0, ("fleet", "clearance"), ("fleet: clearance",)
        for kind in fleet.types:
            for name in ("handling_time", "clearance"):
                key = ("fleet", "types", kind.name, name)
                yield getattr(kind, name) or 0, key, ("type ", kind.name, ": ", name)
    if isinstance(layout, TravelMatrix):
        for node, row in zip(layout.nodes, layout.times, strict=True):
            for time in row:
                yield time, ("layout", "travel_times", node), ("a travel time from ", node)
    elif layout is not None:
        for index, lane in enumerate(layout.lanes):
            words = ("lane from ", lane.source, " to ", lane.target, ": time")
            yield lane.time or 0, ("layout", "lanes", index), words
    for index, event in enumerate(disturbances.events):
        for time in (event.start, event.end or 0):
            yield time, ("disturbances", "events", index), ("event ", index + 1, ": a time")
    for name, source in (
        ("blockages", disturbances.blockages),
        ("breakdowns", disturbances.breakdowns),
    ):
        for time in source.duration if source else ():
            yield time, ("disturbances", name, "duration"), (name, ": duration")


def _job_times(jobs: Sequence[Job]) -> Iterator[Typed]:
    for job in jobs:
        yield job.release, ("jobs", job.name, "release"), ("job ", job.name, ": release")
        yield job.due or 0, ("jobs", job.name, "due"), ("job ", job.name, ": due")
        for index, step in enumerate(job.operations):
            key = ("jobs", job.name, "operations", index)
            words = ("job ", job.name, ", operation ", step.name)
            for name, time in step.machines.items():
                yield time, (*key, "machines", name), (*words, ": the time on ", name)
            for name, time in step.setup.items():
                yield time, (*key, "setup", name), (*words, ": the setup on ", name)
            yield step.wait, (*key, "wait"), (*words, ": wait")


def _machine_times(machines: Sequence[Machine]) -> Iterator[Typed]:
    for machine in machines:
        name = machine.name
        for (before, following), time in machine.setups.items():
            place = ("first_setup",) if before is None else ("setups", before)
            words = ("machine ", name, ": the setup for ", following)
            yield time, ("machines", name, *place, following), words
        for index, span in enumerate(machine.downtime):
            for time in span:
                yield time, ("machines", name, "downtime", index), ("machine ", name, ": downtime")
