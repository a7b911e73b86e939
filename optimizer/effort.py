"""How much a local search may do, counted in work or in seconds.

The unit of work is about what it takes to plan one task without a route. Counted effort gives the
same result on every computer.
"""

from __future__ import annotations

from threading import Event
from time import monotonic


class Meter:
    """Runs out after `work`, at the `deadline`, or once `stop` is set.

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
