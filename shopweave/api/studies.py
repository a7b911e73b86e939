"""The public functions that run a shop many times under disturbances."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import shopweave.arguments as arguments
from scenarios.disturbances import Pattern
from scenarios.scenario import Scenario
from shopweave.api import given
from shopweave.arguments import PATTERNS, one_of, several
from shopweave.status import Listener, ignore
from shopweave.stress_study import StressStudy
from shopweave.suggest_study import SuggestStudy
from shopweave_base.errors import InputError
from sim.result.model import Recovery

if TYPE_CHECKING:
    from shopweave.stress_study.design import Design


def stress(
    scenario: Scenario,
    *,
    runs: int | None = None,
    layout: str | Path | Iterable[str | Path] | None = None,
    vehicles: int | Iterable[int] | None = None,
    rate: float | Iterable[float] | None = None,
    recovery: Recovery | Iterable[Recovery] = "reroute",
    pattern: Pattern | None = None,
    by: float | str | None = None,
    algorithm: str = "iga-ls",
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    robust: bool = False,
    workers: int | None = None,
    cluster: str | None = None,
    out: str | Path | None = None,
    keep_runs: bool = False,
    on_progress: Listener | None = None,
) -> StressStudy:
    """Run every combination of `layout`, `vehicles`, `rate` and `recovery` on the same seeds.

    None keeps the scenario's own. A case gets 200 `runs`, or fewer if a large shop has many cases.
    `by` is a time, or text such as "14:00", for each case's `on_time`. With `out`, the study's
    files are written there, and a study that was interrupted there continues. Ctrl-C returns what
    is finished, marked `interrupted`.
    """
    search = (*given.search(algorithm, seed, time, generations), bool(robust))
    design = _design(scenario, runs, layout, vehicles, rate, recovery, pattern, by, search)
    workers, folder = arguments.optional_whole("workers", workers), _folder(out, keep_runs)
    return _stress(design, workers, cluster, folder, keep_runs, on_progress or ignore)


def suggest(
    scenario: Scenario,
    *,
    runs: int = 100,
    layout: str | Path | Iterable[str | Path] | None = None,
    vehicles: int | Iterable[int] | None = None,
    rate: float | Iterable[float] | None = None,
    recovery: Recovery | Iterable[Recovery] = "reroute",
    pattern: Pattern | None = None,
    by: float | str | None = None,
    algorithm: str = "iga-ls",
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    robust: bool = False,
    workers: int | None = None,
    cluster: str | None = None,
    out: str | Path | None = None,
    keep_runs: bool = False,
    on_progress: Listener | None = None,
) -> SuggestStudy:
    """Try edits of the floor and the fleet, and confirm the best few with `runs` runs each.

    The keywords are those of `stress`. If they make several cases, that study comes first, and the
    case that it recommends is edited.
    """
    if given.scenario(scenario).layout is None and layout is None:
        raise InputError("this shop has no layout, and so no floor to edit. Add one.")
    search = (*given.search(algorithm, seed, time, generations), bool(robust))
    design = _design(scenario, runs, layout, vehicles, rate, recovery, pattern, by, search)
    workers, folder = arguments.optional_whole("workers", workers), _folder(out, keep_runs)
    from shopweave.suggest_study.files import write_suggestions
    from shopweave.suggest_study.running import narrowed, run_suggest

    tell, notes = on_progress or ignore, []
    if design.cases > 1:
        cases = _stress(design, workers, cluster, folder and folder / "stress", False, tell)
        if cases.interrupted or cases.recommendation is None:
            return SuggestStudy(scenario, None, interrupted=True)
        design = narrowed(design, cases)
        notes = [
            f"The edits are to the case that `stress` recommends. {cases.recommendation.reason}"
        ]
    study = run_suggest(design, workers, cluster, folder, keep_runs, tell)
    study = replace(study, notes=(*notes, *study.notes))
    if folder and study.present:
        write_suggestions(study, folder)
        from shopweave.reports.suggest import write_report

        write_report(study, folder)
    return study


def _design(
    scenario: object,
    runs: object,
    layout: object,
    vehicles: object,
    rate: object,
    recovery: object,
    pattern: object,
    by: object,
    search: tuple[str, int, float | None, int | None, bool],
) -> Design:
    shop, count = given.scenario(scenario), arguments.optional_whole("runs", runs)
    layouts = () if layout is None else several("layout", layout, lambda v: given.path("layout", v))
    fleets = () if vehicles is None else several("vehicles", vehicles, given.fleet_size)
    rates = () if rate is None else several("rate", rate, arguments.share)
    recoveries = several("recovery", recovery, given.recovery)
    kind = None if pattern is None else one_of("pattern", pattern, PATTERNS)
    deadline = None if by is None else arguments.deadline(by, shop.axis)
    from shopweave.solving import SearchSettings
    from shopweave.stress_study.design import design_study

    settings = SearchSettings(*search)
    return design_study(shop, layouts, fleets, rates, kind, recoveries, settings, count, deadline)


def _folder(out: object, keep_runs: bool) -> Path | None:
    from shopweave.folders import prepare_folder

    if keep_runs and out is None:
        raise InputError("keep_runs needs a folder for the runs. Give `out` as well.")
    return None if out is None else prepare_folder(Path(given.path("out", out)))


def _stress(
    design: Design,
    workers: int | None,
    cluster: str | None,
    folder: Path | None,
    keep_runs: bool,
    tell: Listener,
) -> StressStudy:
    from shopweave.stress_study.files import write_study
    from shopweave.stress_study.running import run_study

    study = run_study(design, workers, cluster, folder, keep_runs, tell)
    if folder and study.cases:
        write_study(study, folder)
        from shopweave.reports.stress import write_report

        write_report(study, folder)
    return study
