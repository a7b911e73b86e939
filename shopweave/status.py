"""How far a long call has come."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

ROBUST_STAGE = "Making it robust"  # Its `best` is a mean over disturbed runs.


@dataclass(frozen=True)
class Status:
    """The `stage` under way, the share of it that is `done` if that is known, and its `best` value.

    `best` is that of the scenario's objective, and None in a stage that does not search. `left`
    is a study's estimate of the seconds until all its stages are done, once it has one.
    """

    stage: str
    done: float | None = None
    best: float | None = None
    left: float | None = None


Listener = Callable[[Status], None]


def ignore(status: Status) -> None:
    """The listener of a caller who gave none."""
