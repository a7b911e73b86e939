"""What a disturbed run costs: `python -m benchmarks.disturbed_run SCENARIO --duration 180 600`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from statistics import fmean
from time import process_time

import shopweave
from benchmarks.markdown import print_table
from shopweave import Disturbances, RandomBlockages
from shopweave.arguments import RECOVERIES
from sim.problem.solution import Solution
from sim.result.model import DEFAULT_RECOVERY
from sim.running.simulator import Simulator


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("scenario")
    parser.add_argument("--duration", type=int, nargs=2, default=(180, 600))
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--time", type=float, default=10, help="of the search")
    parser.add_argument("--recovery", choices=RECOVERIES, default=DEFAULT_RECOVERY)
    options = parser.parse_args()
    plan = shopweave.solve(shopweave.load(options.scenario), time=options.time)
    assert plan.genes is not None
    simulator, solution = Simulator(plan.scenario), Solution.from_genes(plan.genes)
    least, most = options.duration
    rows = [
        _row(simulator, solution, (max(1, least // part), max(1, most // part)), options)
        for part in (1, 10)
    ]
    header = ["Duration", "Blockages a run", "Cost in undisturbed runs", "Mean makespan"]
    method = (
        f"{plan.scenario.name}, planned at {plan.makespan}, with 10% recurring blockages and "
        f"`{options.recovery}`; {options.runs} runs a row, each beside an undisturbed one, in CPU "
        "time. Blockages a tenth as long are ten times as many."
    )
    print_table("Cost of a disturbed run", header, rows, method)


def _row(
    simulator: Simulator, solution: Solution, duration: tuple[int, int], options: Namespace
) -> list[object]:
    trouble = Disturbances(RandomBlockages(0.1, "recurring", duration))
    first = simulator.run(solution, trouble, 0, options.recovery)  # It also compiles.
    calm, disturbed, makespans = 0.0, 0.0, []
    for seed in range(options.runs):
        began = process_time()
        simulator.score(solution)
        between = process_time()
        makespans.append(simulator.score(solution, trouble, seed, options.recovery).makespan)
        calm, disturbed = calm + between - began, disturbed + process_time() - between
    mean = simulator.scenario.clock.time(round(fmean(makespans)))
    cost = f"{disturbed / calm:.1f}"
    return [f"{duration[0]} to {duration[1]}", len(first.blockages), cost, mean]


if __name__ == "__main__":
    main()
