"""How much more work a bound may do."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass


class BudgetSpentError(Exception):
    """The steps or the time have run out."""


@dataclass
class Budget:
    steps: float = math.inf
    deadline: float | None = None  # a reading of time.monotonic

    @property
    def expired(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0 or (self.deadline is not None and self.expired):
            raise BudgetSpentError
