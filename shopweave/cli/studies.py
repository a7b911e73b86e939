"""The commands that run many times: stress and compare."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

import shopweave
from scenarios.clock import exact
from scenarios.elements import Objective
from shopweave.arguments import PATTERNS, RECOVERIES, one_of
from shopweave.cli import options
from shopweave.cli.interrupts import INTERRUPTED
from shopweave.cli.options import comma_list
from shopweave.cli.progress import progress_bar
from shopweave.cli.running import faulty_run_saved
from shopweave.cli.terminal import (
    command_line,
    console,
    say,
    show_sentences,
    show_table,
)
from shopweave.compare_study import tables as compare_tables
from shopweave.folders import WORST_RUN, output_folder
from shopweave.stress_study.findings import findings
from shopweave.stress_study.tables import tables
from shopweave.wording import Table
from shopweave_base.errors import InputError


def stress(
    source: options.Source,
    runs: Annotated[int, Option(metavar="N", help="Runs of each case.")] = 200,
    rate: Annotated[
        str | None, Option(metavar="LIST", help="Shares of lanes blocked, such as 0.05,0.1.")
    ] = None,
    pattern: Annotated[str | None, Option(metavar="NAME", help="once or recurring.")] = None,
    vehicles: Annotated[
        str | None, Option(metavar="LIST", help="Fleet sizes, such as 3,4,5.")
    ] = None,
    layout: Annotated[
        list[str] | None, Option(metavar="FILE", help="A layout to try. May be repeated.")
    ] = None,
    recovery: Annotated[
        str, Option(metavar="LIST", help="Any of wait,reroute,reschedule.")
    ] = "reroute",
    algorithm: options.Algorithm = "iga-ls",
    objective: options.ObjectiveName = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    generations: options.Generations = None,
    robust: options.Robust = False,
    workers: options.Workers = None,
    cluster: options.Cluster = None,
    keep_runs: Annotated[bool, Option("--keep-runs", help="Save every run under runs/.")] = False,
    out: options.Out = None,
    no_view: options.IdleNoView = False,
) -> None:
    """Run a plan many times under random blockages.

    Every combination of layout, fleet size, rate and recovery is a case. An interrupted study
    continues when it is given the same --out.
    """
    fleets = None if vehicles is None else comma_list("--vehicles", vehicles, int, "3,4,5")
    rates = None if rate is None else comma_list("--rate", rate, _share, "0.05,0.1")
    recoveries = [one_of("recovery", name.strip(), RECOVERIES) for name in recovery.split(",")]
    scenario = _load_any(source, layout, fleets, options.objective(objective))
    with (
        output_folder(out, f"{scenario.name} stress") as folder,
        faulty_run_saved(folder),
        progress_bar(scenario) as show,
    ):
        study = shopweave.stress(
            scenario,
            runs=runs,
            layout=layout or None,
            vehicles=fleets,
            rate=rates,
            recovery=recoveries,
            pattern=None if pattern is None else one_of("pattern", pattern, PATTERNS),
            algorithm=algorithm,
            seed=seed,
            time=time,
            generations=generations,
            robust=robust,
            workers=workers,
            cluster=cluster,
            out=folder,
            keep_runs=keep_runs,
            on_progress=show,
        )
    if study.cases:
        _print(scenario.name, tables(study), findings(study))
        say(f"Files: {folder} (stress.json, report.html, CSV tables)")
        say(f"Play the worst run: {command_line('view', folder / WORST_RUN)}")
    _exit_if(study.interrupted, folder)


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
        source, layout=layout, vehicles=vehicles, objective=options.objective(objective)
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
            recovery=one_of("recovery", recovery, RECOVERIES),
            workers=workers,
            cluster=cluster,
            out=folder,
            on_progress=show,
        )
    if comparison.algorithms:
        _print(
            scenario.name, compare_tables.tables(comparison), compare_tables.findings(comparison)
        )
        say(f"Files: {folder} (compare.json, report.html, CSV tables)")
    _exit_if(comparison.interrupted, folder)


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


def _print(name: str, shown: list[Table], sentences: list[str]) -> None:
    for table in shown:
        show_table(console(), table)
    say()
    say(f"Findings for {name}", "bold")
    show_sentences(sentences)
    say()


def _exit_if(interrupted: bool, folder: Path) -> None:
    if interrupted:
        way_on = f" To continue, repeat the command with --out {folder}" if folder.exists() else ""
        say(f"Interrupted.{way_on}")
        raise Exit(INTERRUPTED)
