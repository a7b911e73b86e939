"""When a search ends."""

from __future__ import annotations

import math
from dataclasses import dataclass
from time import monotonic
from typing import Literal

from sim.chromosome import Score

Reason = Literal["generations", "time", "stagnation", "bound", "interrupt"]


class Timer:
    """The time limit of a search, which starts when the timer is made."""

    def __init__(self, limit: float | None) -> None:
        self.limit = limit
        self._start = monotonic()
        self.reserved = 0.0  # for the one run in SimPy that follows the search

    def elapsed(self) -> float:
        return monotonic() - self._start

    def remaining(self) -> float:
        return math.inf if self.limit is None else self.limit - self.reserved - self.elapsed()


@dataclass(frozen=True)
class StopRules:
    """The limits of one search. A schedule that scores `ideal` cannot be beaten."""

    timer: Timer
    ideal: Score
    generations: int | None
    stagnation: int | None

    def reason(self, best: Score, generation: int, improved_in: int) -> Reason | None:
        """Why the search ends after this generation, if it does."""
        if best <= self.ideal:
            return "bound"
        if self.timer.remaining() <= 0:
            return "time"
        if self.generations is not None and generation >= self.generations:
            return "generations"
        if self.stagnation is not None and generation - improved_in >= self.stagnation:
            return "stagnation"
        return None
