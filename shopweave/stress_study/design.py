"""The cases of a stress study, worked out and validated before anything runs."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path

from layouts.layout import Layout
from layouts.loading import load_layout
from scenarios.default_blockages import default_blockages
from scenarios.disturbances import Disturbances, Pattern, RandomBlockages
from scenarios.loading import vary
from scenarios.scenario import Scenario
from scenarios.warnings import chosen_bays
from scenarios.writing import to_document
from shopweave.solving import SearchSettings
from shopweave.stress_study.cases import TAIL_RUNS, Infeasible
from shopweave.wording import count
from shopweave_base.errors import InputError, InputWarning
from sim.result.model import Recovery

REPLICATES = 6
USUAL_RUNS, FEWEST_RUNS = 200, TAIL_RUNS  # of a case, by default
USUAL_WORK = 160_000  # cases × runs × operations, which takes a few minutes


@dataclass(frozen=True)
class Variant:
    """A layout and fleet size, which gets plans of its own.

    Its scenario has the first `disturbances`.
    """

    layout: str
    scenario: Scenario
    disturbances: tuple[Disturbances, ...]


@dataclass(frozen=True)
class Design:
    """Each variant meets each of its disturbances with each recovery."""

    scenario: Scenario
    variants: tuple[Variant, ...]
    infeasible: tuple[Infeasible, ...]
    recoveries: tuple[Recovery, ...]
    search: SearchSettings
    runs: int
    assumed_blockages: bool
    by: float | None = None

    @property
    def cases(self) -> int:
        return sum(len(variant.disturbances) for variant in self.variants) * len(self.recoveries)

    @property
    def replicates(self) -> int:
        """Independent plans of each variant. A lone case is compared with nothing, and has one."""
        return REPLICATES if self.cases > 1 else 1

    def identity(self) -> object:
        """All that decides the outcome of a run. The number of runs does not, so it may grow."""
        variants = [
            (v.layout, to_document(v.scenario), [asdict(each) for each in v.disturbances])
            for v in self.variants
        ]
        return variants, self.recoveries, asdict(self.search), self.replicates


def design_study(
    scenario: Scenario,
    layouts: Sequence[str | Path],
    fleets: Sequence[int],
    rates: Sequence[float],
    pattern: Pattern | None,
    recoveries: tuple[Recovery, ...],
    search: SearchSettings,
    runs: int | None,
    by: float | None,
) -> Design:
    """An empty list keeps the scenario's own. One variant that can be planned is enough."""
    own = scenario.disturbances
    wanted = bool(rates or pattern) or not (own.breakdowns or own.noise)
    assumed = own.blockages is None and wanted
    blockages = own.blockages
    variants, infeasible, errors = [], [], []
    sizes: list[int | None] = [*sorted(fleets)] or [None]
    for (name, layout), size in product(_named(scenario, layouts), sizes):
        try:
            varied = vary(scenario, layout=layout, vehicles=size)
            if assumed and blockages is None:  # All variants meet the same.
                has_lanes = isinstance(scenario.layout, Layout)
                blockages = default_blockages(scenario if has_lanes else varied)
            kinds = _disturbances(own, blockages, rates, pattern)
            disturbed = [replace(varied, disturbances=kind) for kind in kinds]  # Validates each.
        except InputError as error:
            errors.append(error)
            infeasible.append(Infeasible(name, size or scenario.fleet.vehicles, error.message))
            continue
        if varied.parking != scenario.parking or varied.layout != scenario.layout:
            for note in chosen_bays(varied):
                fleet = count(len(varied.vehicles), "vehicle")
                warnings.warn(f"{name} with {fleet}: {note}", InputWarning, stacklevel=3)
        variants.append(Variant(name, disturbed[0], kinds))
    if not variants:
        raise errors[0]
    design = Design(scenario, (*variants,), (*infeasible,), recoveries, search, 1, assumed, by)
    return replace(design, runs=runs or _default_runs(design))


def _default_runs(design: Design) -> int:
    """In a large study, a round number that keeps it to the usual work."""
    operations = sum(len(job.operations) or 1 for job in design.scenario.jobs)
    affordable = USUAL_WORK // (design.cases * operations) // 20 * 20
    return min(USUAL_RUNS, max(FEWEST_RUNS, affordable))


def _named(
    scenario: Scenario, layouts: Sequence[str | Path]
) -> list[tuple[str, str | Path | None]]:
    if not layouts:
        return [(scenario.layout.name if scenario.layout else "no layout", None)]
    for layout in layouts:
        load_layout(layout)  # A file that cannot be read is a mistake, not a finding.
    stems = [Path(layout).stem for layout in layouts]
    names = stems if len(set(stems)) == len(stems) else map(str, layouts)
    return list(zip(names, layouts, strict=True))


def _disturbances(
    own: Disturbances,
    blockages: RandomBlockages | None,
    rates: Sequence[float],
    pattern: Pattern | None,
) -> tuple[Disturbances, ...]:
    if blockages is None:
        return (own,)
    blockages = replace(blockages, pattern=pattern or blockages.pattern)
    return tuple(
        replace(own, blockages=replace(blockages, rate=rate)) for rate in rates or [blockages.rate]
    )
