"""Offline multi-agent pickup and delivery on the small Kiva warehouse, against its record."""

from __future__ import annotations

import csv
import json
from argparse import ArgumentParser, Namespace
from fnmatch import fnmatchcase
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.log import Log, require_valid
from benchmarks.markdown import print_table
from benchmarks.record_files import RECORDS
from benchmarks.warehouse_plans import faults, makespan, plan_of
from optimizer.search import search
from scenarios.loading import load
from shopweave_base.atomic import write_atomically


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds benchmarks/mapd_kiva/")
    parser.add_argument("--instances", default="*", help="a pattern, such as 'kiva-a50-*'")
    parser.add_argument("--time", type=float, default=60)
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--log", type=Path, default=Path("results/benchmarks/warehouse.json"))
    options = parser.parse_args()
    folder, log = options.data / "benchmarks" / "mapd_kiva" / "small", Log(options.log)
    rows, gaps = [], []
    for case in csv.DictReader((folder / "best_known.csv").read_text("utf-8").splitlines()):
        if not fnmatchcase(case["instance"], options.instances):
            continue
        key = f"{case['instance']}, {options.time:g} s × {options.workers}, seed {options.seed}"
        if key not in log:
            log.add(key, _measure(folder, case, options))
        best_known, found = int(case["best_known"]), log[key]["makespan"]
        gaps.append(found / best_known - 1)
        rows.append([case["instance"], best_known, found, f"{gaps[-1]:+.1%}"])
    rows.append(["Mean", None, None, f"{fmean(gaps):+.2%}"])
    method = (
        f"{options.time:g} s, {options.workers} workers, seed {options.seed}. Every plan passed "
        "the checker, and a separate check against the raw files that allows no wait inside a lane."
    )
    print_table("Warehouse", ["Case", "Best known", "Found", "Gap"], rows, method)


def _measure(folder: Path, case: dict[str, str], options: Namespace) -> dict[str, Any]:
    scenario = load(folder / case["tasks"], layout=folder / case["map"])
    result = search(
        scenario,
        seed=options.seed,
        time=options.time,
        workers=options.workers,
        target=float(case["lower_bound"]),
    )
    require_valid(result)
    plan, record = plan_of(result), RECORDS / "mapd_kiva" / f"{case['instance']}.json"
    for fault in faults(plan, folder / case["map"], folder / case["tasks"]):
        raise SystemExit(f"{case['instance']}: {fault}.")
    best = makespan(json.loads(record.read_bytes())) if record.exists() else int(case["best_known"])
    if makespan(plan) < best:
        write_atomically(record, json.dumps(plan, separators=(",", ":")) + "\n")
    return {"makespan": result.makespan, "bound": result.lower_bound}


if __name__ == "__main__":
    main()
