"""How often a stress study errs: false alarms among equal cases, and intervals that miss.

One shop is searched many times, so briefly that its plans scatter, and every plan meets the same
seeds. Cases that draw their plans from this pool are truly equal, yet no two share a plan.
"""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from statistics import fmean, stdev

import shopweave
from benchmarks.markdown import print_table
from layouts.generators import ring_grid
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave import Disturbances, RandomBlockages, StressCase
from shopweave.rerunning import Rerunner
from shopweave.studies.design import REPLICATES
from shopweave.studies.statistics import estimate
from shopweave.studies.verdicts import Choice

MACHINES = [f"M{number}" for number in range(1, 7)]
CASES = 10


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--plans", type=int, default=90, help="in the pool; at least 60")
    parser.add_argument("--runs", type=int, default=60, help="of each plan")
    parser.add_argument("--studies", type=int, default=1000, help="drawn from the pool")
    options = parser.parse_args()
    shop, seeds = _shop(), range(options.runs)
    plans = [shopweave.solve(shop, seed=n, generations=0, workers=1) for n in range(options.plans)]
    pool = [
        [rerunner.run(shop.disturbances, seed, "wait").makespan for seed in seeds]
        for rerunner in map(Rerunner, plans)
    ]
    model = StressCase("", "wait", shop.disturbances, plans[0], ())
    rng = Random(0)
    studies = [equal_cases(model, _drawn(pool, rng)) for _ in range(options.studies)]
    planned = [plan.makespan for plan in plans]
    method = (
        f"{options.studies:,} studies of {CASES} equal cases and {options.runs} runs. Each case "
        f"draws its own {REPLICATES} of {options.plans} plans (`--generations 0`; makespan "
        f"{fmean(planned):.1f}, standard deviation {stdev(planned):.1f}) for 8 jobs of 4 steps and "
        "3 vehicles on the ring-grid, with 10% `once` and `wait`."
    )
    print_table("Verdicts", ["Figure", "Share of studies"], _rows(studies), method)


def equal_cases(model: StressCase, makespans: Sequence[Sequence[float]]) -> list[StressCase]:
    """Layouts that cost the same, so that any clear gain would decide between them."""
    return [
        replace(model, layout=str(number), makespans=tuple(own), plans=(model.plan,) * REPLICATES)
        for number, own in enumerate(makespans)
    ]


def _shop() -> Scenario:
    rng = Random(0)

    def operation(step: int) -> Operation:
        times = {machine: rng.randint(3, 12) for machine in rng.sample(MACHINES, 2)}
        return Operation(f"O{step}", times, (f"O{step - 1}",) * (step > 0))

    jobs = tuple(Job(f"J{number}", tuple(map(operation, range(4)))) for number in range(8))
    disturbances = Disturbances(RandomBlockages(0.10, "once"))
    return Scenario(jobs, tuple(map(Machine, MACHINES)), ring_grid(), Fleet(3), disturbances)


def _drawn(pool: list[list[float]], rng: Random) -> list[list[float]]:
    """Each case's runs, at which its plans take turns."""
    plans = rng.sample(pool, CASES * REPLICATES)
    seeds = rng.sample(range(len(pool[0])), len(pool[0]))
    return [
        [plans[case * REPLICATES + turn % REPLICATES][seed] for turn, seed in enumerate(seeds)]
        for case in range(CASES)
    ]


def _rows(studies: list[list[StressCase]]) -> list[list[object]]:
    def is_beaten(cases: list[StressCase]) -> bool:
        return Choice(cases).chosen is not cases[0]

    def is_beaten_by_an_interval(cases: list[StressCase]) -> bool:
        gains = (cases[0].minus(other) for other in cases[1:])
        return any(gain.significant and gain.mean > 0 for gain in gains)

    events = {
        "the cheapest case is beaten": is_beaten,
        "the same, with no allowance for the number of cases": is_beaten_by_an_interval,
        "the interval of one difference misses 0": lambda c: c[0].minus(c[1]).significant,
        "the same, were the runs taken as independent": (
            lambda c: estimate(c[0].gaps(c[1], "makespan")).significant
        ),
    }
    return [[words, f"{fmean(map(event, studies)):.1%}"] for words, event in events.items()]


if __name__ == "__main__":
    main()
