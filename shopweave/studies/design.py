"""The cases of a study, worked out and validated before anything runs."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import product
from pathlib import Path

from layouts.layout import Layout
from layouts.loading import load_layout
from scenarios.disturbances import Disturbances, Pattern, RandomBlockages
from scenarios.loading import vary
from scenarios.scenario import Scenario
from scenarios.validation.warnings import chosen_bays
from scenarios.variants.default_blockages import default_blockages
from scenarios.variants.keys import KeyVariant, vary_keys
from scenarios.writing import to_document
from shopweave.solving import SearchSettings
from shopweave.studies.cases import TAIL_RUNS, Infeasible
from shopweave.wording import count
from shopweave_base.errors import InputError, InputWarning
from sim.result.model import Recovery

REPLICATES = 6
USUAL_RUNS = 200  # of a case, by default
USUAL_WORK = 70_000  # cases × runs × operations, which takes a few minutes


@dataclass(frozen=True)
class Factors:
    """What a user asks to compare. An empty list keeps the scenario's own."""

    recoveries: tuple[Recovery, ...]
    layouts: Sequence[str | Path] = ()
    fleets: Sequence[int] = ()
    rates: Sequence[float] = ()
    pattern: Pattern | None = None
    keys: Mapping[str, Sequence[object]] = field(default_factory=dict)


@dataclass(frozen=True)
class Variant:
    """A layout, a fleet size and a value of each varied key. It gets plans of its own.

    Its scenario has the first `disturbances`.
    """

    layout: str
    scenario: Scenario
    disturbances: tuple[Disturbances, ...]
    varied: Mapping[str, object] = field(default_factory=dict)
    levels: tuple[int, ...] = ()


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
    def scenarios(self) -> tuple[Scenario, ...]:
        return tuple(variant.scenario for variant in self.variants)

    @property
    def cases(self) -> int:
        return sum(len(variant.disturbances) for variant in self.variants) * len(self.recoveries)

    @property
    def replicates(self) -> int:
        """Independent plans of each variant. A lone one has the plan that `solve` finds."""
        return REPLICATES if len(self.variants) > 1 else 1

    def identity(self) -> object:
        """All that decides the outcome of a run. The number of runs does not, so it may grow."""
        variants = [
            (v.layout, v.varied, to_document(v.scenario), [asdict(d) for d in v.disturbances])
            for v in self.variants
        ]
        return variants, self.recoveries, asdict(self.search)


def design_study(
    scenario: Scenario,
    factors: Factors,
    search: SearchSettings,
    runs: int | None = None,
    by: float | None = None,
) -> Design:
    """One layout and fleet size that can be planned is enough. A key's bad value is refused."""
    own = scenario.disturbances
    wants_blockages = bool(factors.rates or factors.pattern) or not (own.breakdowns or own.noise)
    assumed: RandomBlockages | None = None
    variants, infeasible, errors = [], [], []
    sizes: list[int | None] = [*sorted(factors.fleets)] or [None]
    for (name, layout), size in product(_named(scenario, factors.layouts), sizes):
        fleet = size or scenario.fleet.vehicles
        try:
            base = vary(scenario, layout=layout, vehicles=size)
        except InputError as error:
            errors.append(error)
            infeasible.append(Infeasible(name, fleet, error.message))
            continue
        if base.parking != scenario.parking or base.layout != scenario.layout:
            for note in chosen_bays(base):
                words = count(len(base.vehicles), "vehicle")
                warnings.warn(f"{name} with {words}: {note}", InputWarning, stacklevel=3)
        for levels, (varied, shop) in _with_keys(base, factors):
            try:
                if wants_blockages and not (shop.disturbances.blockages or assumed):
                    has_lanes = isinstance(scenario.layout, Layout)  # All variants meet the same.
                    assumed = default_blockages(scenario if has_lanes else shop)
                kinds = _disturbances(shop.disturbances, assumed, factors)
                disturbed = [replace(shop, disturbances=kind) for kind in kinds]  # Validates each.
                variants.append(Variant(name, disturbed[0], kinds, varied, levels))
            except InputError as error:
                errors.append(error)
                infeasible.append(Infeasible(name, fleet, error.message, varied))
    if not variants:
        raise errors[0]
    cases = (*variants,), (*infeasible,), factors.recoveries
    design = Design(scenario, *cases, search, 1, assumed is not None, by)
    return replace(design, runs=runs or _default_runs(design))


def _default_runs(design: Design) -> int:
    """In a large study, a round number that keeps it to the usual work."""
    operations = sum(len(job.operations) or 1 for job in design.scenario.jobs)
    affordable = USUAL_WORK // (design.cases * operations) // 20 * 20
    return min(USUAL_RUNS, max(TAIL_RUNS, affordable))


def _with_keys(base: Scenario, factors: Factors) -> Iterator[tuple[tuple[int, ...], KeyVariant]]:
    """Each combination of the keys' values, with their places in their lists."""
    if "layout" in factors.keys:
        raise InputError("layouts are compared with --layout. Give it once for each.")
    variants = vary_keys(base, factors.keys)
    shops = [base, *(each.scenario for each in variants)]
    if len({shop.objective for shop in shops}) > 1:
        raise InputError("a study judges all its cases by one objective. Make a study for each.")
    blockages = [shop.disturbances.blockages for shop in shops if shop.disturbances.blockages]
    clashes = {
        "--vehicles": factors.fleets and len({len(shop.vehicles) for shop in shops}) > 1,
        "--rate": factors.rates and len({each.rate for each in blockages}) > 1,
        "--pattern": factors.pattern and len({each.pattern for each in blockages}) > 1,
        "--layout": factors.layouts and "layout.file" in factors.keys,
    }
    for option in filter(clashes.get, clashes):
        raise InputError(f"--vary changes what {option} sets. Use only one of the two for it.")
    levels = product(*(range(len(values)) for values in factors.keys.values()))
    return zip(levels, variants, strict=True)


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
    own: Disturbances, assumed: RandomBlockages | None, factors: Factors
) -> tuple[Disturbances, ...]:
    if (blockages := own.blockages or assumed) is None:
        return (own,)
    blockages = replace(blockages, pattern=factors.pattern or blockages.pattern)
    rates = factors.rates or [blockages.rate]
    return tuple(replace(own, blockages=replace(blockages, rate=rate)) for rate in rates)
