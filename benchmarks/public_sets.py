"""The default search on the public sets: its gap to the best known makespans.

Each finished run is kept in a log, from which the same command continues. Delete the log
after changing the code.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.instances import SETS, Instance, Task, chosen_tasks, instance_options
from benchmarks.log import Log, require_valid
from benchmarks.markdown import print_table
from benchmarks.record_files import keep_if_record
from optimizer.search import search
from scenarios.loading import load
from sim.result.file import read_result
from sim.result.model import Result

SOLVER = "iga-ls"
RUN_PY = Path(__file__).parents[1] / "run.py"

Runs = list[tuple[Task, dict[str, Any]]]


def main() -> None:
    parser = instance_options(__doc__, list(SETS))
    parser.add_argument("--command-line", action="store_true", help="run each through run.py")
    options = parser.parse_args()
    tasks, log = chosen_tasks(options), Log(options.log)
    with suppress(KeyboardInterrupt):
        for task in [] if options.table_only else tasks:
            if task.key(SOLVER) not in log:
                log.add(task.key(SOLVER), measure(task, options.command_line))
    runs = [(task, log[task.key(SOLVER)]) for task in tasks if task.key(SOLVER) in log]
    _print_sets(runs, tasks)
    _print_differences(runs)
    if any(run["makespan"] < task.instance.floor for task, run in runs):
        raise SystemExit("A makespan is below a published bound: one of the two is wrong.")


def measure(task: Task, command_line: bool = False) -> dict[str, Any]:
    instance = task.instance
    if command_line:
        result = _through_run_py(task)
    else:
        scenario, optimum = load(instance.path), instance.floor
        result = search(
            scenario, seed=task.seed, time=task.seconds, workers=task.workers, target=optimum
        )
    assert result.search is not None
    if result.search.stopped_by == "interrupt":
        raise KeyboardInterrupt
    require_valid(result)
    keep_if_record(instance, result)
    return {
        "makespan": result.makespan,
        "bound": result.lower_bound,
        "seconds": round(result.search.seconds, 2),
        "command_line": command_line,
    }


def _through_run_py(task: Task) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        settings = f"--seed {task.seed} --time {task.seconds} --workers {task.workers} --no-view"
        command = [sys.executable, RUN_PY, task.instance.path, *settings.split(), "--out", folder]
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
        return read_result(Path(folder) / "result.json")


def mean_gap(runs: Runs) -> float | None:
    """The mean over instances of the mean over seeds."""
    gaps = [fmean(map(instance.gap, found)) for instance, found in _makespans(runs)]
    return fmean(gaps) if gaps else None


def _makespans(runs: Runs) -> list[tuple[Instance, list[float]]]:
    instances = {task.instance.path: task.instance for task, _ in runs}
    found = defaultdict(list)
    for task, run in runs:
        found[task.instance.path].append(run["makespan"])
    return [(instance, found[path]) for path, instance in instances.items()]


def _print_sets(runs: Runs, tasks: Sequence[Task]) -> None:
    rows = []
    for name in dict.fromkeys(task.instance.set for task, _ in runs):
        own = [(task, run) for task, run in runs if task.instance.set == name]
        found = _makespans(own)
        rows.append(
            [
                name,
                f"{own[0][0].seconds:g} s",
                f"{len(own)} of {sum(task.instance.set == name for task in tasks)}",
                f"{mean_gap(own):.2f}%",
                f"{sum(max(each) <= i.best_known for i, each in found)} of {len(found)}",
                f"{sum(min(each) <= i.best_known for i, each in found)} of {len(found)}",
                sum(run["makespan"] == run["bound"] for _, run in own),
                f"{fmean(run['seconds'] for _, run in own):.1f} s",
            ]
        )
    header = ["Set", "Limit", "Runs", "Mean gap", "Best known, every seed", "Best known, any seed"]
    seeds = ", ".join(map(str, sorted({task.seed for task, _ in runs})))
    method = (
        f"`{SOLVER}` with its defaults and {tasks[0].workers} workers, one run at a time; seeds "
        f"{seeds}. A run stops when it meets our lower bound or, except through `run.py`, the "
        "published one, as it can then gain nothing. Times leave out compiling. "
        f"Every schedule passed the checker, and "
        f"{sum(run['command_line'] for _, run in runs)} runs went through `run.py`."
    )
    print_table("Public sets", [*header, "Runs that meet our bound", "Mean time"], rows, method)


def _print_differences(runs: Runs) -> None:
    bounds = {task.instance.path: run["bound"] for task, run in runs}
    rows = [
        [
            f"{instance.set}/{instance.name}",
            instance.best_known,
            bounds[instance.path],
            ", ".join(f"{makespan:g}" for makespan in found),
            f"{instance.gap(fmean(found)):.2f}%",
            _remark(instance, min(found), bounds[instance.path]),
        ]
        for instance, found in _makespans(runs)
        if set(found) != {instance.best_known} or instance.floor < instance.best_known
    ]
    header = ["Instance", "Best known", "Our bound", "Found", "Mean gap", "Remark"]
    print_table("Instances that are open, or where a run differs from the best known", header, rows)


def _remark(instance: Instance, best: float, bound: float) -> str:
    if best < instance.floor:
        return "**below a published bound**"
    if best < instance.best_known:
        return "new best, kept in benchmarks/records/"
    if instance.floor < instance.best_known == bound:
        return "was open; our bound proves the best known value optimal"
    return "open" if instance.floor < instance.best_known else ""


if __name__ == "__main__":
    main()
