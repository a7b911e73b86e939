"""What a month of shifts and breaks costs the annealing, as a ratio of the time for a move."""

from __future__ import annotations

import math
from dataclasses import replace
from threading import Event
from time import thread_time

from benchmarks.markdown import print_table
from benchmarks.shops import shift
from optimizer.annealing.annealer import anneal
from optimizer.annealing.model import Graphs, Model
from optimizer.genetic.rules import greedy_plan
from optimizer.local_search.levels import NEVER_MET
from optimizer.stopping import Meter
from sim.planning.planner import Planner
from sim.problem.hours import build_hours
from sim.running.simulator import Simulator

HOUR = 3600
DAY = 24 * HOUR
LONGER = 15  # times, so that a shift's work fills a month of day shifts
# From Monday at 06:00: a shift of eight hours with a break, on five days a week.
STOPS = [
    (day * DAY + start, day * DAY + end)
    for day in range(5)
    for start, end in ((4 * HOUR, 9 * HOUR // 2), (8 * HOUR, DAY))
] + [(5 * DAY, 7 * DAY)]


def main() -> None:
    cases = {
        "a shift's work": (48, 1),
        "a month's work": (900, 1),
        "a month's work in long operations, most of which pause": (48, LONGER),
    }
    rows = [[label, *_ratios(*case)] for label, case in cases.items()]
    method = "Generated shifts, with the calendar against without; CPU time of three annealings."
    print_table("A calendar's cost for a move", ["Shop", "Machines", "With vehicles"], rows, method)


def _ratios(jobs: int, longer: int) -> list[str]:
    scenario = shift(1, jobs)
    machines = tuple(replace(machine, downtime=()) for machine in scenario.machines)
    simulator = Simulator(replace(scenario, machines=machines))
    shop = simulator.shop
    plain = shop._replace(
        duration=shop.duration.clip(0) * (longer - 1) + shop.duration,
        pausable=shop.pausable + (longer > 1),
    )
    weekly = build_hours([[]] * len(machines), [STOPS] * len(machines), 7 * DAY)
    planners = [
        Planner(each, simulator.roadmap, simulator.planner.opening)
        for each in (plain, plain._replace(hours=weekly))
    ]
    _seconds_a_move(planners[0], Model(0), 0)  # Compiles.
    ratios = []
    for model in (Model(0), Model(len(scenario.vehicles))):
        times = [[_seconds_a_move(each, model, seed) for each in planners] for seed in range(3)]
        without, calendar = map(sum, zip(*times, strict=True))
        ratios.append(f"{calendar / without:.2f} times")
    return ratios


def _seconds_a_move(planner: Planner, model: Model, seed: int) -> float:
    graph, start = Graphs(planner).build(model), planner.plan(greedy_plan(planner.shop)).chromosome
    meter, began = Meter(20_000_000, math.inf, False, Event()), thread_time()
    anneal(graph, start, 0.5, seed, NEVER_MET, meter)
    return (thread_time() - began) / meter.evaluations


if __name__ == "__main__":
    main()
