"""A rush order at midday, with 5 s and with 60 s: `python -m benchmarks.replan SCENARIO`."""

from __future__ import annotations

from argparse import ArgumentParser
from time import perf_counter

import shopweave
from benchmarks.markdown import print_table
from scenarios.writing import to_document


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("scenario")
    parser.add_argument("--plan", type=float, default=30, help="seconds for the morning's plan")
    parser.add_argument("--short", type=float, default=5)
    parser.add_argument("--long", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    scenario = shopweave.load(options.scenario)
    morning = shopweave.solve(scenario, time=options.plan)
    longest = max(scenario.jobs, key=lambda job: len(job.operations))
    changes = {"jobs": {"Rush": to_document(scenario)["jobs"][longest.name]}}
    rows = []
    for seed in range(options.seeds):
        began = perf_counter()
        short = shopweave.replan(
            morning, morning.makespan / 2, changes, time=options.short, seed=seed
        )
        took = f"{perf_counter() - began:.1f}"
        long = shopweave.replan(
            morning, morning.makespan / 2, changes, time=options.long, seed=seed
        )
        gap, moved = short.makespan / long.makespan - 1, len(short.replans[-1].moved_operations)
        rows.append([seed, short.makespan, took, long.makespan, f"{gap:+.2%}", moved])
    header = [
        "Seed",
        f"{options.short:g} s",
        "Seconds taken",
        f"{options.long:g} s",
        "Gap",
        "Moved",
    ]
    method = (
        f"{scenario.name}, planned at {morning.makespan}. Halfway, a copy of {longest.name} is "
        "added. Moved counts the operations that the short replan gives another machine."
    )
    print_table("Replanning", header, rows, method)


if __name__ == "__main__":
    main()
