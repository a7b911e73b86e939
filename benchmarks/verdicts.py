"""Whether a stress study's intervals hold, on a shop whose search scatters.

Each study compares a floor, its copy and the floor with two more lanes, on seeds of its own.
"""

from __future__ import annotations

from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import fmean, stdev
from tempfile import TemporaryDirectory

import yaml

import shopweave
from benchmarks.markdown import print_table
from layouts.document import layout_document
from layouts.generators import ring_grid
from layouts.layout import Lane, Layout
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave import Disturbances, RandomBlockages, StressStudy
from shopweave.stress_study.statistics import mean_interval

MACHINES = [f"M{number}" for number in range(1, 7)]
MORE_LANES = (Lane("0,2", "1,2", 1), Lane("5,2", "6,2", 1))  # from load and unload into the grid


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--ranges", type=int, default=20, help="disjoint ranges of seeds")
    parser.add_argument("--runs", type=int, default=36, help="in each range")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    floor = ring_grid()
    floors = {"a": floor, "copy": floor, "b": replace(floor, lanes=floor.lanes + MORE_LANES)}
    with TemporaryDirectory() as folder:
        files = [Path(folder, f"{name}.yaml") for name in floors]
        for file, layout in zip(files, floors.values(), strict=True):
            file.write_text(yaml.safe_dump(layout_document(layout), sort_keys=False))
        studies = [
            shopweave.stress(
                _shop(floor),
                layout=files,
                runs=options.runs,
                seed=1000 * number,
                recovery="wait",
                generations=0,  # so brief that the plans differ by more than the floors
                workers=options.workers,
            )
            for number in range(1, options.ranges + 1)
        ]
    method = (
        f"{options.ranges} studies of {options.runs} runs on disjoint seeds: 8 jobs of 4 steps "
        "and 3 vehicles on the ring-grid, with 10% `once`, `wait` and `--generations 0`."
    )
    print_table("Verdicts", ["Figure", "Value"], _rows(studies), method)


def _shop(floor: Layout) -> Scenario:
    rng = Random(0)

    def operation(step: int) -> Operation:
        times = {machine: rng.randint(3, 12) for machine in rng.sample(MACHINES, 2)}
        return Operation(f"O{step}", times, (f"O{step - 1}",) * (step > 0))

    jobs = tuple(Job(f"J{number}", tuple(map(operation, range(4)))) for number in range(8))
    disturbances = Disturbances(RandomBlockages(0.10, "once"))
    return Scenario(jobs, tuple(map(Machine, MACHINES)), floor, Fleet(3), disturbances)


def _rows(studies: list[StressStudy]) -> list[list[object]]:
    trios = [study.cases for study in studies]
    gains = [a.minus(b) for a, _, b in trios]
    pooled = fmean(gain.mean for gain in gains)
    over_runs = [
        mean_interval([x - y for x, y in zip(a.makespans, b.makespans, strict=True)])
        for a, _, b in trios
    ]

    def holding(intervals: list[tuple[float, float] | None]) -> int:
        return sum(bool(each and each[0] <= pooled <= each[1]) for each in intervals)

    plans = [plan.makespan for a, _, _ in trios for plan in a.plans]
    pairs = [pair for a, _, b in trios for pair in zip(a.plans, b.plans, strict=True)]
    return [
        [
            "planned makespan: mean and standard deviation",
            f"{fmean(plans):.1f}, {stdev(plans):.1f}",
        ],
        ["pooled gain of the two lanes", pooled],
        ["intervals that hold it", holding([gain.ci95 for gain in gains])],
        ["the same, were the runs taken as independent", holding(over_runs)],
        ["copies called different", sum(a.minus(copy).significant for a, copy, _ in trios)],
        ["plans that the lanes made worse", sum(b.makespan > a.makespan for a, b in pairs)],
    ]


if __name__ == "__main__":
    main()
