"""The commands that run a shop many times under disturbances: stress and suggest."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Option

import shopweave
from scenarios.clock import exact
from scenarios.elements import Objective
from shopweave.arguments import RECOVERIES, one_of
from shopweave.cli import options
from shopweave.cli.options import comma_list
from shopweave.cli.progress import progress_bar
from shopweave.cli.running import faulty_run_saved
from shopweave.cli.study_output import exit_if_interrupted, show_study
from shopweave.cli.terminal import (
    command_line,
    say,
)
from shopweave.folders import WORST_RUN, output_folder
from shopweave.stress_study.answer import answer
from shopweave.stress_study.findings import findings
from shopweave.stress_study.tables import tables
from shopweave.suggest_study import answer as edits
from shopweave_base.errors import InputError

Study = TypeVar("Study")

Rates = Annotated[
    str | None, Option(metavar="LIST", help="Shares of lanes blocked, such as 0.05,0.1.")
]
PatternName = Annotated[str | None, Option(metavar="NAME", help="once or recurring.")]
Fleets = Annotated[str | None, Option(metavar="LIST", help="Fleet sizes, such as 3,4,5.")]
Layouts = Annotated[
    list[str] | None, Option(metavar="FILE", help="A layout to try. May be repeated.")
]
Recoveries = Annotated[str, Option(metavar="LIST", help="Any of wait,reroute,reschedule.")]
By = Annotated[
    str | None, Option(metavar="T", help="Count the runs that finish by then: 480, 8h or 14:00.")
]
KeepRuns = Annotated[bool, Option("--keep-runs", help="Save every run under runs/.")]


def stress(
    source: options.Source,
    runs: Annotated[
        int | None,
        Option(metavar="N", help="Runs of each case.  [default: 200; fewer in a large study]"),
    ] = None,
    rate: Rates = None,
    pattern: PatternName = None,
    vehicles: Fleets = None,
    layout: Layouts = None,
    recovery: Recoveries = "reroute",
    by: By = None,
    algorithm: options.Algorithm = "iga-ls",
    objective: options.ObjectiveName = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    generations: options.Generations = None,
    robust: options.Robust = False,
    workers: options.Workers = None,
    cluster: options.Cluster = None,
    keep_runs: KeepRuns = False,
    out: options.Out = None,
    no_view: options.IdleNoView = False,
) -> None:
    """Run a shop many times under random blockages, and say what to choose.

    Every combination of layout, fleet size, rate and recovery is a case. An interrupted study
    continues when it is given the same --out.
    """
    study, folder = _study(shopweave.stress, **locals())
    if study.cases:
        show_study(study.scenario.name, answer(study), tables(study), findings(study))
        say(f"Files: {folder} (stress.json, report.html, CSV tables)")
        say(f"Play the worst run: {command_line('view', folder / WORST_RUN)}")
    exit_if_interrupted(study.interrupted, folder)


def suggest(
    source: options.Source,
    runs: Annotated[int, Option(metavar="N", help="Runs that confirm an edit.")] = 100,
    rate: Rates = None,
    pattern: PatternName = None,
    vehicles: Fleets = None,
    layout: Layouts = None,
    recovery: Recoveries = "reroute",
    by: By = None,
    algorithm: options.Algorithm = "iga-ls",
    objective: options.ObjectiveName = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    generations: options.Generations = None,
    robust: options.Robust = False,
    workers: options.Workers = None,
    cluster: options.Cluster = None,
    keep_runs: KeepRuns = False,
    out: options.Out = None,
    no_view: options.IdleNoView = False,
) -> None:
    """Try edits of the floor and the fleet, and say which are worth making.

    Of several cases, the one that `stress` recommends is edited. An interrupted study continues
    when it is given the same --out.
    """
    study, folder = _study(shopweave.suggest, **locals())
    if study.present:
        show_study(study.scenario.name, edits.answer(study), [edits.table(study)], study.notes)
        say(f"Files: {folder} (suggest.json, report.html, suggestions.csv)")
        for best in study.suggestions[:1]:
            shop = ("--layout", folder / str(best.layout), "--vehicles", str(best.vehicles))
            say(f"Run the best: {command_line(source, *shop)}")
    exit_if_interrupted(study.interrupted, folder)


def _study(
    function: Callable[..., Study],
    source: str,
    rate: str | None,
    vehicles: str | None,
    layout: list[str] | None,
    recovery: str,
    objective: str | None,
    out: Path | None,
    no_view: bool,
    **as_typed: object,
) -> tuple[Study, Path]:
    """Call `stress` or `suggest` with all its command's parameters, and say where its files are."""
    fleets = None if vehicles is None else comma_list("--vehicles", vehicles, int, "3,4,5")
    rates = None if rate is None else comma_list("--rate", rate, _share, "0.05,0.1")
    recoveries = [one_of("recovery", name.strip(), RECOVERIES) for name in recovery.split(",")]
    scenario = _load_any(source, layout, fleets, options.objective(objective))
    cases = {"layout": layout or None, "vehicles": fleets, "rate": rates, "recovery": recoveries}
    with (
        output_folder(out, f"{scenario.name} {function.__name__}") as folder,
        faulty_run_saved(folder),
        progress_bar(scenario) as show,
    ):
        return function(scenario, **cases, **as_typed, out=folder, on_progress=show), folder


def _share(text: str) -> float:
    return float(exact(float(text[:-1])) / 100) if text.endswith("%") else float(text)


def _load_any(
    source: str, layouts: list[str] | None, fleets: list[int] | None, objective: Objective | None
) -> shopweave.Scenario:
    """The scenario as it is written, or else with the first layout and fleet that make it work."""
    load = partial(shopweave.load, source, objective=objective)
    attempts: list[tuple[str | None, int | None]]
    attempts = list(product(layouts or (None,), fleets or (None,)))
    for layout, vehicles in dict.fromkeys([(None, None), *attempts]):
        with suppress(InputError):
            return load(layout=layout, vehicles=vehicles)
    return load(layout=attempts[0][0], vehicles=attempts[0][1])  # Says why not.
