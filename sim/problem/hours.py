"""When each machine works, as a table in which any moment is found in constant time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Index, Indices, Ints, by_reference, shared
from sim.problem.roadmap import NEVER

Span = tuple[int, int]

BUCKETS_A_WINDOW = 4


@by_reference
class Hours(NamedTuple):
    """Each machine's *windows*: the spans [opens, closes) between its planned stops.

    From `repeats_from` on they repeat every `period`, so later times are folded back. Time is cut
    into buckets of 2 ** `shift` ticks, each of which knows its first window.
    """

    has_stops: bool
    repeats_from: int  # NEVER without a calendar
    period: int
    shift: int
    first_window: Indices  # [machine, bucket]
    windows: Ints  # rows of opens and closes


@shared
def window_from(hours: Hours, machine: int, time: int) -> tuple[int, int]:
    """The first window that closes after `time`."""
    _, opens, closes, folded = _find(hours, machine, time)
    return opens + folded, closes + folded


@shared
def window_until(hours: Hours, machine: int, time: int) -> tuple[int, int]:
    """The last window that opens by `time`. A machine's first one opens long before time 0."""
    row, opens, closes, folded = _find(hours, machine, time)
    if opens + folded > time:
        opens, closes = int(hours.windows[row - 1, 0]), int(hours.windows[row - 1, 1])
    return opens + folded, closes + folded


@shared
def _find(hours: Hours, machine: int, time: int) -> tuple[int, int, int, int]:
    """A window's row, its ends in the table, and how much later they are at `time`."""
    folded = 0
    if time >= hours.repeats_from:
        folded = (time - hours.repeats_from) // hours.period * hours.period
        time -= folded
    bucket = min(max(time, 0) >> hours.shift, hours.first_window.shape[1] - 1)
    row = hours.first_window[Index(machine), Index(bucket)]
    opens, closes = hours.windows[row, 0], hours.windows[row, 1]
    while closes <= time:
        row += 1
        opens, closes = hours.windows[row, 0], hours.windows[row, 1]
    # A machine without a calendar has a last window, which does not repeat.
    return int(row), int(opens), int(closes), folded if closes < NEVER else 0


def stops_after(hours: Hours, machine: int, time: int) -> Iterator[Span]:
    """The planned stops that follow a working `time`, in order. A calendar has no last one."""
    _, closes = window_from(hours, machine, time)
    while closes < NEVER:
        stop, (opens, closes) = closes, window_from(hours, machine, closes)
        yield stop, opens


def build_hours(
    stops: Sequence[Sequence[Span]], repeating: Sequence[Sequence[Span]] = (), period: int = 1
) -> Hours:
    """Each machine's single `stops`, and those within [0, `period`) that come back for ever."""
    last = max((end for spans in stops for _, end in spans), default=0)
    periods = last // period + 3 if any(repeating) else 0
    windows = [
        _windows(
            [*single]
            + [
                (start + turn * period, end + turn * period)
                for start, end in (repeating[machine] if periods else ())
                for turn in range(periods + 3)
            ]
        )
        for machine, single in enumerate(stops)
    ]
    horizon = max(last, (periods + 1) * period)
    shift = (horizon // (BUCKETS_A_WINDOW * max(map(len, windows), default=1))).bit_length()
    # Bucket 0 also serves times before 0, and so begins at a machine's very first window.
    starts = np.concatenate([[-NEVER], np.arange(1, (horizon >> shift) + 1) << shift])
    offsets = np.cumsum([0, *map(len, windows)])
    first_window = [
        offset + np.searchsorted([closes for _, closes in spans], starts, side="right")
        for offset, spans in zip(offsets, windows, strict=False)
    ]
    return Hours(
        has_stops=any(len(spans) > 1 for spans in windows),
        repeats_from=periods * period if periods else NEVER,
        period=period,
        shift=shift,
        first_window=np.array(first_window, Index).reshape(len(windows), len(starts)),
        windows=np.array([span for spans in windows for span in spans], np.int64).reshape(-1, 2),
    )


def _windows(stops: Iterable[Span]) -> list[Span]:
    windows, opens = [], -4 * NEVER
    for start, end in sorted(stop for stop in stops if stop[0] < stop[1]):
        if start > opens:
            windows.append((opens, start))
        opens = max(opens, end)
    return [*windows, (opens, 4 * NEVER)]
