"""A measure's values, intervals and verdicts in the words and units of a run's summary."""

from __future__ import annotations

from typing import NamedTuple

from scenarios.scenario import Objective, Scenario
from shopweave.studies.statistics import Estimate
from shopweave.studies.verdicts import Verdict
from shopweave.wording import UNDEFINED, count, figure, is_unweighted, tardiness_title
from visualizer.times import TimeFormat

Interval = tuple[float, float] | None


class Units(NamedTuple):
    """How one measure is written. Energy has no unit, and so its `times` are plain numbers."""

    measure: Objective
    title: str
    makespan: float
    times: TimeFormat

    @classmethod
    def of(cls, scenario: Scenario, measure: Objective, makespan: float) -> Units:
        """The longest `makespan` decides between plain numbers and hours."""
        if measure == "energy":
            return cls(measure, "Energy", makespan, TimeFormat("", makespan))
        title = "Makespan" if measure == "makespan" else tardiness_title(scenario)
        return cls(measure, title, makespan, TimeFormat.of(scenario, makespan).elapsed())

    @property
    def name(self) -> str:
        return self.title.lower()

    def heading(self, pattern: str = "") -> str:
        """Of a table or an axis. In the pattern, {} stands for the measure."""
        return self.times.heading(pattern.format(self.name) or self.title)

    def amount(self, value: float) -> str:
        return f"{self.cell(value)} {self.times.bare_unit}".rstrip()

    def cell(self, value: float | None) -> str:
        """Under a `heading`. Decimals of a large mean are noise."""
        if value is not None and self.times.in_hours:
            return self.times.length(value)
        return figure(round(value) if value and abs(value) >= 1000 else value)

    def interval(self, ci95: Interval) -> str:
        return UNDEFINED if ci95 is None else " to ".join(map(self.cell, ci95))

    def with_interval(self, estimate: Estimate, of: str = "") -> str:
        """`12 min (95% interval 9 to 15 min)`."""
        value, ci95 = self.amount(estimate.mean) + of, estimate.ci95
        if ci95 is None:
            return f"{value} (one run, so no interval)"
        if ci95[0] == ci95[1]:
            return f"{value} in every run"
        return f"{value} (95% interval {self.cell(ci95[0])} to {self.amount(ci95[1])})"

    def saving(self, gain: Estimate) -> str:
        """`saves 12 min (…)`, or `costs` it. Any measure but the makespan is named."""
        verb, change = ("saves", gain) if gain.mean >= 0 else ("costs", -gain)
        of = f" of {self.name}" * (self.measure != "makespan")
        return f"{verb} {self.with_interval(change, of)}"

    def tolerance(self, verdict: Verdict) -> str:
        """`1.2 min, 2% of the makespan`."""
        whole = f"the {self.name}"
        if verdict.measure == "tardiness":
            weighted = "weighted " * (not is_unweighted(verdict.other.plan.scenario))
            jobs = count(len(verdict.jobs_at_risk), "job")
            whole = f"the {weighted}lead time of the {jobs} at risk"
        return f"{self.amount(verdict.tolerance)}, {verdict.share:.0%} of {whole}"


def way_to_tell(verdict: Verdict) -> str:
    """What would decide an undecided verdict."""
    if (runs := verdict.runs_needed) is None:
        return "more runs alone would not do, as the plans differ too much: give the search --time"
    return f"about {runs:,} runs would do"


def grade(verdict: Verdict) -> str:
    """The other case against the base, in a table's few words."""
    if verdict.is_clear:
        small = abs(verdict.gain.mean) <= verdict.tolerance
        return "slightly " * small + ("better" if verdict.gain.mean > 0 else "worse")
    reach = abs(verdict.gain.mean) + verdict.gain.margin
    return "too few runs to tell" if reach > verdict.tolerance else "no clear difference"
