"""Frames a second of the playback window, on the baseline and on a floor of 5,000 nodes."""

from __future__ import annotations

import argparse
import os
import time
from contextlib import closing
from dataclasses import replace

import numpy as np

from benchmarks.large_shop import large_shop
from benchmarks.markdown import print_table
from optimizer.search import search
from scenarios.disturbances import Disturbances, RandomBlockages
from scenarios.loading import load
from sim.problem.solution import Solution
from sim.result.model import Result
from sim.running.simulator import Simulator
from visualizer.playback import has_display
from visualizer.window.display import Display

HEADER = ("Run", "View", "Frames a second", "Target", "Slowest 1% (ms)", "Opening (s)")


def blocked(result: Result) -> Result:
    """The same plan with a tenth of the lanes closed once, each for about a tenth of the run."""
    assert result.genes is not None
    durations = (max(1, result.makespan // 20), max(1, result.makespan // 6))
    disturbances = Disturbances(RandomBlockages(0.10, "once", durations))
    solution = Solution.from_genes(result.genes)
    return Simulator(result.scenario).run(solution, disturbances, recovery="wait")


def measure(result: Result, size: tuple[int, int], follow: bool, frames: int) -> tuple[float, ...]:
    """Play at normal speed from five places in the run, as fast as frames can be drawn."""
    began = time.perf_counter()
    with closing(Display(result, size)) as display:
        opening, viewer = time.perf_counter() - began, display.viewer
        viewer.follow("AGV1" if follow else None)
        seconds = []
        for frame in range(frames):
            if frame % max(1, frames // 5) == 0:
                viewer.seek(viewer.end * frame / frames)
            viewer.playing = True
            began = time.perf_counter()
            display.turn(1 / 60)
            seconds.append(time.perf_counter() - began)
    return len(seconds) / sum(seconds), 1000 * float(np.percentile(seconds, 99)), opening


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=600)
    parser.add_argument("--size", type=int, nargs=2, default=(1280, 800), metavar=("W", "H"))
    parser.add_argument("--operations", type=int, default=1000, help="of the large shop")
    options = parser.parse_args()
    on_screen = has_display()
    if not on_screen:
        os.environ["SDL_VIDEODRIVER"] = "dummy"
    shops = {
        "baseline": (load("baseline"), 60),
        "5,000 nodes, 30 vehicles": (large_shop(operations=options.operations), 30),
    }
    rows = []
    for name, (scenario, target) in shops.items():
        plan = search(replace(scenario, disturbances=Disturbances()), time=2, workers=1)
        disturbed = blocked(plan)
        runs = {name: plan, f"{name}, {len(disturbed.blockages):,} blockages": disturbed}
        for run, result in runs.items():
            for view, follow in (("whole floor", False), ("following", True)):
                rate, slowest, opening = measure(
                    result, tuple(options.size), follow, options.frames
                )
                rows.append((run, view, round(rate), target, round(slowest, 1), opening))
    where = "in a real window" if on_screen else "on SDL's dummy driver"
    method = f"{options.frames} frames of {options.size[0]}×{options.size[1]} {where}, uncapped."
    print_table("Playback", HEADER, rows, method)


if __name__ == "__main__":
    main()
