"""The random draws of one run.

Each lane, machine and operation has a stream of its own, keyed by its name and the run's seed, so
that different plans, fleets and recoveries meet the same disturbances (common random numbers).
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from layouts.layout import LaneKey
from scenarios.clock import Clock, exact
from scenarios.disturbances import RandomBlockages, RandomBreakdowns


class Outage(NamedTuple):
    """A lane or machine, by its index, that is out of order in [start, end) ticks."""

    start: int
    end: int
    subject: int


def draw_blockages(
    blockages: RandomBlockages, lanes: Sequence[LaneKey], clock: Clock, makespan: int, seed: int
) -> Iterator[Outage]:
    """Random blockages in order of their start; the recurring pattern has no last one."""
    if blockages.rate == 0:
        return iter(())
    duration = tick_range(blockages.duration, clock)
    streams = [_stream(seed, "lane", *lane) for lane in lanes]
    if blockages.pattern == "recurring":
        return heapq.merge(
            *(_recurring(s, lane, blockages.rate, duration) for lane, s in enumerate(streams))
        )
    # Rounding at random keeps the share right on average, also where it is less than one lane.
    count = int(exact(blockages.rate) * len(lanes) + exact(_stream(seed, "share").random()))
    outages = []
    for _, lane in sorted((s.random(), lane) for lane, s in enumerate(streams))[:count]:
        start = int(streams[lane].random() * makespan)
        outages.append(Outage(start, start + _between(streams[lane], *duration), lane))
    return iter(sorted(outages))


def draw_breakdowns(
    breakdowns: RandomBreakdowns, machines: Sequence[str], clock: Clock, seed: int
) -> Iterator[Outage]:
    """Breakdowns in order of their start, without end."""
    uptime = breakdowns.mtbf / clock.step
    duration = tick_range(breakdowns.duration, clock)
    return heapq.merge(
        *(
            _alternate(_stream(seed, "machine", name), machine, 0, uptime, duration)
            for machine, name in enumerate(machines)
            if breakdowns.machines is None or name in breakdowns.machines
        )
    )


def draw_noise(noise: float, job: str, operation: str, seed: int) -> float:
    """The factor on an operation's time, whichever machine runs it."""
    return 1 + noise * (2 * _stream(seed, "operation", job, operation).random() - 1)


def tick_range(duration: tuple[float, float], clock: Clock) -> tuple[int, int]:
    return clock.ticks(duration[0]), clock.ticks(duration[1])


def _stream(seed: int, *names: str) -> Random:
    # Only Random.random() is used: it alone is promised to repeat in every Python version.
    return Random("\0".join((str(seed), *names)))


def _between(stream: Random, least: int, most: int) -> int:
    return least + int(stream.random() * (most - least + 1))


def _recurring(
    stream: Random, lane: int, rate: float, duration: tuple[int, int]
) -> Iterator[Outage]:
    """A lane that is blocked with probability `rate` at any moment, time 0 included."""
    time = 1  # A lane that is open at 0 can close at 1 at the earliest.
    if stream.random() < rate:
        # A moment falls into a long blockage more often than into a short one.
        while (time := _between(stream, 1, duration[1])) > _between(stream, *duration):
            pass
        yield Outage(0, time, lane)
    yield from _alternate(stream, lane, time, sum(duration) / 2 * (1 - rate) / rate, duration)


def _alternate(
    stream: Random, subject: int, time: int, uptime: float, duration: tuple[int, int]
) -> Iterator[Outage]:
    """Outages parted by a geometric time of mean `uptime`, the exponential law in ticks."""
    decay = max(math.log1p(1 / uptime), 1e-18)
    while True:
        start = time + int(-math.log1p(-stream.random()) / decay)
        time = start + _between(stream, *duration)
        yield Outage(start, time, subject)
