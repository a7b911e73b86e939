"""The commands that make many runs: stress, suggest and compare."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Exit, Option

import shopweave
import shopweave.arguments as arguments
from scenarios.clock import exact
from scenarios.elements import Objective
from shopweave.cli import options
from shopweave.cli.interrupts import INTERRUPTED
from shopweave.cli.options import comma_list
from shopweave.cli.solving import faulty_run_saved
from shopweave.cli.terminal import (
    command_line,
    console,
    progress_bar,
    say,
    show_sentences,
    show_table,
)
from shopweave.folders import WORST_RUN, output_folder
from shopweave.studies.compare import narrative as algorithms
from shopweave.studies.stress.narrative import answer, findings
from shopweave.studies.stress.tables import tables
from shopweave.studies.suggest import narrative as edits
from shopweave.wording import Table
from shopweave_base.errors import InputError, shown
from sim.result.model import DEFAULT_RECOVERY

Study = TypeVar("Study")

Rates = Annotated[
    str | None, Option(metavar="LIST", help="Shares of lanes blocked, such as 0.05,0.1.")
]
PatternName = Annotated[str | None, Option(metavar="NAME", help="once or recurring.")]
Fleets = Annotated[str | None, Option(metavar="LIST", help="Fleet sizes, such as 3,4,5.")]
Layouts = Annotated[
    list[str] | None, Option(metavar="FILE", help="A layout to try. May be repeated.")
]
Recoveries = Annotated[str, Option(metavar="LIST", help="Any of wait,reroute,dispatch,reschedule.")]
By = Annotated[
    str | None, Option(metavar="T", help="Count the runs that finish by then: 480, 8h or 14:00.")
]
Vary = Annotated[
    list[str] | None,
    Option(
        metavar="KEY=LIST",
        help="A key of the scenario and its values, cheapest first: fleet.speed=1,1.5. May repeat.",
    ),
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
    recovery: Recoveries = DEFAULT_RECOVERY,
    vary: Vary = None,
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

    Every combination of layout, fleet size, rate, recovery and varied value is a case. An
    interrupted study continues when it is given the same --out.
    """
    study, folder = _study(shopweave.stress, **locals())
    if study.cases:
        _show_study(study.scenario.name, answer(study), tables(study), findings(study))
        say(f"Files: {folder} (stress.json, report.html, CSV tables)")
        say(f"Play the worst run: {command_line('view', folder / WORST_RUN)}")
    _exit_if_interrupted(study.interrupted, folder)


def suggest(
    source: options.Source,
    runs: Annotated[int, Option(metavar="N", help="Runs that confirm an edit.")] = 100,
    rate: Rates = None,
    pattern: PatternName = None,
    vehicles: Fleets = None,
    layout: Layouts = None,
    recovery: Recoveries = DEFAULT_RECOVERY,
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
        _show_study(study.scenario.name, edits.answer(study), [edits.table(study)], study.notes)
        say(f"Files: {folder} (suggest.json, report.html, suggestions.csv)")
        for best in study.suggestions[:1]:
            shop = ("--layout", folder / str(best.layout), "--vehicles", str(best.vehicles))
            say(f"Run the best: {command_line(source, *shop)}")
    _exit_if_interrupted(study.interrupted, folder)


def compare(
    source: options.Source,
    runs: Annotated[int, Option(metavar="N", help="Runs of each algorithm.")] = 20,
    algorithm: Annotated[
        str, Option(metavar="LIST", help="The algorithms to compare.")
    ] = "iga-ls,iga,two-stage,ga",
    objective: options.ObjectiveName = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    generations: options.Generations = None,
    vehicles: options.Vehicles = None,
    layout: options.LayoutFile = None,
    recovery: options.RecoveryName = "reroute",
    workers: options.Workers = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    no_view: options.IdleNoView = False,
) -> None:
    """Run several algorithms repeatedly, and test the differences.

    With --time they get equal time instead of equal generations. An interrupted study continues
    when it is given the same --out.
    """
    scenario = shopweave.load(
        source, layout=layout, vehicles=vehicles, objective=arguments.objective(objective)
    )
    with (
        output_folder(out, f"{scenario.name} compare") as folder,
        faulty_run_saved(folder),
        progress_bar(scenario) as show,
    ):
        comparison = shopweave.compare(
            scenario,
            runs=runs,
            algorithm=[name.strip() for name in algorithm.split(",")],
            seed=seed,
            time=time,
            generations=generations,
            recovery=arguments.recovery(recovery),
            workers=workers,
            cluster=cluster,
            out=folder,
            on_progress=show,
        )
    if comparison.algorithms:
        found = algorithms.findings(comparison)
        _show_study(scenario.name, [], algorithms.tables(comparison), found)
        say(f"Files: {folder} (compare.json, report.html, CSV tables)")
    _exit_if_interrupted(comparison.interrupted, folder)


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
    vary: list[str] | None = None,
    **as_typed: object,
) -> tuple[Study, Path]:
    """Call `stress` or `suggest` with all its command's parameters, and say where its files are."""
    fleets = None if vehicles is None else comma_list("--vehicles", vehicles, int, "3,4,5")
    rates = None if rate is None else comma_list("--rate", rate, _share, "0.05,0.1")
    recoveries = [arguments.recovery(name.strip()) for name in recovery.split(",")]
    scenario = _load_any(source, layout, fleets, arguments.objective(objective))
    cases = {"layout": layout or None, "vehicles": fleets, "rate": rates, "recovery": recoveries}
    if vary:
        as_typed["vary"] = _read_keys(vary)
    with (
        output_folder(out, f"{scenario.name} {function.__name__}") as folder,
        faulty_run_saved(folder),
        progress_bar(scenario) as show,
    ):
        return function(scenario, **cases, **as_typed, out=folder, on_progress=show), folder


def _read_keys(texts: list[str]) -> dict[str, list[str]]:
    from scenarios.variants.keys import read_factor

    keys: dict[str, list[str]] = {}
    for key, values in map(read_factor, texts):
        if key in keys:
            raise InputError(f"--vary names {shown(key)} twice. List all its values in one.")
        keys[key] = values
    return keys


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


def _show_study(name: str, first: list[str], figures: list[Table], last: Sequence[str]) -> None:
    show_sentences(first)
    for table in figures:
        show_table(console(), table)
    say()
    say(f"Findings for {name}" if last else f"No further findings for {name}.", "bold")
    show_sentences(last)
    say()


def _exit_if_interrupted(interrupted: bool, folder: Path) -> None:
    if interrupted:
        way_on = f" To continue, repeat the command with --out {folder}" if folder.exists() else ""
        say(f"Interrupted.{way_on}")
        raise Exit(INTERRUPTED)
