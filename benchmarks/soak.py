"""Many disturbed runs over random shops, all checked: `python -m benchmarks.soak [--runs N]`."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from random import Random

from benchmarks.markdown import print_table
from benchmarks.random_fleets import with_fleet_rules, with_rule, with_tight_batteries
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
from sim.checker import FLAT, check
from sim.result.model import Recovery, Result
from sim.result.objective import ran_flat
from sim.running.simulator import Simulator

DRAWS = 2  # of a shop's disturbances, which are then met with several seeds
SEEDS: dict[Recovery, int] = {"wait": 4, "reroute": 2, "dispatch": 5, "reschedule": 1}
TIGHT = 0.25  # of the shops with batteries get the smallest that they are accepted with
RUNS_A_SHOP = DRAWS * 2 * sum(SEEDS.values())


def soak(number: int) -> Counter[str]:
    """Run one shop under each recovery, with a foolish plan and with an improved one."""
    rng, tally = Random(number), Counter[str]()
    shop = random_shop(rng, FLOORS[number % len(FLOORS)])
    shop = with_rules(rng, shop) if rng.random() < 0.5 else shop
    shop = with_fleet_rules(rng, shop)
    if shop.has_batteries and rng.random() < TIGHT:
        shop = with_rule(rng, shop, with_tight_batteries)
    try:
        simulator = Simulator(shop)
    except InputError:  # Its vehicles cannot get from their starts to a charger.
        return tally
    foolish = random_chromosome(rng, simulator.shop)
    improved, _ = simulator.planner.improve(foolish, 200, number)
    for chromosome in (foolish, improved) if shop.has_batteries else ():
        planned = Counter(_outcome(partial(simulator.run, chromosome), f"shop {number}"))
        tally.update({"Plans on batteries": 1, "Flat plans": planned["Flat"]})
        tally.update({fault: planned[fault] for fault in ("Deadlocks", "Violations")})
    for _ in range(DRAWS):
        disturbances = random_disturbances(rng, simulator.scenario)
        failures = random_failures(rng, simulator.scenario)
        disturbances = replace(disturbances, events=disturbances.events + failures)
        loses = any(failure.end is None for failure in failures)
        for chromosome, recovery in product((foolish, improved), SEEDS):
            for seed in rng.sample(range(1 << 30), SEEDS[recovery]):
                run = partial(simulator.run, chromosome, disturbances, seed, recovery)
                outcome = _outcome(run, f"shop {number}, {recovery}", loses)
                tally[f"Flat under {recovery}"] += outcome.get("Flat", 0)
                tally.update(outcome, Failures=len(failures) * outcome.get("Runs", 0))
    return tally


def _outcome(run: Callable[[], Result], name: str, loses: bool = False) -> dict[str, int]:
    """Only a run that `loses` a machine or vehicle for good may be refused, and only for that."""
    try:
        result = run()
    except InputError as error:
        if not (loses and "can no longer be done" in error.message):
            raise
        return {"Refused": 1}
    except RuntimeError as error:
        print(f"{name}: {error}")
        return {"Runs": 1, "Deadlocks": 1}
    says_flat = ran_flat(result)
    violations = [each for each in check(result) if not (says_flat and each.rule == FLAT)]
    for violation in violations:
        print(f"{name}: {violation}")
    return {
        "Runs": 1,
        "Blockages": len(result.blockages),
        "Breakdowns": len(result.breakdowns),
        "Re-routes": len(result.reroutes),
        "Flat": says_flat,
        "Violations": len(violations),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=15_000)
    runs, shops, tally = parser.parse_args().runs, 0, Counter[str]()
    with open_executor(None) as executor:
        while tally["Runs"] < runs:
            first, shops = shops, shops + 1 + (runs - tally["Runs"]) // RUNS_A_SHOP
            tally = sum(executor.map(soak, range(first, shops), chunksize=5), tally)
    header = (
        "Runs",
        "Blockages",
        "Breakdowns",
        "Failures",
        "Re-routes",
        "Refused",
        "Flat",
        "Flat under dispatch",
        "Deadlocks",
        "Violations",
        "Plans on batteries",
        "Flat plans",
    )
    method = f"{shops} random shops, in equal shares on these floors: {', '.join(FLOORS)}."
    method += " Half have calendars, pauses, waits, weights and jobs with their own ends."
    method += " Up to half each have vehicle types, shared and twin lanes, zones and batteries."
    method += f" Runs under {', '.join(SEEDS)} are as {' : '.join(map(str, SEEDS.values()))}."
    method += " A run is refused, and not counted, if a job loses its last machine or vehicle."
    method += " It is flat if it reports that a battery fell below its reserve."
    print_table("Soak", header, [[tally[column] for column in header]], method)
    raise SystemExit(bool(tally["Deadlocks"] or tally["Violations"]))


if __name__ == "__main__":
    main()
