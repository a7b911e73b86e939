"""Many disturbed runs over random shops, all checked: `python -m benchmarks.soak [--runs N]`."""

from __future__ import annotations

import argparse
from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random
from typing import get_args

from benchmarks.markdown import print_table
from benchmarks.random_rules import with_rules
from benchmarks.random_shops import (
    FLOORS,
    random_chromosome,
    random_disturbances,
    random_failures,
    random_shop,
)
from optimizer.executors import open_executor
from shopweave_base.errors import InputError
from sim.checker import check
from sim.result.model import Recovery
from sim.running.simulator import Simulator

RUNS_A_SHOP = 6


def soak(seed: int) -> Counter[str]:
    """Run one shop under each recovery, with a foolish plan and with an improved one."""
    rng, tally = Random(seed), Counter[str]()
    shop = random_shop(rng, FLOORS[seed % len(FLOORS)])
    simulator = Simulator(with_rules(rng, shop) if rng.random() < 0.5 else shop)
    foolish = random_chromosome(rng, simulator.shop)
    improved, _ = simulator.planner.improve(foolish, 500, seed)
    for chromosome, recovery in product((foolish, improved), get_args(Recovery)):
        disturbances = random_disturbances(rng, simulator.scenario)
        failures = random_failures(rng, simulator.scenario)
        disturbances = replace(disturbances, events=disturbances.events + failures)
        tally["Runs"] += 1
        tally["Failures"] += len(failures)
        try:
            result = simulator.run(chromosome, disturbances, seed, recovery)
        except InputError:  # A job has lost its last machine or vehicle.
            tally["Refused"] += 1
            continue
        except RuntimeError as error:
            print(f"shop {seed}, {recovery}: {error}")
            tally["Deadlocks"] += 1
            continue
        for violation in check(result):
            print(f"shop {seed}, {recovery}: {violation}")
            tally["Violations"] += 1
        tally["Blockages"] += len(result.blockages)
        tally["Breakdowns"] += len(result.breakdowns)
        tally["Re-routes"] += len(result.reroutes)
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=15_000)
    shops = -(-parser.parse_args().runs // RUNS_A_SHOP)
    with open_executor(None) as executor:
        tally = sum(executor.map(soak, range(shops), chunksize=25), Counter[str]())
    header = (
        "Runs",
        "Blockages",
        "Breakdowns",
        "Failures",
        "Re-routes",
        "Refused",
        "Deadlocks",
        "Violations",
    )
    method = f"{shops} random shops, in equal shares on these floors: {', '.join(FLOORS)}."
    method += " Half have calendars, pauses, waits, weights and jobs with their own ends."
    method += " A run is refused if a job loses its last machine or vehicle."
    print_table("Soak", header, [[tally[column] for column in header]], method)
    raise SystemExit(bool(tally["Deadlocks"] or tally["Violations"]))


if __name__ == "__main__":
    main()
