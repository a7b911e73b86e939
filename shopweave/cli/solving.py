"""The commands that plan a shop, or plan it anew: optimise, simulate, check, summarise and play."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import shopweave
import shopweave.arguments as arguments
from shopweave.cli import options
from shopweave.cli.files import read_run
from shopweave.cli.interrupts import INTERRUPTED, interrupt_postponed
from shopweave.cli.terminal import command_line, complain, progress_bar, say
from shopweave.folders import output_folder
from shopweave.summary import summarise
from shopweave.tables import write_run_tables
from sim.result.model import DEFAULT_RECOVERY, Result
from visualizer import playback


def _print_version(asked: bool) -> None:
    if asked:
        say(f"shopweave {shopweave.__version__}")
        raise typer.Exit


def run(
    source: options.Source,
    algorithm: options.Algorithm = "iga-ls",
    objective: options.ObjectiveName = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    generations: options.Generations = None,
    workers: options.Workers = None,
    vehicles: options.Vehicles = None,
    layout: options.LayoutFile = None,
    recovery: options.RecoveryName = DEFAULT_RECOVERY,
    robust: options.Robust = False,
    start_from: Annotated[
        Path | None, typer.Option(metavar="RESULT", help="Begin the search from this saved plan.")
    ] = None,
    out: options.Out = None,
    no_view: options.NoView = False,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Schedule a shop's machines and AGVs together, simulate the plan, check it and play it."""
    remedy = arguments.recovery(recovery)
    scenario = shopweave.load(
        source, layout=layout, vehicles=vehicles, objective=arguments.objective(objective)
    )
    saved = None if start_from is None else read_run(start_from)
    with output_folder(out, scenario.name) as folder, faulty_run_saved(folder):
        with progress_bar(scenario, disturbed=bool(scenario.disturbances) or robust) as show:
            result = shopweave.solve(
                scenario,
                algorithm=algorithm,
                seed=seed,
                time=time,
                generations=generations,
                workers=workers,
                robust=robust,
                recovery=remedy,
                start_from=saved,
                on_progress=show,
            )
            interrupted = result.search is not None and result.search.stopped_by == "interrupt"
            try:
                if scenario.disturbances:
                    result = shopweave.simulate(result, seed=seed, recovery=remedy)
            except KeyboardInterrupt:
                interrupted = True
                complain("The disturbed run was interrupted, so the plan is saved without it.")
        with interrupt_postponed():
            _report(result, folder)
    if interrupted:
        raise typer.Exit(INTERRUPTED)
    if not no_view:
        _play(result, folder)


def replan(
    path: Annotated[Path, typer.Argument(metavar="RESULT", help="A result.json.")],
    at: Annotated[str, typer.Option(metavar="T", help="The present: 240, 4 h or 12:00.")],
    changes: Annotated[
        Path | None, typer.Option(metavar="FILE", help="YAML with jobs, cancel, due and events.")
    ] = None,
    algorithm: options.Algorithm = "iga-ls",
    objective: options.ObjectiveName = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    generations: options.Generations = None,
    workers: options.Workers = None,
    recovery: options.RecoveryName = DEFAULT_RECOVERY,
    out: options.Out = None,
    no_view: options.NoView = False,
) -> None:
    """Keep all that began before a time, and plan the rest anew."""
    old = read_run(path)
    with output_folder(out, old.scenario.name) as folder, faulty_run_saved(folder):
        with progress_bar(old.scenario) as show:
            result = shopweave.replan(
                old,
                at,
                changes,
                algorithm=algorithm,
                objective=arguments.objective(objective),
                seed=seed,
                time=time,
                generations=generations,
                workers=workers,
                recovery=arguments.recovery(recovery),
                on_progress=show,
            )
        with interrupt_postponed():
            _report(result, folder)
    if result.search and result.search.stopped_by == "interrupt":
        raise typer.Exit(INTERRUPTED)
    if not no_view:
        _play(result, folder, result.replans[-1].time)


@contextmanager
def faulty_run_saved(folder: Path) -> Iterator[None]:
    """A run that fails the check is evidence, and is kept under a name that no script trusts.

    A disturbed run in which a battery ran flat is a finding, and gets its report.
    """
    try:
        yield
    except shopweave.CheckError as error:
        if error.ran_flat and error.result.recovery:
            with interrupt_postponed():
                _report(error.result, folder)
            raise
        shopweave.write_result(error.result, folder / "failed.json")
        complain(f"The faulty run is saved as {folder / 'failed.json'}.")
        raise


def _report(result: Result, folder: Path) -> None:
    """Files come first, so that a closed pipe cannot cost one."""
    shopweave.write_result(result, folder / "result.json")
    write_run_tables(result, folder)
    from shopweave.reports.run import write_report

    write_report(result, folder)
    files = (
        ("Files", "result.json, report.html, dispatch.html, schedule.xlsx, CSV tables"),
        ("Folder", str(folder)),
    )
    say(result.scenario.name, "bold")
    for label, text in (*summarise(result), *files):
        say(f"  {label:14}{text}")


def _play(result: Result, folder: Path, at: float | None = None) -> None:
    if playback.has_display():
        playback.play(result, at=at)
    else:
        film = command_line("view", folder / "result.json", "--record", "run.gif")
        say(f"No display, so no window. For a film of the run: {film}")
