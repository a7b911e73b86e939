"""Which case to choose: the cheapest that no other clearly beats."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from layouts.layout import Layout
from shopweave.arguments import RECOVERIES
from shopweave.stress_study.cases import StressCase
from shopweave.stress_study.statistics import Estimate, mean

FLEET_TOLERANCE = 0.02  # What a further vehicle must save, as a share.
FLAT_TOLERANCE = 0.05  # Where all cases have flat runs, shares this close count as alike.


@dataclass(frozen=True)
class Choice:
    """The `chosen` case among `options`, and the `rival` that best explains the choice.

    `gain` is what the chosen one saves against the rival, in `measure`. It is `clear` if the rival
    is the best of the cheaper cases, or of the dearer ones when all are worse. Cases that
    `ran_flat` more often than the others are no options.
    """

    chosen: StressCase
    options: tuple[StressCase, ...]
    measure: str
    rival: StressCase | None = None
    gain: Estimate | None = None
    clear: bool = False
    ran_flat: bool = False


def choose(cases: Sequence[StressCase]) -> Choice:
    """The rate is not for a planner to choose, so only the first one counts, and 0 comes last."""
    rate = next((case.rate for case in cases if case.rate), 0)
    options = tuple(sorted((case for case in cases if case.rate == rate), key=_expense))
    # A case whose runs are not valid is no choice beside one whose runs are.
    tried, fewest = len(options), min(mean(case.flat or [0]) for case in options)
    options = tuple(
        case for case in options if mean(case.flat or [0]) <= fewest + FLAT_TOLERANCE * bool(fewest)
    )
    late = any(any(case.tardiness) for case in options)
    objective = cases[0].plan.scenario.objective
    measure = "energy" if objective == "energy" else "makespan"
    if late and objective != "makespan":
        measure = "tardiness"
    chosen = next(
        (case for case in options if not any(_beats(other, case, measure) for other in options)),
        options[0],
    )
    if len(options) == 1:
        return Choice(chosen, options, measure, ran_flat=tried > 1)
    place = next(number for number, case in enumerate(options) if case is chosen)
    others = [*options[:place], *options[place + 1 :]]
    rival = min(options[:place] or others, key=lambda case: mean(case.values(measure)))
    clear = _beats(chosen, rival, measure)
    if not clear:
        rival = min(others, key=lambda case: mean(case.values(measure)))
    return Choice(chosen, options, measure, rival, rival.minus(chosen, measure), clear)


def _beats(one: StressCase, other: StressCase, measure: str) -> bool:
    """A single run has no interval, so there only the tolerance counts."""
    gain = other.minus(one, measure)
    tolerated = one.vehicles > other.vehicles or gain.ci95 is None
    least = FLEET_TOLERANCE * mean(one.values(measure)) * tolerated
    return gain.mean > least and (gain.ci95 is None or gain.significant)


def _expense(case: StressCase) -> tuple[int, int, int]:
    layout = case.plan.scenario.layout
    lanes = len(layout.lanes) if isinstance(layout, Layout) else 0
    return case.vehicles, lanes, RECOVERIES.index(case.recovery)
