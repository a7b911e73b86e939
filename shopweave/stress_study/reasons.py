"""Why a case is recommended, in one sentence."""

from __future__ import annotations

from collections.abc import Callable

from shopweave.stress_study.cases import StressCase
from shopweave.stress_study.phrases import saving, times_of
from shopweave.stress_study.recommending import FLEET_TOLERANCE, Choice
from shopweave.stress_study.statistics import mean
from visualizer.times import TimeFormat


def reason(choice: Choice, label: Callable[[StressCase], str]) -> str:
    chosen, gain, name = choice.chosen, choice.gain, label(choice.chosen)
    if choice.ran_flat and (choice.rival is None or gain is None):
        return f"Choose {name}: in every other case, batteries run flat more often."
    if choice.rival is None or gain is None:
        return f"One option was tried{f' ({name})' * bool(name)}, so there is nothing to choose."
    times, rival = times_of(chosen), label(choice.rival)
    of = f" of {choice.measure}" * (choice.measure != "makespan")
    if choice.measure == "energy":
        times = TimeFormat("", chosen.worst)  # It has no unit.
    if choice.clear:
        between = chosen is not choice.options[0] and chosen is not choice.options[-1]
        dearer = " No dearer case gains enough, or clearly." * between
        return f"Choose {name}: against {rival}, it {saving(gain, times, of)}.{dearer}"
    if gain.ci95 == (0, 0):
        return f"Choose {name}: no clear difference from {rival}, which does alike in every run."
    change = saving(-gain, times, of)
    if gain.significant and gain.mean < 0:
        return f"Choose {name}: the best case, {rival}, {change}, less than {FLEET_TOLERANCE:.0%}."
    at_stake = FLEET_TOLERANCE * mean(chosen.values(choice.measure))
    doubt = " More runs may tell them apart." * (gain.ci95 is None or -gain.ci95[0] > at_stake)
    return f"Choose {name}: no clear difference from {rival}, which {change}.{doubt}"
