"""The public functions that make many runs: stress, suggest and compare."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import shopweave.arguments as arguments
from scenarios.disturbances import Pattern
from scenarios.scenario import Scenario
from shopweave.arguments import PATTERNS, one_of, several, whole
from shopweave.folders import prepare_folder
from shopweave.status import Listener, ignore
from shopweave.studies.compare.study import ALGORITHMS, Comparison
from shopweave.studies.stress.study import StressStudy
from shopweave.studies.suggest.study import SuggestStudy
from shopweave_base.errors import InputError
from sim.result.model import DEFAULT_RECOVERY, Recovery

if TYPE_CHECKING:
    from shopweave.studies.design import Design, Factors


def stress(
    scenario: Scenario,
    *,
    runs: int | None = None,
    layout: str | Path | Iterable[str | Path] | None = None,
    vehicles: int | Iterable[int] | None = None,
    rate: float | Iterable[float] | None = None,
    recovery: Recovery | Iterable[Recovery] = DEFAULT_RECOVERY,
    pattern: Pattern | None = None,
    vary: Mapping[str, Iterable[object]] | None = None,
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
    """Run every combination of `layout`, `vehicles`, `rate`, `recovery` and `vary` as a case.

    None keeps the scenario's own. `vary` maps keys of the scenario to their values, the cheapest
    first: {"fleet.speed": [1, 1.5]}. A case gets 200 `runs`, or fewer in a large study.
    `by` is a time, or text such as "14:00", for each case's `on_time`. With `out`, the study's
    files are written there, and a study that was interrupted there continues. Ctrl-C returns what
    is finished, marked `interrupted`.
    """
    search = (*arguments.search(algorithm, seed, time, generations), bool(robust))
    factors = _factors(layout, vehicles, rate, recovery, pattern, vary)
    design = _design(scenario, factors, search, runs, by)
    workers, folder = arguments.optional_whole("workers", workers), _folder(out, keep_runs)
    return _stress(design, workers, cluster, folder, keep_runs, on_progress or ignore)


def suggest(
    scenario: Scenario,
    *,
    runs: int = 100,
    layout: str | Path | Iterable[str | Path] | None = None,
    vehicles: int | Iterable[int] | None = None,
    rate: float | Iterable[float] | None = None,
    recovery: Recovery | Iterable[Recovery] = DEFAULT_RECOVERY,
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

    The keywords are those of `stress`, without `vary`. If they make several cases, that study comes
    first, and the case that it recommends is edited.
    """
    if arguments.scenario(scenario).layout is None and layout is None:
        raise InputError("this shop has no layout, and so no floor to edit. Add one.")
    search = (*arguments.search(algorithm, seed, time, generations), bool(robust))
    factors = _factors(layout, vehicles, rate, recovery, pattern, None)
    design = _design(scenario, factors, search, runs, by)
    workers, folder = arguments.optional_whole("workers", workers), _folder(out, keep_runs)
    from shopweave.studies.suggest.experiment import narrowed, run_suggest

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
        from shopweave.reports.suggest import write_suggestions

        write_suggestions(study, folder)
    return study


def compare(
    scenario: Scenario,
    *,
    runs: int = 20,
    algorithm: str | Iterable[str] = ALGORITHMS,
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    recovery: Recovery = "reroute",
    workers: int | None = None,
    cluster: str | None = None,
    out: str | Path | None = None,
    on_progress: Listener | None = None,
) -> Comparison:
    """Search `runs` times with each algorithm, and test the differences.

    With `out`, the study's files are written there, and a study that was interrupted there
    continues. Ctrl-C returns what is finished, marked `interrupted`.
    """
    scenario, recovery = arguments.scenario(scenario), arguments.recovery(recovery)
    algorithms = several("algorithm", algorithm, arguments.algorithm)
    _, seed, time, generations = arguments.search(algorithms[0], seed, time, generations)
    runs, workers = arguments.whole("runs", runs), arguments.optional_whole("workers", workers)
    from shopweave.studies.compare.experiment import run_comparison

    folder = _folder(out, keep_runs=False)
    comparison = run_comparison(
        scenario,
        algorithms=algorithms,
        runs=runs,
        seed=seed,
        time=time,
        generations=generations,
        recovery=recovery,
        workers=workers,
        cluster=cluster,
        out=folder,
        on_progress=on_progress or ignore,
    )
    if folder and comparison.algorithms:
        from shopweave.reports.compare import write_comparison

        write_comparison(comparison, folder)
    return comparison


def _factors(
    layout: object, vehicles: object, rate: object, recovery: object, pattern: object, vary: object
) -> Factors:
    from shopweave.studies.design import Factors

    return Factors(
        several("recovery", recovery, arguments.recovery),
        () if layout is None else several("layout", layout, partial(arguments.path, "layout")),
        () if vehicles is None else several("vehicles", vehicles, partial(whole, "vehicles")),
        () if rate is None else several("rate", rate, arguments.share),
        None if pattern is None else one_of("pattern", pattern, PATTERNS),
        {} if vary is None else arguments.varied_keys(vary),
    )


def _design(
    scenario: object,
    factors: Factors,
    search: tuple[str, int, float | None, int | None, bool],
    runs: object,
    by: object,
) -> Design:
    shop, count = arguments.scenario(scenario), arguments.optional_whole("runs", runs)
    deadline = None if by is None else arguments.deadline(by, shop.axis)
    from shopweave.solving import SearchSettings
    from shopweave.studies.design import design_study

    return design_study(shop, factors, SearchSettings(*search), count, deadline)


def _folder(out: object, keep_runs: bool) -> Path | None:
    if keep_runs and out is None:
        raise InputError("keep_runs needs a folder for the runs. Give `out` as well.")
    return None if out is None else prepare_folder(Path(arguments.path("out", out)))


def _stress(
    design: Design,
    workers: int | None,
    cluster: str | None,
    folder: Path | None,
    keep_runs: bool,
    tell: Listener,
) -> StressStudy:
    from shopweave.studies.stress.experiment import run_stress

    study = run_stress(design, workers, cluster, folder, keep_runs, tell)
    if folder and study.cases:
        from shopweave.reports.stress import write_stress

        write_stress(study, folder)
    return study
