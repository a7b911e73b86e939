"""`dispatch` against `reroute` and `reschedule`: `python -m benchmarks.dispatch [SHOP ...]`.

A shop is a scenario, a saved result, or the seed of a generated shop of two days.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean
from time import process_time
from typing import NamedTuple

import shopweave
from benchmarks.charging import BATTERIES, with_batteries
from benchmarks.markdown import print_table
from benchmarks.two_day_shops import two_days
from layouts.layout import lane_key
from scenarios.disturbances import Disturbances, RandomBlockages
from shopweave.studies.statistics import estimate
from shopweave_base.times import SECONDS
from sim.problem.solution import Solution
from sim.result.model import Recovery, Result, VehicleRun
from sim.running.simulator import Simulator

UNSEEN_SHOPS = ("101", "102", "103", "104", "105", "106")  # The rule was chosen on 1 to 6.
FIRST_SEED = 1000


class Runs(NamedTuple):
    """By seed the objective and the CPU time, and the causes of flat batteries."""

    values: list[float]
    seconds: list[float]
    flat: Counter[str]


class Draw(NamedTuple):
    """What a battery gives in a span of time, in which its vehicle may be `shut_in`."""

    start: float
    end: float
    rate: float
    shut_in: bool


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
        "`reroute`, then those of `dispatch` by their cause."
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
    runs = {recovery: Runs([], [], Counter()) for recovery in counts}
    simulator.run(solution, disturbances, FIRST_SEED, "dispatch")  # Loads the compiled code.
    for turn in range(options.runs):
        for recovery in (each for each, count in counts.items() if turn < count):
            began, own = process_time(), runs[recovery]
            result = simulator.run(solution, disturbances, FIRST_SEED + turn, recovery)
            own.seconds.append(process_time() - began)
            own.values.append(result.makespan if by_makespan else (result.tardiness or 0) / hour)
            own.flat.update(flat_causes(result)[:1])
    reroute, dispatch, reschedule = runs.values()
    causes = ", ".join(f"{count} {cause}" for cause, count in dispatch.flat.items()) or "0"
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
        f"{reroute.flat.total()}; {causes}" if scenario.has_batteries else "",
    ]


def _mean(runs: Runs) -> str:
    return f"{fmean(runs.values):,.1f}" if runs.values else ""


def _difference(runs: Runs, other: Runs) -> str:
    if len(other.values) < 2:
        return ""
    paired = estimate([a - b for a, b in zip(runs.values, other.values, strict=False)])
    return f"{paired.mean:+,.2f} ± {paired.margin:,.2f}"


def flat_causes(result: Result) -> list[str]:
    """For each vehicle that ran flat, the first one first.

    It was "shut in" if its waits in lanes and before closed ones, from its last charge to its next,
    drew more than it then lacked.
    """
    causes = []
    for flat, vehicle in sorted(
        (v.flat, i) for i, v in enumerate(result.vehicles) if v.flat is not None
    ):
        charges, lost, lacked = result.vehicles[vehicle].charges or (), 0.0, 0.0
        since = max((charge.end for charge in charges if charge.end <= flat), default=0)
        until = min((charge.start for charge in charges if charge.end > flat), default=float("inf"))
        for start, end, rate, shut_in in _draws(result, result.vehicles[vehicle]):
            lacked += rate * max(0, min(end, until) - max(start, flat))
            lost += rate * max(0, min(end, until) - max(start, since)) * shut_in
        causes.append("shut in" if lost >= lacked and lost > 0 else "other")
    return causes


def _draws(result: Result, vehicle: VehicleRun) -> Iterator[Draw]:
    scenario = result.scenario
    kind = next(each for each in scenario.types if each.name == (vehicle.type or ""))
    battery = kind.battery
    assert battery is not None
    drives = scenario.specs[scenario.types.index(kind)].drive_ticks
    trips = [trip for trip in result.transports if trip.vehicle == vehicle.name]
    for here, there in pairwise(vehicle.route):
        assert here.depart is not None
        lane = lane_key(here.node, there.node)
        closed = any(
            lane_key(*each.lane) == lane and each.start < here.depart and here.arrive < each.end
            for each in result.blockages
        )
        yield Draw(here.arrive, here.depart, battery.idle, closed)
        laden = any(trip.pickup <= here.depart < trip.dropoff for trip in trips)
        rate = battery.loaded_draw if laden else battery.drive
        through = here.depart + scenario.clock.time(drives[here.node, there.node])
        yield Draw(here.depart, through, rate, False)
        yield Draw(through, there.arrive, rate, True)
    yield Draw(vehicle.route[-1].arrive, result.makespan, battery.idle, False)


if __name__ == "__main__":
    main()
