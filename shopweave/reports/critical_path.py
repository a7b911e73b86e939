"""The critical path in plain words: what held the makespan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from shopweave.wording import count, listing
from sim.analysis import Link
from sim.result.model import OperationRun, Result, Transport
from visualizer.gantt import describe_standing, describe_trips
from visualizer.times import TimeFormat

MOST_STEPS = 32
LONGEST_STEPS = 15
CAUSES = {
    "operation": "machines at work",
    "carry": "carrying parts",
    "fetch": "waiting for a vehicle to come",
    "setup": "setups",
    "wait": "prescribed waits",
    "downtime": "downtime and hours off",
    "breakdown": "breakdowns",
    "release": "waiting for a job's release",
    "traffic": "vehicles waiting for each other",
    "blockage": "closed lanes",
    "slack": "waiting for its turn",
    "charging": "vehicles charging",
}
TRANSPORT = ("carry", "fetch", "traffic", "blockage", "charging")
ON_MACHINE = {
    "operation": "{machine} works on {step}",
    "setup": "{machine} is set up for {step}",
    "downtime": "Downtime or hours off of {machine} hold up {step}",
    "wait": "{step} is followed by its prescribed wait",
    "breakdown": "A breakdown of {machine} holds up {step}",
    "slack": "{step} waits for its turn on {machine}",
}


class Cause(NamedTuple):
    words: str
    time: str
    share: float


class Step(NamedTuple):
    start: str
    length: str
    job: str
    words: str


class CriticalPath(NamedTuple):
    """`steps` is the whole path in order, and `longest` those of them that a page has room for."""

    sentences: list[str]
    causes: list[Cause]
    steps: list[Step]
    longest: list[Step]


def explain_path(result: Result, path: Sequence[Link], times: TimeFormat) -> CriticalPath:
    if not path:
        last = "The release of a job that needs no work."
        return CriticalPath(
            [last if result.makespan else "Nothing: the work takes no time."], [], [], []
        )
    trips = describe_trips(result)
    lengths = [link.end - link.start for link in path]
    by_kind: dict[str, float] = {}
    for link, time in zip(path, lengths, strict=True):
        by_kind[link.kind] = by_kind.get(link.kind, 0) + time
    causes = [
        Cause(CAUSES[kind], times.length(time), time / result.makespan)
        for kind, time in sorted(by_kind.items(), key=lambda item: -item[1])
    ]
    steps = [
        Step(
            times.moment(link.start, bare=True),
            times.length(time, bare=True),
            link.work.job,
            _words(link, trips),
        )
        for link, time in zip(path, lengths, strict=True)
    ]
    shown = len(path) if len(path) <= MOST_STEPS else LONGEST_STEPS
    longest = sorted(sorted(range(len(path)), key=lambda index: -round(lengths[index], 9))[:shown])
    sentences = [_overview(path, causes[0], times)]
    if moving := sum(by_kind.get(kind, 0) for kind in TRANSPORT):
        sentences.append(
            f"Transport, with its empty drives and hold-ups, takes {times.length(moving)}, "
            f"or {moving / result.makespan:.0%}."
        )
    return CriticalPath(sentences, causes, steps, [steps[index] for index in longest])


def _overview(path: Sequence[Link], main: Cause, times: TimeFormat) -> str:
    jobs = listing(list(dict.fromkeys(link.work.job for link in path)), 4)
    makespan = times.length(times.end)
    part = "All of it" if main.share > 1 - 1e-9 else f"The largest part, {main.time},"
    return (
        f"One unbroken chain of {count(len(path), 'step')}, through {jobs}, fills the makespan of "
        f"{makespan}. {part} goes on {main.words}."
    )


def _words(link: Link, trips: Mapping[Transport, str]) -> str:
    work = link.work
    if link.kind == "release":
        return f"{work.job} is not yet released"
    if isinstance(work, OperationRun):
        step = f"{work.job} · {work.operation}"
        return ON_MACHINE[link.kind].format(machine=work.machine, step=step)
    if link.stretch:
        return f"{work.vehicle} {describe_standing(link.stretch)}"
    if link.kind == "fetch":
        return f"{work.vehicle} drives to fetch {work.job}"
    return f"{work.vehicle} carries {trips[work]}"
