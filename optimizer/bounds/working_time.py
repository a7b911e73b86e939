"""A clock for each machine that runs only while the machine may work."""

from __future__ import annotations

import numpy as np

from shopweave_base.compiling import Ints
from sim.problem.hours import Hours, window_from
from sim.problem.roadmap import NEVER


class WorkingTime:
    def __init__(self, hours: Hours, machine: int) -> None:
        self._repeats_from, self._period = hours.repeats_from, hours.period
        windows, time, horizon = [(0, 0)], 0, min(hours.repeats_from + hours.period, NEVER)
        while time < horizon:
            opens, closes = window_from(hours, machine, time)
            windows.append((max(opens, time), closes))
            time = closes
        self._opens, self._closes = np.minimum(windows, horizon).T
        self._worked = np.cumsum(self._closes - self._opens)  # by the close of each window
        self._before_repeats = int(self._in_table(hours.repeats_from))
        self._per_period = max(int(self._worked[-1]) - self._before_repeats, 1)

    def until(self, time: Ints | int) -> Ints:
        """The working time between 0 and each `time`."""
        periods = np.maximum((time - self._repeats_from) // self._period, 0)
        folded = np.maximum(time - periods * self._period, 0)
        worked: Ints = self._in_table(folded) + periods * self._per_period
        return worked

    def reaches(self, worked: int) -> int:
        """The first time by which there has been so much working time."""
        periods = max((worked - self._before_repeats - 1) // self._per_period, 0)
        worked -= periods * self._per_period
        row = self._worked.searchsorted(worked)
        return int(self._closes[row] - self._worked[row] + worked + periods * self._period)

    def _in_table(self, time: Ints | int) -> Ints:
        row = self._opens.searchsorted(time, side="right") - 1
        worked: Ints = self._worked[row] - np.maximum(self._closes[row] - time, 0)
        return worked
