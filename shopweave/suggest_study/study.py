"""What `suggest` found. Times are in the scenario's unit."""

from __future__ import annotations

from dataclasses import dataclass

from layouts.layout import LaneKey
from scenarios.scenario import Scenario
from shopweave.stress_study import StressCase

LEAST_GAIN = 0.01  # of the mean makespan; less is not worth building


@dataclass(frozen=True)
class Suggestion:
    """An edit in words, and the mean makespan that it saved on seeds that did not pick it.

    `layout` is its file's path from the output folder; a rejected edit has none. `case` holds its
    plans and runs, and `lanes` and `nodes` are those that it adds or changes.
    """

    change: str
    layout: str | None
    vehicles: int
    gain: float
    ci95: tuple[float, float] | None
    case: StressCase
    lanes: tuple[LaneKey, ...] = ()
    nodes: tuple[str, ...] = ()


@dataclass(frozen=True)
class SuggestStudy:
    """The `suggestions`, best first, each against the `present` shop.

    Of the `screened` edits, the `rejected` ones reached the confirming runs and failed there.
    `notes` say what was assumed or left out. An `interrupted` study may have no `present` yet.
    """

    scenario: Scenario
    present: StressCase | None
    suggestions: tuple[Suggestion, ...] = ()
    rejected: tuple[Suggestion, ...] = ()
    screened: int = 0
    seed: int = 0
    notes: tuple[str, ...] = ()
    interrupted: bool = False
