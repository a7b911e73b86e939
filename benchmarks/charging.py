"""Planned charging against a threshold rule: `python -m benchmarks.charging [SCENARIO]`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from statistics import mean

import shopweave
from benchmarks.markdown import print_table
from benchmarks.shops import shift
from layouts.layout import Layout
from optimizer.search import search
from scenarios.elements import Battery
from scenarios.scenario import Scenario
from shopweave.checking import checked
from sim.problem.roadmap import ChargingParameters
from sim.result.model import Result
from sim.running.simulator import Simulator

PLANNED = ChargingParameters()
# The yardstick never charges in idle time, and fills up when a trip would touch the margin.
TO_FULL = ChargingParameters(extra_quarters=(4, 4, 4), least_gain=1)
# The seconds of empty driving that a battery lasts, and how much faster than that it charges.
BATTERIES = ((2400, 5), (2400, 2))


def with_batteries(shop: Scenario, capacity: int, charge: int) -> Scenario:
    """The chargers are on two bays on which no vehicle starts."""
    assert isinstance(shop.layout, Layout)
    bays = [name for name, node in shop.layout.nodes.items() if node.parking]
    chargers = tuple(bay for bay in bays if bay not in shop.parking.starts)[:2]
    battery = Battery(capacity, drive=1, loaded=1.5, charge=charge, reserve=capacity / 10)
    fleet = replace(shop.fleet, battery=battery)
    return replace(shop, layout=replace(shop.layout, chargers=chargers), fleet=fleet)


def _plan(
    shop: Scenario, rule: ChargingParameters, seed: int, options: argparse.Namespace
) -> Result:
    simulator = Simulator(shop)
    simulator.roadmap = simulator.planner.roadmap = simulator.roadmap._replace(charging=rule)
    return checked(search(simulator, seed=seed, time=options.time, workers=options.workers))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", help="in seconds; by default a generated shift")
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    shop = shopweave.load(options.scenario) if options.scenario else shift(1)
    seeds, rows = range(101, 101 + options.seeds), []
    without = mean(_plan(shop, PLANNED, seed, options).makespan for seed in seeds)
    for capacity, charge in BATTERIES:
        for name, rule in (("planned", PLANNED), ("to full when low", TO_FULL)):
            electric = with_batteries(shop, capacity, charge)
            plans = [_plan(electric, rule, seed, options) for seed in seeds]
            longer = mean(plan.makespan for plan in plans) / without - 1
            charges = mean(len(each.charges or ()) for plan in plans for each in plan.vehicles)
            fills = mean(plan.energy or 0 for plan in plans) / (capacity * len(shop.vehicles))
            rows.append([f"{charge}×", name, f"{longer:+.1%}", f"{charges:.1f}", f"{fills:.1f}"])
    header = ("Charging speed", "Rule", "Makespan", "Charges a vehicle", "Batteries' worth drawn")
    method = f"{shop.name} with two chargers, against its makespan of {without:,.0f} without"
    method += f" batteries; means of {options.seeds} searches of {options.time:g} s for each row."
    print_table("Charging", header, rows, method)


if __name__ == "__main__":
    main()
