"""The command that compares algorithms."""

from __future__ import annotations

from typing import Annotated

from typer import Option

import shopweave
from shopweave.arguments import RECOVERIES, one_of
from shopweave.cli import options
from shopweave.cli.progress import progress_bar
from shopweave.cli.running import faulty_run_saved
from shopweave.cli.study_output import exit_if_interrupted, show_study
from shopweave.cli.terminal import (
    say,
)
from shopweave.compare_study import tables as compare_tables
from shopweave.folders import output_folder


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
        shown, found = compare_tables.tables(comparison), compare_tables.findings(comparison)
        show_study(scenario.name, [], shown, found)
        say(f"Files: {folder} (compare.json, report.html, CSV tables)")
    exit_if_interrupted(comparison.interrupted, folder)
