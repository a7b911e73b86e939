"""What `suggest` found. Times are in the scenario's unit."""

from __future__ import annotations

from dataclasses import dataclass

from layouts.layout import LaneKey
from scenarios.scenario import Objective, Scenario
from shopweave.studies.cases import StressCase
from shopweave.studies.units import Units
from shopweave.studies.verdicts import TOLERANCE, Verdict

LEAST_GAIN = 0.01  # the tolerance for an edit of the floor; less is not worth building


@dataclass(frozen=True)
class Suggestion:
    """An edit in words, and the mean makespan that it saved on seeds that did not pick it.

    `layout` is its file's path from the output folder; a rejected edit has none. `case` holds its
    plans and runs, and `lanes` and `nodes` are those that it adds or changes. `objective_gain`
    is what it saved in the measure by which the study judges.
    """

    change: str
    layout: str | None
    vehicles: int
    gain: float
    ci95: tuple[float, float] | None
    case: StressCase
    lanes: tuple[LaneKey, ...] = ()
    nodes: tuple[str, ...] = ()
    objective_gain: float = 0
    objective_ci95: tuple[float, float] | None = None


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
    judged_by: Objective = "makespan"

    @property
    def units(self) -> Units:
        return Units.of(self.scenario, self.judged_by, self.present.worst if self.present else 0)

    def verdict(self, present: StressCase, edited: StressCase) -> Verdict:
        """A further vehicle must save what `stress` asks of it."""
        share = TOLERANCE if edited.vehicles > present.vehicles else LEAST_GAIN
        confirmed = len(self.suggestions) + len(self.rejected)
        return Verdict(present, edited, self.judged_by, confirmed, share)
