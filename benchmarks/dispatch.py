"""`dispatch` against `reroute` and `reschedule`: `python -m benchmarks.dispatch [SHOP ...]`.

A shop is a scenario, a saved result, or the seed of a generated shop of two days.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from statistics import fmean
from time import process_time
from typing import NamedTuple

import shopweave
from benchmarks.charging import BATTERIES, with_batteries
from benchmarks.markdown import print_table
from benchmarks.two_day_shops import two_days
from scenarios.disturbances import Disturbances, RandomBlockages
from shopweave.studies.statistics import estimate
from shopweave_base.times import SECONDS
from sim.problem.solution import Solution
from sim.result.model import Recovery, Result
from sim.result.objective import ran_flat
from sim.running.simulator import Simulator

UNSEEN_SHOPS = ("101", "102", "103", "104", "105", "106")  # The rule was chosen on 1 to 6.
FIRST_SEED = 1000


class Runs(NamedTuple):
    """By seed the objective, the CPU time, and whether a battery ran flat."""

    values: list[float]
    seconds: list[float]
    flat: list[bool]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="*", default=UNSEEN_SHOPS)
    parser.add_argument("--vehicles", type=int, nargs="+", default=[None])
    parser.add_argument("--batteries", action="store_true", help="as benchmarks.charging adds them")
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--reschedules", type=int, default=10, help="of these runs; they are slow")
    parser.add_argument("--time", type=float, default=5, help="of each search")
    options = parser.parse_args()
    rows = [
        _row(plan, label, disturbances, options)
        for shop in options.shops
        for plan in _plans(shop, options)
        for label, disturbances in _disturbances(plan)
    ]
    header = ["Shop", "Vehicles", "Measure", "`reroute`", "`dispatch`", "Less `reroute`"]
    header += ["`reschedule`", "Less `reschedule`", "CPU time", "Of `reroute`'s", "Flat runs"]
    method = (
        f"Means of {options.runs} runs of one plan, and of the first {options.reschedules} for "
        "`reschedule`; differences are paired by seed, with 95% intervals. Tardiness is in hours "
        "where the shop has a unit. A shop without disturbances has 10% of its lanes blocked for 3 "
        "to 10 minutes. The CPU time is that of a `dispatch` run, and flat runs are those of "
        "`reroute`, then those of `dispatch`."
    )
    print_table("Dispatch", header, rows, method)


def _plans(shop: str, options: Namespace) -> Iterator[Result]:
    if shop.endswith(".json"):
        yield shopweave.read_result(shop)
        return
    for vehicles in [None] if shop.isdigit() else options.vehicles:
        given = two_days(int(shop)) if shop.isdigit() else shopweave.load(shop, vehicles=vehicles)
        electric = [with_batteries(given, *battery) for battery in BATTERIES * options.batteries]
        for scenario in electric or [given]:
            yield shopweave.solve(scenario, time=options.time, workers=1)


def _disturbances(plan: Result) -> list[tuple[str, Disturbances]]:
    if plan.scenario.disturbances:
        return [("", plan.scenario.disturbances)]
    minute = 60 if plan.scenario.time_unit == "s" else 1
    return [
        (f", `{pattern}`", Disturbances(RandomBlockages(0.1, pattern, (3 * minute, 10 * minute))))
        for pattern in ("once", "recurring")
    ]


def _row(plan: Result, label: str, disturbances: Disturbances, options: Namespace) -> list[object]:
    """The recoveries take turns, so that a busy computer slows all alike."""
    assert plan.genes is not None
    scenario, solution = plan.scenario, Solution.from_genes(plan.genes)
    simulator, by_makespan = Simulator(scenario), scenario.objective == "makespan"
    hour = 3600 / SECONDS.get(scenario.time_unit, 3600)
    counts: dict[Recovery, int] = {"reroute": options.runs, "dispatch": options.runs}
    counts["reschedule"] = options.reschedules
    runs = {recovery: Runs([], [], []) for recovery in counts}
    simulator.run(solution, disturbances, FIRST_SEED, "dispatch")  # Loads the compiled code.
    for turn in range(options.runs):
        for recovery in (each for each, count in counts.items() if turn < count):
            began, own = process_time(), runs[recovery]
            result = simulator.run(solution, disturbances, FIRST_SEED + turn, recovery)
            own.seconds.append(process_time() - began)
            own.values.append(result.makespan if by_makespan else (result.tardiness or 0) / hour)
            own.flat.append(ran_flat(result))
    reroute, dispatch, reschedule = runs.values()
    return [
        *(
            scenario.name + label,
            len(scenario.vehicles),
            "makespan" if by_makespan else "tardiness",
        ),
        *(_mean(reroute), _mean(dispatch), _difference(dispatch, reroute)),
        *(_mean(reschedule), _difference(dispatch, reschedule)),
        f"{fmean(dispatch.seconds):.2f} s",
        f"{sum(dispatch.seconds) / sum(reroute.seconds):.2f}",
        f"{sum(reroute.flat)}; {sum(dispatch.flat)}" if scenario.has_batteries else "",
    ]


def _mean(runs: Runs) -> str:
    return f"{fmean(runs.values):,.1f}" if runs.values else ""


def _difference(runs: Runs, other: Runs) -> str:
    if len(other.values) < 2:
        return ""
    paired = estimate([a - b for a, b in zip(runs.values, other.values, strict=False)])
    return f"{paired.mean:+,.2f} ± {paired.margin:,.2f}"


if __name__ == "__main__":
    main()
