"""The public functions for one plan: from loading its scenario to saving its run."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import shopweave.arguments as arguments
from scenarios.disturbances import Disturbances
from scenarios.scenario import Objective, Scenario
from shopweave.arguments import whole
from shopweave.checking import checked, valid
from shopweave.status import Listener, ignore
from shopweave.wording import describe_blockages
from shopweave_base.errors import InputWarning
from sim import checker
from sim.checker import Violation
from sim.result.model import DEFAULT_RECOVERY, Recovery, Result


def load(
    source: str | Path,
    *,
    layout: str | Path | None = None,
    vehicles: int | None = None,
    objective: Objective | None = None,
) -> Scenario:
    """Read a YAML file, a benchmark file or a bundled scenario. The keywords replace its own."""
    from scenarios import loading

    objective = arguments.objective(objective)
    scenario = loading.load(
        arguments.path("source", source),
        layout=None if layout is None else arguments.path("layout", layout),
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
    recovery: Recovery = DEFAULT_RECOVERY,
    start_from: Result | None = None,
    on_progress: Listener | None = None,
) -> Result:
    """The checked, undisturbed run of the best plan found.

    The search ends after `time` seconds or `generations`; without `time`, the seed alone decides
    the plan. A `robust` plan has the best mean under the scenario's disturbances and `recovery`.
    The search builds on the plan of `start_from`, as far as its names still fit the scenario.
    Ctrl-C returns the best so far, with `result.search.stopped_by == "interrupt"`.
    """
    scenario, recovery = arguments.scenario(scenario), arguments.recovery(recovery)
    search = arguments.search(algorithm, seed, time, generations)
    workers = arguments.optional_whole("workers", workers)
    from scenarios.variants.default_blockages import default_blockages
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
        job.name for job in arguments.result(start_from).scenario.jobs
    }:
        note = "the result to start from has none of the scenario's jobs, so it is of no use."
        warnings.warn(note, InputWarning, stacklevel=2)
    plan = find_plan(met, settings, recovery, workers, on_progress or ignore, start_from)
    return replace(plan, scenario=scenario)


def simulate(
    result: Result,
    *,
    seed: int = 0,
    recovery: Recovery = DEFAULT_RECOVERY,
    disturbances: Disturbances | None = None,
) -> Result:
    """The checked run of a result's plan under `disturbances`, by default its scenario's."""
    result, seed, recovery = (
        arguments.result(result),
        whole("seed", seed),
        arguments.recovery(recovery),
    )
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
    recovery: Recovery = DEFAULT_RECOVERY,
    on_progress: Listener | None = None,
) -> Result:
    """The checked result of the whole day: all that began before `at` stays, the rest is new.

    `at` is a time, or text such as "12:00" or "4 h". `changes` is a YAML file, or what it would
    hold: `jobs`, `cancel`, `due` and `events`. What moved is in the last of `result.replans`.
    """
    old, recovery = valid(arguments.result(result)), arguments.recovery(recovery)
    objective = arguments.objective(objective)
    search = arguments.search(algorithm, seed, time, generations)
    workers = arguments.optional_whole("workers", workers)
    is_data = changes is None or isinstance(changes, Mapping)
    source = changes if is_data else Path(arguments.path("changes", changes))
    from scenarios.variants.changes import read_changes
    from shopweave.replanning.changed_day import changed_day, read_moment

    now = read_moment(at, old)
    day = changed_day(old, now, read_changes(source, old.scenario, now), objective)
    from shopweave.replanning.new_plan import plan_anew
    from shopweave.solving import SearchSettings

    settings = SearchSettings(*search, robust=False)
    return plan_anew(old, day, settings, recovery, workers, on_progress or ignore)


def check(result: Result) -> list[Violation]:
    """Every breach of the rules of the shop in a result; an empty list if it is valid."""
    return checker.check(arguments.result(result))


def read_result(path: str | Path) -> Result:
    """Reopen a saved result, such as the result.json of a run."""
    from sim.result import file

    return file.read_result(Path(arguments.path("path", path)))


def write_result(result: Result, path: str | Path) -> None:
    """Save a result as JSON, which `shopweave view` and `shopweave check` read."""
    from sim.result import file

    file.write_result(arguments.result(result), Path(arguments.path("path", path)))
