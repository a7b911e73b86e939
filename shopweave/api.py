"""The public functions. Each checks its arguments before it loads anything heavy."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import shopweave.arguments as arguments
from scenarios.disturbances import Disturbances, Pattern
from scenarios.scenario import Objective, Scenario
from shopweave.arguments import ALGORITHMS, OBJECTIVES, PATTERNS, RECOVERIES, one_of, several, whole
from shopweave.checking import checked, valid
from shopweave.compare_study import Comparison
from shopweave.status import Listener, Status, ignore
from shopweave.stress_study import StressStudy
from shopweave.suggest_study import SuggestStudy
from shopweave.wording import describe_blockages
from shopweave_base.errors import InputError, InputWarning
from sim import checker
from sim.checker import Violation
from sim.result.model import Recovery, Result

if TYPE_CHECKING:
    from shopweave.stress_study.design import Design


def load(
    source: str | Path,
    *,
    layout: str | Path | None = None,
    vehicles: int | None = None,
    objective: Objective | None = None,
) -> Scenario:
    """Read a YAML file, a benchmark file or a bundled scenario. The keywords replace its own."""
    from scenarios import loading

    objective = None if objective is None else one_of("objective", objective, OBJECTIVES)
    scenario = loading.load(
        _path("source", source),
        layout=None if layout is None else _path("layout", layout),
        vehicles=arguments.optional_whole("vehicles", vehicles),
    )
    return replace(scenario, objective=objective) if objective else scenario


def solve(
    scenario: Scenario,
    *,
    algorithm: str = "iga-ls",
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    robust: bool = False,
    recovery: Recovery = "reroute",
    start_from: Result | None = None,
    on_progress: Listener | None = None,
) -> Result:
    """The checked, undisturbed run of the best plan found.

    The search ends after `time` seconds or `generations`; without `time`, the seed alone decides
    the plan. A `robust` plan has the best mean under the scenario's disturbances and `recovery`.
    The search builds on the plan of `start_from`, as far as its names still fit the scenario.
    Ctrl-C returns the best so far, with `result.search.stopped_by == "interrupt"`.
    """
    scenario, recovery = _scenario(scenario), _recovery(recovery)
    search = _search(algorithm, seed, time, generations)
    workers = arguments.optional_whole("workers", workers)
    from scenarios.default_blockages import default_blockages
    from shopweave.solving import SearchSettings, find_plan

    met = scenario
    if robust and not scenario.disturbances:
        blockages = default_blockages(scenario)
        words = describe_blockages(blockages, scenario.time_unit)
        note = f"the scenario has no disturbances, so the plan is made robust against {words}."
        warnings.warn(note, InputWarning, stacklevel=2)
        met = replace(scenario, disturbances=Disturbances(blockages))
    settings = SearchSettings(*search, bool(robust))
    if start_from is not None and not {job.name for job in scenario.jobs} & {
        job.name for job in _result(start_from).scenario.jobs
    }:
        note = "the result to start from has none of the scenario's jobs, so it is of no use."
        warnings.warn(note, InputWarning, stacklevel=2)
    plan = find_plan(met, settings, recovery, workers, on_progress or ignore, start_from)
    return replace(plan, scenario=scenario)


def simulate(
    result: Result,
    *,
    seed: int = 0,
    recovery: Recovery = "reroute",
    disturbances: Disturbances | None = None,
) -> Result:
    """The checked run of a result's plan under `disturbances`, by default its scenario's."""
    result, seed, recovery = _result(result), whole("seed", seed), _recovery(recovery)
    if disturbances is None:
        disturbances = result.scenario.disturbances
    arguments.instance("disturbances", disturbances, Disturbances, "shopweave.Disturbances(...)")
    from shopweave.rerunning import Rerunner

    return checked(
        Rerunner(valid(result) if result.replans else result).run(disturbances, seed, recovery)
    )


def replan(
    result: Result,
    at: float | str,
    changes: str | Path | Mapping[str, object] | None = None,
    *,
    algorithm: str = "iga-ls",
    objective: Objective | None = None,
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    recovery: Recovery = "reroute",
    on_progress: Listener | None = None,
) -> Result:
    """The checked result of the whole day: all that began before `at` stays, the rest is new.

    `at` is a time, or text such as "12:00" or "4 h". `changes` is a YAML file, or what it would
    hold: `jobs`, `cancel`, `due` and `events`. What moved is in the last of `result.replans`.
    """
    old, recovery = valid(_result(result)), _recovery(recovery)
    objective = None if objective is None else one_of("objective", objective, OBJECTIVES)
    search = _search(algorithm, seed, time, generations)
    workers = arguments.optional_whole("workers", workers)
    is_data = changes is None or isinstance(changes, Mapping)
    source = changes if is_data else Path(_path("changes", changes))
    from scenarios.changes import read_changes
    from shopweave.replanning.day import changed_day, read_moment

    now = read_moment(at, old)
    day = changed_day(old, now, read_changes(source, old.scenario, now), objective)
    from shopweave.replanning.planning import plan_anew
    from shopweave.solving import SearchSettings

    settings = SearchSettings(*search, robust=False)
    return plan_anew(old, day, settings, recovery, workers, on_progress or ignore)


def check(result: Result) -> list[Violation]:
    """Every breach of the rules of the shop in a result; an empty list if it is valid."""
    return checker.check(_result(result))


def read_result(path: str | Path) -> Result:
    """Reopen a saved result, such as the result.json of a run."""
    from sim.result import file

    return file.read_result(Path(_path("path", path)))


def write_result(result: Result, path: str | Path) -> None:
    """Save a result as JSON, which `shopweave view` and `shopweave check` read."""
    from sim.result import file

    file.write_result(_result(result), Path(_path("path", path)))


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
    search = (*_search(algorithm, seed, time, generations), bool(robust))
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
    if _scenario(scenario).layout is None and layout is None:
        raise InputError("this shop has no layout, and so no floor to edit. Add one.")
    search = (*_search(algorithm, seed, time, generations), bool(robust))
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


def compare(
    scenario: Scenario,
    *,
    runs: int = 20,
    algorithm: str | Iterable[str] = ("iga-ls", "iga", "two-stage", "ga"),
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
    scenario, runs, recovery = _scenario(scenario), whole("runs", runs), _recovery(recovery)
    algorithms = several("algorithm", algorithm, lambda v: one_of("algorithm", v, ALGORITHMS))
    _, seed, time, generations = _search(algorithms[0], seed, time, generations)
    workers = arguments.optional_whole("workers", workers)
    from shopweave.compare_study import running
    from shopweave.compare_study.files import write_comparison
    from shopweave.folders import prepare_folder

    tell = on_progress or ignore
    folder = None if out is None else prepare_folder(Path(_path("out", out)))
    comparison = running.compare(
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
        on_progress=lambda done, total: tell(Status(f"Run {done} of {total}", done / total)),
    )
    if folder and comparison.algorithms:
        write_comparison(comparison, folder)
        from shopweave.reports.compare import write_report

        write_report(comparison, folder)
    return comparison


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
    shop, count = _scenario(scenario), arguments.optional_whole("runs", runs)
    layouts = () if layout is None else several("layout", layout, lambda v: _path("layout", v))
    fleets = () if vehicles is None else several("vehicles", vehicles, _fleet_size)
    rates = () if rate is None else several("rate", rate, arguments.share)
    recoveries = several("recovery", recovery, _recovery)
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
    return None if out is None else prepare_folder(Path(_path("out", out)))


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


def _scenario(value: object) -> Scenario:
    return arguments.instance("scenario", value, Scenario, "shopweave.load(...)")


def _result(value: object) -> Result:
    return arguments.instance("result", value, Result, "shopweave.solve(...) or read_result(...)")


def _recovery(value: object) -> Recovery:
    return one_of("recovery", value, RECOVERIES)


def _fleet_size(value: object) -> int:
    return whole("vehicles", value)


def _path(name: str, value: object) -> str | Path:
    if isinstance(value, str | os.PathLike) and str(value) and "\0" not in str(value):
        return value if isinstance(value, str) else Path(value)
    raise InputError(f"{name} must be a path or a name, not {value!r:.60}.")


def _search(
    algorithm: object, seed: object, time: object, generations: object
) -> tuple[str, int, float | None, int | None]:
    return (
        one_of("algorithm", algorithm, ALGORITHMS),
        whole("seed", seed),
        arguments.time_limit(time),
        arguments.optional_whole("generations", generations),
    )
