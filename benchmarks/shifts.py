"""The default search on shops of a shift's size, against reference schedules and CP-SAT.

SHOPS is a folder of NAME.yaml, each with a result NAME.reference.json. Finished runs are kept in a
log, from which the same command continues. Delete the log after changing the code.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.log import Log, require_valid
from benchmarks.markdown import print_table
from optimizer.search import search
from scenarios.loading import load
from scenarios.scenario import Scenario
from sim.result.file import read_result
from sim.result.model import Result
from sim.running.simulator import Simulator

PARTS = ("10", "60", "default", "fleets", "peer")
FLEETS = (4, 6, 8, 12, 20)
WORKERS = 2

Runs = list[dict[str, Any]]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("shops", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seeds", type=int, default=5, help="how many, from 101")
    parser.add_argument("--log", type=Path, default=Path("results/benchmarks/shifts.json"))
    options = parser.parse_args()
    log = Log(options.log)
    for part in options.parts:
        if part == "fleets":
            _print_fleets(options, log)
        else:
            _print_shops(options, log, part)


def _print_shops(options: Namespace, log: Log, part: str) -> None:
    rows = []
    for path in sorted(options.shops.glob("*.yaml")):
        reference = _value(read_result(path.with_suffix(".reference.json")))
        runs = _runs(log, path, None, part, options.seeds)
        if values := [run["value"] for run in runs if run["value"] is not None]:
            gap, spread = fmean(values) / reference - 1, max(values) / min(values) - 1
            figures = [round(fmean(values)), f"{gap:+.1%}", f"{spread:.1%}"]
        else:
            figures = ["no schedule", None, None]
        rows.append([path.stem, reference, *figures, f"{max(r['seconds'] for r in runs):.1f} s"])
    title = {"default": "No options", "peer": "CP-SAT, 10 s"}.get(part, f"{part} s")
    header = ["Shop", "Reference", "Mean", "Against the reference", "Worst over best", "Longest"]
    print_table(title, header, rows, f"{options.seeds} seeds from 101, {WORKERS} workers.")


def _print_fleets(options: Namespace, log: Log) -> None:
    path = options.shops / "aisle.yaml"
    means = [
        fmean(run["value"] for run in _runs(log, path, vehicles, "10", options.seeds))
        for vehicles in FLEETS
    ]
    header: Sequence[str] = ["Vehicles", *map(str, FLEETS)]
    method = f"{options.seeds} seeds from 101, {WORKERS} workers."
    print_table("The aisle by fleet size, 10 s", header, [["Mean makespan", *means]], method)


def _runs(log: Log, path: Path, vehicles: int | None, part: str, seeds: int) -> Runs:
    scenario, runs = load(path, vehicles=vehicles), []
    for seed in range(101, 101 + seeds):
        key = f"{path.stem}, {scenario.fleet.vehicles} vehicles, {part}, seed {seed}"
        if key not in log:
            log.add(key, _peer(scenario, seed) if part == "peer" else _ours(scenario, part, seed))
        runs.append(log[key])
    return runs


def _ours(scenario: Scenario, part: str, seed: int) -> dict[str, Any]:
    seconds = None if part == "default" else float(part)
    result = search(scenario, seed=seed, time=seconds, workers=WORKERS)
    assert result.search is not None
    if result.search.stopped_by == "interrupt":
        raise KeyboardInterrupt
    require_valid(result)
    return {"value": _value(result), "seconds": round(result.search.seconds, 2)}


def _peer(scenario: Scenario, seed: int) -> dict[str, Any]:
    from benchmarks.peer_models import job_shop

    simulator = Simulator(scenario)
    schedule, seconds = job_shop.solve(simulator.shop, 10, WORKERS, seed)
    if schedule is None:
        return {"value": None, "seconds": round(seconds, 2)}
    require_valid(result := simulator.run(job_shop.served(simulator.shop, schedule)))
    return {"value": _value(result), "seconds": round(seconds, 2)}


def _value(result: Result) -> float:
    late = result.scenario.objective == "tardiness"
    return result.tardiness or 0 if late else result.makespan


if __name__ == "__main__":
    main()
