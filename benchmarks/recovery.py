"""What blockages cost under each recovery, and what `--robust` gains."""

from __future__ import annotations

from argparse import ArgumentParser
from statistics import fmean
from time import perf_counter

import shopweave
from benchmarks.markdown import print_table
from shopweave import Scenario, StressCase
from shopweave.arguments import RECOVERIES
from shopweave.studies.statistics import estimate
from sim.result.model import DEFAULT_RECOVERY

PLANS = (101, 102, 103)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="of each plan")
    runs = parser.parse_args().runs
    disturbed, baseline = shopweave.load("disturbed"), shopweave.load("baseline")
    shopweave.solve(baseline, generations=0)  # Compiles.
    began = perf_counter()
    shopweave.stress(baseline, runs=200, seed=PLANS[0])
    seconds = perf_counter() - began
    rows = [*_rows("once", disturbed, runs), *_rows("recurring", baseline, runs)]
    header = ["Pattern", "Recovery", "Planned", "Mean", "Above the plan", "Loss against `wait`"]
    method = (
        f"The baseline's shop with 10% of its lanes blocked for 3 to 10; {len(PLANS)} plans (seeds "
        f"{PLANS[0]} to {PLANS[-1]}) with {runs} runs each, and 95% intervals over those runs. "
        f"A whole `stress baseline` study of 200 runs took {seconds:.1f} s, with its "
        "search and its ranking of lanes."
    )
    print_table("Recovery", header, rows, method)


def _rows(pattern: str, scenario: Scenario, runs: int) -> list[list[object]]:
    cases = {
        f"`{recovery}`": [
            shopweave.stress(scenario, runs=runs, recovery=recovery, seed=seed).cases[0]
            for seed in PLANS
        ]
        for recovery in RECOVERIES
    }
    cases[f"`{DEFAULT_RECOVERY}`, `--robust`"] = [
        shopweave.stress(scenario, runs=runs, seed=seed, robust=True).cases[0] for seed in PLANS
    ]
    waiting = fmean(_losses(cases["`wait`"]))
    return [_row(pattern, name, own, waiting) for name, own in cases.items()]


def _losses(cases: list[StressCase]) -> list[float]:
    return [makespan - case.planned_makespan for case in cases for makespan in case.makespans]


def _row(pattern: str, name: str, cases: list[StressCase], waiting: float) -> list[object]:
    planned, losses = fmean(case.planned_makespan for case in cases), estimate(_losses(cases))
    loss, margin = losses.mean, losses.margin
    above = f"{100 * loss / planned:.2f}% ± {100 * margin / planned:.2f}"
    return [f"`{pattern}`", name, planned, planned + loss, above, f"{100 * loss / waiting:.0f}%"]


if __name__ == "__main__":
    main()
