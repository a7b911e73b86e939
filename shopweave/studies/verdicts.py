"""Whether one case pays against another, and which to choose: the cheapest that none beats."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from layouts.layout import Layout
from scenarios.scenario import Objective
from shopweave.arguments import RECOVERIES
from shopweave.studies.cases import StressCase, telling_factors
from shopweave.studies.statistics import Estimate, estimate, mean, runs_for_margin
from sim.result.objective import deciding_measure

TOLERANCE = 0.02  # What a further vehicle, or a key's later value, must save, as a share.
AT_RISK = 0.05  # of the runs. A job that is late in fewer would raise the bar, and gain little.
FLAT_TOLERANCE = 0.05  # Closer shares of flat runs count as alike, or one run would decide.


@dataclass(frozen=True)
class Verdict:
    """What the `other` case saves against `base`, as one of so many `comparisons`.

    A gain under its `tolerance` does not matter. If `other` `is_free`, any clear gain pays.
    """

    base: StressCase
    other: StressCase
    measure: Objective
    comparisons: int = 1
    share: float = TOLERANCE
    is_free: bool = False

    @cached_property
    def gain(self) -> Estimate:
        return self.base.minus(self.other, self.measure)

    @cached_property
    def jobs_at_risk(self) -> set[str]:
        return {
            job
            for case in (self.base, self.other)
            for job, runs in case.late_runs.items()
            if runs >= AT_RISK * len(case.late)
        }

    @cached_property
    def tolerance(self) -> float:
        """The `share` of the measure's mean; for tardiness, of the lead time of the jobs at risk.

        Tardiness may be all but 0, and a share of it would buy a vehicle for a minute. Jobs that
        are never late gain nothing, so they do not count.
        """
        scale = mean(self.other.values(self.measure))
        if self.measure == "tardiness":
            jobs = [job for job in self.other.plan.scenario.jobs if job.name in self.jobs_at_risk]
            scale += sum(job.weight * ((job.due or 0) - job.release) for job in jobs)
        return self.share * max(0, scale)

    @property
    def is_clear(self) -> bool:
        """Whether the two differ by more than chance would bring about in any comparison."""
        return self._among_many.significant

    @property
    def pays(self) -> bool:
        """A single run has no interval, so there only the tolerance counts."""
        if self.gain.ci95 is None:
            return self.gain.mean > self.tolerance
        return self.is_clear and self.gain.mean > self._least

    @property
    def is_undecided(self) -> bool:
        """A gain that is known to within half the tolerance is known well enough."""
        may_pay = self.gain.mean + self.gain.margin > self.tolerance
        return may_pay and not self.pays and self._among_many.margin > self.tolerance / 2

    @property
    def runs_needed(self) -> int | None:
        """To decide, should the mean gain stay as it is. None if the plans differ too much."""
        gain = self.gain.mean
        margin = max(gain * (gain > self._least), self.tolerance - gain, self.tolerance / 2)
        return runs_for_margin(margin, self._gaps, len(self.base.plans), self.comparisons)

    @property
    def _least(self) -> float:
        return 0 if self.is_free else self.tolerance

    @property
    def _gaps(self) -> list[float]:
        return self.base.gaps(self.other, self.measure)

    @cached_property
    def _among_many(self) -> Estimate:
        return estimate(self._gaps, len(self.base.plans), self.comparisons)


class Choice:
    """The `chosen` case among the `options`, which are the cheapest first.

    The rate is not for a planner to choose, so only the first one counts, and 0 comes last. Cases
    that `ran_flat` more often than the others are no options.
    """

    def __init__(self, cases: Sequence[StressCase], measure: Objective | None = None) -> None:
        self._factors = telling_factors(cases)
        rate = next((case.rate for case in cases if case.rate), 0)
        tried = [case for case in cases if case.rate == rate or "rate" not in self._factors]
        flat = [mean(case.flat or [0]) for case in tried]
        too_often = min(flat) + FLAT_TOLERANCE
        valid = [case for case, share in zip(tried, flat, strict=True) if share < too_often]
        self.options = tuple(sorted(valid, key=self._expense))
        self.ran_flat = len(valid) < len(tried)
        self.measure = measure or measure_of(self.options)
        self.chosen = next(
            (case for case in self.options if not any(v.pays for v in self._against(case))),
            self.options[0],
        )

    def verdict(self, base: StressCase, other: StressCase) -> Verdict:
        """Each option must stand against all the others, so it has that many chances to lose."""
        is_dearer = any(map(int.__gt__, self._bought(other), self._bought(base)))
        comparisons = max(1, len(self.options) - 1)
        return Verdict(base, other, self.measure, comparisons, is_free=not is_dearer)

    @cached_property
    def cheaper(self) -> list[Verdict]:
        """What the chosen case saves against each cheaper option, the least first."""
        verdicts = [self.verdict(case, self.chosen) for case in self.options[: self._place]]
        return sorted(verdicts, key=lambda verdict: verdict.gain.mean)

    @cached_property
    def dearer(self) -> list[Verdict]:
        """What each dearer option would save against the chosen case, the most first."""
        verdicts = [self.verdict(self.chosen, case) for case in self.options[self._place + 1 :]]
        return sorted(verdicts, key=lambda verdict: -verdict.gain.mean)

    @property
    def undecided(self) -> list[Verdict]:
        return [verdict for verdict in self.dearer if verdict.is_undecided]

    @property
    def rival(self) -> StressCase | None:
        """The option that best explains the choice: the best cheaper one, or else the best."""
        rivals = [each.base for each in self.cheaper] or [each.other for each in self.dearer]
        return rivals[0] if rivals else None

    @property
    def gain(self) -> Estimate | None:
        """What the chosen case saves against the rival."""
        return self.rival.minus(self.chosen, self.measure) if self.rival else None

    @property
    def clear(self) -> bool:
        return self.rival is not None and self.verdict(self.rival, self.chosen).pays

    @property
    def _place(self) -> int:
        return next(place for place, case in enumerate(self.options) if case is self.chosen)

    def _against(self, case: StressCase) -> Iterable[Verdict]:
        return (self.verdict(case, other) for other in self.options if other is not case)

    def _bought(self, case: StressCase) -> tuple[int, ...]:
        return case.vehicles * ("vehicles" in self._factors), *case.levels

    def _expense(self, case: StressCase) -> tuple[int, ...]:
        layout = case.plan.scenario.layout
        lanes = len(layout.lanes) if isinstance(layout, Layout) else 0
        return *self._bought(case), lanes, RECOVERIES.index(case.recovery)


def measure_of(cases: Sequence[StressCase]) -> Objective:
    """The one measure that tells these cases apart, given their scenario's objective."""
    runs = (run for case in cases for run in case.figures())
    return deciding_measure(cases[0].plan.scenario.objective, runs)
