"""How much work the bounds do: their parameters, and what is left of a budget."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class BoundEffort:
    """Every value gives a valid bound: more effort only makes it stronger and slower.

    Work is counted, not timed, so that a shop has the same bound on every computer.
    """

    steps: int = 1_000_000  # of the destructive bound
    large: int = 400  # operations, beyond which its branching hardly ever proves anything
    hopeless_share: float = 0.1  # of the steps, for such shops and those with setups or stops
    groups: int = 60  # of machines, and of vehicles, that are tried as the bottleneck
    thresholds: int = 8  # of the head, from which on a group's work is counted alone
    rounds: int = 100  # of the multiplicative weights
    first_step: float = 0.5  # by which an overloaded resource's weight grows, as an exponent
    decay: float = 0.95  # of that step in each round
    pairs: int = 5_000_000  # of places, priced while the fleet is weighed against the machines
    batch: int = 1 << 18  # pairs that are priced at once
    batch_overhead: int = 2000  # pairs that take as long to price as an empty batch
    intervals: int = 400  # at most, into which the tardiness bound cuts time
    cells: int = 40_000  # at most, of those intervals times jobs


EFFORT = BoundEffort()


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
