"""What a new user waits for: `run.py` on the baseline, the first time and afterwards."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from statistics import fmean
from time import perf_counter

from benchmarks.log import require_valid
from benchmarks.markdown import print_table
from sim.result.file import read_result

RUN_PY = Path(__file__).parents[1] / "run.py"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default="baseline")
    parser.add_argument("--runs", type=int, default=3, help="after the first")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache:
        first = _run(options.scenario, 0, cache)
        later = [_run(options.scenario, seed, cache) for seed in range(options.runs)]
    rows = [
        ["First run, with an empty cache", f"{first[0]:.1f} s"],
        ["of which compiling", f"{first[0] - later[0][0]:.1f} s"],
        [f"Later runs, mean of {options.runs} seeds", f"{fmean(run[0] for run in later):.1f} s"],
        ["of which searching", f"{fmean(run[1] for run in later):.1f} s"],
    ]
    method = (
        f"Wall time of `python run.py {options.scenario} --no-view`, from start to exit. Compiling "
        "is the first run's time less that of the same run repeated."
    )
    print_table("Start-up", ["Run", "Time"], rows, method)


def _run(scenario: str, seed: int, cache: str) -> tuple[float, float]:
    """The seconds that the whole command took, and its search."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, str(RUN_PY), scenario, "--no-view", f"--seed={seed}"]
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        began = perf_counter()
        subprocess.run([*command, "--out", out], check=True, env=environment, stdout=sys.stderr)
        seconds = perf_counter() - began
        result = read_result(Path(out) / "result.json")
    require_valid(result)
    assert result.search is not None
    return seconds, result.search.seconds


if __name__ == "__main__":
    main()
