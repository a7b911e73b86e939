"""How much faster the planner is compiled than interpreted: `python -m benchmarks.planner`."""

from __future__ import annotations

import os
import subprocess
import sys
from random import Random
from time import perf_counter

from benchmarks.markdown import print_table
from benchmarks.random_shops import random_chromosome
from scenarios.loading import load
from sim.running.simulator import Simulator

CHROMOSOMES = 30


def measure(name: str) -> tuple[float, int]:
    """Seconds for one plan, and the sum of the makespans as proof that the work is the same."""
    simulator, rng = Simulator(load(name)), Random(0)
    chromosomes = [random_chromosome(rng, simulator.shop) for _ in range(CHROMOSOMES)]
    simulator.planner.score(chromosomes[0])
    began = perf_counter()
    total = sum(simulator.planner.score(each).makespan for each in chromosomes)
    return (perf_counter() - began) / CHROMOSOMES, total


def main() -> None:
    rows = []
    for name in ("baseline", "assembly"):
        compiled, total = measure(name)
        code = f"from benchmarks.planner import measure; print(*measure({name!r}))"
        environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
        output = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
        interpreted, same_total = map(float, output.split())
        if same_total != total:
            raise SystemExit(f"{name}: the compiled and the interpreted planner disagree")
        rows.append((name, compiled * 1e3, interpreted * 1e3, round(interpreted / compiled)))
    header = ("Scenario", "Compiled, ms", "Interpreted, ms", "Ratio")
    print_table("Planner", header, rows, f"Mean time to plan {CHROMOSOMES} random chromosomes.")


if __name__ == "__main__":
    main()
