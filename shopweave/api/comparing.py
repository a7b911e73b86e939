"""The public function that compares algorithms."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import shopweave.arguments as arguments
from scenarios.scenario import Scenario
from shopweave.api import given
from shopweave.arguments import ALGORITHMS, one_of, several, whole
from shopweave.compare_study import Comparison
from shopweave.status import Listener, Status, ignore
from sim.result.model import Recovery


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
    scenario, runs, recovery = (
        given.scenario(scenario),
        whole("runs", runs),
        given.recovery(recovery),
    )
    algorithms = several("algorithm", algorithm, lambda v: one_of("algorithm", v, ALGORITHMS))
    _, seed, time, generations = given.search(algorithms[0], seed, time, generations)
    workers = arguments.optional_whole("workers", workers)
    from shopweave.compare_study import running
    from shopweave.compare_study.files import write_comparison
    from shopweave.folders import prepare_folder

    tell = on_progress or ignore
    folder = None if out is None else prepare_folder(Path(given.path("out", out)))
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
