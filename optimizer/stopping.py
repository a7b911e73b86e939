"""When a search ends, and when each of its parts does."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event
from time import monotonic
from typing import Literal

from sim.problem.score import Score

Reason = Literal["generations", "time", "stagnation", "bound", "interrupt"]


class Timer:
    """The time limit of a search, which starts when the timer is made."""

    def __init__(self, limit: float | None, ends_with_a_run: bool = True) -> None:
        self.limit = limit
        self.last_runs = 0.5 + ends_with_a_run  # Writing a run down takes half as long as the run.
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


class Cost:
    """What things take, in units of work. Planning a task without a route takes about one."""

    MOVE = 12  # of the annealing, beside the tasks that it plans
    TASK_WITH_STOPS = 1.6  # where machines have planned stops
    STEP = 200  # of a vehicle, routed and run in SimPy
    SECOND = 40_000_000  # on one core, until the pace has been measured


class Meter:
    """Runs out after `work`, at the `deadline`, or once `stop` is set.

    Counted work gives the same result on every computer.
    With `fill_time` only the deadline counts, and `work` is an estimate.
    """

    def __init__(self, work: int, deadline: float, fill_time: bool, stop: Event) -> None:
        self.work, self.deadline, self._fill_time, self._stop = work, deadline, fill_time, stop
        self.spent = self.evaluations = 0
        self._began = monotonic()
        self._whole: Meter | None = None

    def spend(self, work: int, evaluations: int) -> None:
        self.spent += work
        self.evaluations += evaluations
        if self._whole:
            self._whole.spend(work, evaluations)

    def progress(self) -> float:
        """From 0 to 1 or more, when it has run out."""
        now = monotonic()
        if self._stop.is_set() or now >= self.deadline:
            return 1
        timed = (now - self._began) / (self.deadline - self._began)
        return timed if self._fill_time else max(timed, self.spent / max(1, self.work))

    def part(self, share: float) -> Meter:
        """A meter for this share of what is left."""
        now = monotonic()
        left = (1 - self.progress()) * self.work if self._fill_time else self.work - self.spent
        deadline = now + share * (self.deadline - now)
        part = Meter(int(share * max(0, left)), deadline, self._fill_time, self._stop)
        part._whole = self
        return part
