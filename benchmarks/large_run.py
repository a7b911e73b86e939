"""The whole command on 10,000 operations, 100 machines and 100 vehicles: time, memory and gap."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from time import perf_counter

from benchmarks.large_shop import large_shop
from benchmarks.markdown import print_table
from scenarios.writing import to_document

RUN_PY = Path(__file__).parents[1] / "run.py"
TIMES = {"machines": (60, 300), "fleet": (20, 100)}  # of an operation, by what limits the shop


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--time", default="30")
    parser.add_argument("--limits", nargs="+", choices=TIMES, default=list(TIMES))
    options = parser.parse_args()
    rows = [[limit, *_measure(TIMES[limit], options.time)] for limit in options.limits]
    header = ["Limited by", "Search", "Whole command", "Peak memory", "Above the bound"]
    method = f"One run with `--time {options.time}` on a grid of 70 × 70 nodes."
    print_table("10,000 operations", header, rows, method)


def _measure(times: tuple[int, int], seconds: str) -> list[str]:
    scenario = large_shop(10_000, 100, 100, 4900, times=times, full_grid=True)
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "large.yaml")).write_text(json.dumps(to_document(scenario)))
        command = [sys.executable, RUN_PY, file, "--time", seconds, "--no-view", "--out", folder]
        began = perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = perf_counter() - began
        if status:
            raise SystemExit("The run failed.")
        result = json.loads(Path(folder, "result.json").read_bytes())
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return [
        f"{result['search']['seconds']:.0f} s",
        f"{elapsed:.0f} s",
        f"{megabytes:.0f} MB",
        f"{result['makespan'] / result['lower_bound'] - 1:.1%}",
    ]


if __name__ == "__main__":
    main()
