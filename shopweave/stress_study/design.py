"""The cases of a stress study, worked out and validated before anything runs."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path

from layouts.loading import load_layout
from scenarios.default_blockages import default_blockages
from scenarios.disturbances import Disturbances, Pattern
from scenarios.loading import vary
from scenarios.scenario import Scenario
from scenarios.warnings import chosen_bays
from scenarios.writing import to_document
from shopweave.solving import SearchSettings
from shopweave.stress_study.study import Infeasible
from shopweave.wording import count
from shopweave_base.errors import InputError, InputWarning
from sim.result.model import Recovery


@dataclass(frozen=True)
class Variant:
    """A layout and fleet size, which gets one plan. Its scenario has the first `disturbances`."""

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

    def identity(self) -> object:
        """All that decides the outcome of a run. The number of runs does not, so it may grow."""
        variants = [
            (v.layout, to_document(v.scenario), [asdict(each) for each in v.disturbances])
            for v in self.variants
        ]
        return variants, self.recoveries, asdict(self.search)


def design_study(
    scenario: Scenario,
    layouts: Sequence[str | Path],
    fleets: Sequence[int],
    rates: Sequence[float],
    pattern: Pattern | None,
    recoveries: tuple[Recovery, ...],
    search: SearchSettings,
    runs: int,
) -> Design:
    """An empty list keeps the scenario's own. One variant that can be planned is enough."""
    own = scenario.disturbances
    wanted = bool(rates or pattern) or not (own.breakdowns or own.noise)
    assumed = own.blockages is None and wanted
    variants, infeasible, errors = [], [], []
    sizes: list[int | None] = [*sorted(fleets)] or [None]
    for (name, layout), size in product(_named(scenario, layouts), sizes):
        try:
            varied = vary(scenario, layout=layout, vehicles=size)
            kinds = _disturbances(varied, rates, pattern, assumed)
        except InputError as error:
            errors.append(error)
            infeasible.append(Infeasible(name, size or scenario.fleet.vehicles, error.message))
            continue
        if varied.parking != scenario.parking or varied.layout != scenario.layout:
            for note in chosen_bays(varied):
                fleet = count(len(varied.vehicles), "vehicle")
                warnings.warn(f"{name} with {fleet}: {note}", InputWarning, stacklevel=3)
        disturbed = [replace(varied, disturbances=kind) for kind in kinds]  # Validates each.
        variants.append(Variant(name, disturbed[0], kinds))
    if not variants:
        raise errors[0]
    return Design(scenario, tuple(variants), tuple(infeasible), recoveries, search, runs, assumed)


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
    scenario: Scenario, rates: Sequence[float], pattern: Pattern | None, assumed: bool
) -> tuple[Disturbances, ...]:
    own = scenario.disturbances
    blockages = default_blockages(scenario) if assumed else own.blockages
    if blockages is None:
        return (own,)
    blockages = replace(blockages, pattern=pattern or blockages.pattern)
    return tuple(
        replace(own, blockages=replace(blockages, rate=rate)) for rate in rates or [blockages.rate]
    )
