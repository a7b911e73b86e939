"""Times, intervals and lanes as the studies' sentences give them."""

from __future__ import annotations

from layouts.layout import LaneKey
from shopweave.stress_study.cases import StressCase
from shopweave.stress_study.statistics import Estimate
from shopweave.wording import UNDEFINED, figure
from visualizer.times import TimeFormat


def times_of(case: StressCase) -> TimeFormat:
    return TimeFormat.of(case.plan.scenario, case.worst)


def lane_name(lane: LaneKey) -> str:
    return f"{lane[0]} – {lane[1]}"


def interval(ci95: tuple[float, float] | None) -> str:
    """In the scenario's unit, for a table."""
    return UNDEFINED if ci95 is None else f"{cell(ci95[0])} to {cell(ci95[1])}"


def cell(value: float) -> str:
    """Decimals of a large mean are noise."""
    return figure(round(value) if abs(value) >= 1000 else value)


def with_interval(estimate: Estimate, times: TimeFormat, of: str = "") -> str:
    """`12 min (95% interval 9 to 15 min)`."""
    value, ci95 = times.length(estimate.mean) + of, estimate.ci95
    if ci95 is None:
        return f"{value} (one run, so no interval)"
    if ci95[0] == ci95[1]:
        return f"{value} in every run"
    return f"{value} (95% interval {times.length(ci95[0], bare=True)} to {times.length(ci95[1])})"


def saving(gain: Estimate, times: TimeFormat, of: str = "") -> str:
    """`saves 12 min (…)`, or `costs` it."""
    verb, change = ("saves", gain) if gain.mean >= 0 else ("costs", -gain)
    return f"{verb} {with_interval(change, times, of)}"
