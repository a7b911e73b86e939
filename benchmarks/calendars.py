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
from optimizer.effort import Meter
from optimizer.genetic.rules import dispatch
from optimizer.local_search import NEVER_MET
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
    scenario = shift(1)
    machines = tuple(replace(machine, downtime=()) for machine in scenario.machines)
    simulator = Simulator(replace(scenario, machines=machines))
    shop = simulator.shop
    plain = shop._replace(
        duration=shop.duration.clip(0) * (LONGER - 1) + shop.duration,
        pausable=shop.pausable + 1,
    )
    weekly = build_hours([[]] * len(machines), [STOPS] * len(machines), 7 * DAY)
    planners = [
        Planner(each, simulator.roadmap, simulator.planner.opening)
        for each in (plain, plain._replace(hours=weekly))
    ]
    _seconds_a_move(planners[0], Model(0), 0)  # Compiles.
    rows = []
    for label, model in (("machines alone", Model(0)), ("with vehicles", Model(4))):
        times = [[_seconds_a_move(each, model, seed) for each in planners] for seed in range(3)]
        without, month = map(sum, zip(*times, strict=True))
        rows.append([label, f"{month / without:.2f} times"])
    method = "A generated shift with longer, pausable operations; CPU time over three annealings."
    print_table("A month of calendar", ["Level", "Time for a move, against none"], rows, method)


def _seconds_a_move(planner: Planner, model: Model, seed: int) -> float:
    graph, start = Graphs(planner).build(model), planner.plan(dispatch(planner.shop)).chromosome
    meter, began = Meter(30_000_000, math.inf, False, Event()), thread_time()
    anneal(graph, start, 0.5, seed, NEVER_MET, meter)
    return (thread_time() - began) / meter.evaluations


if __name__ == "__main__":
    main()
