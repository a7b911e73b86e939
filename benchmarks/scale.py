"""A shop of 1,000 operations on 5,000 nodes: time, memory, growth and the gain from two workers."""

from __future__ import annotations

import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from time import perf_counter

from benchmarks.large_shop import large_shop
from benchmarks.log import require_valid
from benchmarks.markdown import print_table
from optimizer.genetic.encoding import Encoding
from optimizer.genetic.rules import greedy_plan
from optimizer.methods import METHODS
from optimizer.search import search
from scenarios.scenario import Scenario
from sim.problem.chromosome import Chromosome
from sim.result.model import Search
from sim.running.simulator import Simulator

SEEDS = (1, 2, 3)

Row = list[object]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=1000)
    parser.add_argument("--nodes", type=int, default=5000)
    parser.add_argument("--time", type=float, default=10, help="seconds a search")
    options = parser.parse_args()
    small = large_shop(100, machines=8, vehicles=4, nodes=100)
    search(small, generations=0)  # Compiles.
    large = partial(large_shop, nodes=options.nodes)
    rows = _search_rows(large(options.operations), options.time)
    rows += _decoding_rows(large, options.operations)
    rows += [_features_row(), _workers_row("100 operations", small, options.time / 2)]
    rows.append(_workers_row("the large shop", large(options.operations), options.time))
    method = (
        f"A generated shop of {options.operations:,} operations, 30 machines and 30 vehicles on "
        f"{options.nodes:,} nodes. Search times run from the scenario in memory to the result, "
        "after compiling. A decoding time is the least of several, and a gain from two workers "
        f"is over {len(SEEDS)} seeds. "
        "Every search's schedule passed the checker."
    )
    print_table("Scale", ["Measure", "Figure"], rows, method)


def _timed_search(
    scenario: Scenario, seconds: float, workers: int = 2, seed: int = 1
) -> tuple[float, Search]:
    fresh = replace(scenario)  # Without its cached parking and drive times.
    began = perf_counter()
    result = search(fresh, seed=seed, time=seconds, workers=workers)
    elapsed = perf_counter() - began
    require_valid(result)
    assert result.search is not None
    return elapsed, result.search


def _search_rows(scenario: Scenario, seconds: float) -> list[Row]:
    first, _ = _timed_search(scenario, 0.001)
    elapsed, report = _timed_search(scenario, seconds)
    return [
        ["First valid schedule, with the shortest time limit", f"{first:.1f} s"],
        [f"Search with a limit of {seconds:g} s", f"{report.seconds:.1f} s"],
        ["the same with preparing the floor", f"{elapsed:.1f} s"],
        ["Peak memory of the process", _peak_memory()],
    ]


def _peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured on Windows"
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB"


def _random(simulator: Simulator) -> Chromosome:
    return Encoding(simulator.shop, METHODS["iga"]).draw(Random(0))


def _in_time_order(simulator: Simulator) -> Chromosome:
    """A greedy plan whose tasks stand in the order of time, as those of `iga-ls` do."""
    plan = simulator.planner.plan(greedy_plan(simulator.shop))
    order = plan.chromosome.order
    return plan.chromosome._replace(order=order[plan.finish[order].argsort(kind="stable")])


def _decoding_times(
    scenarios: Sequence[Scenario], repeats: int, draw: Callable[[Simulator], Chromosome]
) -> list[float]:
    """Taken in turns, so that a passing load on the computer hits all alike."""
    decoders = []
    for scenario in scenarios:
        simulator = Simulator(scenario)
        decoders.append(partial(simulator.planner.score, draw(simulator)))
    rounds = [[_seconds(decode) for decode in decoders] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def _seconds(action: Callable[[], object]) -> float:
    began = perf_counter()
    action()
    return perf_counter() - began


def _decoding_rows(build: Callable[[int], Scenario], operations: int) -> list[Row]:
    shop = build(operations)
    # The same shop in finer ticks: the default clearance would shrink with the tick.
    finer = replace(shop, time_step=0.1, fleet=replace(shop.fleet, clearance=1))
    shops = [build(operations // 10), shop, build(operations * 10), finer]
    rows: list[Row] = []
    for kind, draw in (("random", _random), ("in time order", _in_time_order)):
        tenth, whole, tenfold, fine = _decoding_times(shops, 4, draw)
        rows += [
            [f"Decoding a chromosome, {kind}", f"{1000 * whole:.0f} ms"],
            [f"– {operations:,} operations against {operations // 10:,}", _times(whole / tenth)],
            [f"– {operations * 10:,} operations against {operations:,}", _times(tenfold / whole)],
            ["– a tick ten times finer", _times(fine / whole)],
        ]
    return rows


def _times(ratio: float) -> str:
    return f"{ratio:.3g} times"


def _features_row() -> Row:
    """Without a layout, where machine logic is all of the decoding and its cost shows most."""
    plain = replace(large_shop(5000, nodes=100), layout=None)
    jobs = [replace(job, due=500, family="ab"[n % 2]) for n, job in enumerate(plain.jobs)]
    stops = tuple((start, start + 30) for start in range(480, 5000, 480))
    setups: dict[tuple[str | None, str], float] = {("a", "b"): 5, ("b", "a"): 5}
    machines = [replace(machine, setups=setups, downtime=stops) for machine in plain.machines]
    rich = replace(plain, jobs=tuple(jobs), machines=tuple(machines))
    without, full = _decoding_times([plain, rich], 200, _random)
    label = "Decoding without setups, downtime and due dates against with (no layout)"
    return [label, _times(without / full)]


def _workers_row(label: str, scenario: Scenario, seconds: float) -> Row:
    def rate(workers: int) -> float:
        reports = [_timed_search(scenario, seconds, workers, seed)[1] for seed in SEEDS]
        return sum(each.evaluations for each in reports) / sum(each.seconds for each in reports)

    return [f"Evaluations a second, two workers against one, {label}", _times(rate(2) / rate(1))]


if __name__ == "__main__":
    main()
