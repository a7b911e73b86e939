"""When a search ends."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic
from typing import Literal

from sim.problem.score import Score

Reason = Literal["generations", "time", "stagnation", "bound", "interrupt"]

RECORDING = 0.5  # runs' worth of time


class Timer:
    """The time limit of a search, which starts when the timer is made."""

    def __init__(self, limit: float | None, ends_with_a_run: bool = True) -> None:
        self.limit = limit
        self.last_runs = RECORDING + ends_with_a_run
        self._start = monotonic()
        self.run_seconds = 0.0

    @contextmanager
    def timing_a_run(self) -> Iterator[None]:
        """Learn how long a run in SimPy takes."""
        began = monotonic()
        yield
        self.run_seconds = monotonic() - began

    def count(self, seconds: float) -> None:
        """Take time that was spent before as part of the search."""
        self._start -= seconds

    def elapsed(self) -> float:
        return monotonic() - self._start

    def remaining(self) -> float:
        """The time left, less what it will take to run the best plan and write it down."""
        if self.limit is None:
            return math.inf
        return self.limit - self.last_runs * self.run_seconds - self.elapsed()


@dataclass(frozen=True)
class StopRules:
    """The limits of one search. A schedule that scores `ideal` cannot be beaten."""

    timer: Timer
    ideal: Score
    generations: int | None
    stagnation: int | None
    counts_work: bool = False  # whether `iga-ls` also ends with its default effort

    def reason(self, best: Score, generation: int, improved_in: int) -> Reason | None:
        """Why the search ends after this generation, if it does."""
        if best <= self.ideal:
            return "bound"
        if self.timer.remaining() <= self.timer.run_seconds:
            return "time"
        if self.generations is not None and generation >= self.generations:
            return "generations"
        if self.stagnation is not None and generation - improved_in >= self.stagnation:
            return "stagnation"
        return None
