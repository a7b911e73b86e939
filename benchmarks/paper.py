"""The claims of Fu et al. (2025) beside our measurements, and an ablation of the IGA.

Each shop's runs are kept in a folder of its name under --out, from which the same command
continues. So `compare baseline --out OUT/baseline` need not be run twice.
"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import fmean

from benchmarks.instances import read_set
from benchmarks.log import require_valid
from benchmarks.markdown import print_table
from optimizer.genetic.encoding import Encoding
from optimizer.methods import METHODS, Method
from scenarios.loading import load
from scenarios.scenario import Scenario
from shopweave.studies.compare.experiment import run_comparison
from shopweave.studies.compare.narrative import p_value, tables
from shopweave.studies.compare.study import AlgorithmRuns, Comparison
from shopweave.studies.statistics import WelchTest, percent_change, welch_test
from shopweave.wording import figure, percent
from sim.problem.solution import Solution
from sim.running.simulator import Simulator

# The last five job sets, each with its smallest fleet.
INSTANCES = ("EX105-3", "EX115-3", "EX126-2", "EX136-3", "EX146-4")
RANDOM_START = replace(METHODS["iga"], name="iga without initialisation", balanced_start=False)
ABLATIONS = (
    replace(METHODS["iga"], name="iga without adaptive rates", adaptive_rates=False),
    RANDOM_START,
    replace(METHODS["iga"], name="iga without time-window chain", time_window_chain=False),
)
EARLY = 10  # The first generation that the paper's Figure 5 shows.

Studies = Mapping[str, Comparison]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds benchmarks/lyu2019/")
    parser.add_argument("--out", type=Path, default=Path("results/benchmarks/paper"))
    parser.add_argument("--instances", nargs="+", default=INSTANCES)
    parser.add_argument("--baseline-runs", type=int, default=20, help="of the four algorithms")
    parser.add_argument("--runs", type=int, default=5, help="of everything else")
    parser.add_argument("--generations", type=int, help="for a quick trial of this script")
    parser.add_argument("--disturbed-runs", type=int, default=10, help="of each plan")
    parser.add_argument("--draws", type=int, default=500, help="initial chromosomes of each kind")
    options = parser.parse_args()
    studies = dict(_studies(options))
    if "baseline" in studies:
        four = {n: runs for n, runs in studies["baseline"].algorithms.items() if n in METHODS}
        for table in tables(replace(studies["baseline"], algorithms=four)):
            print_table(f"Baseline: {table.title.lower()}", table.header, table.rows, table.note)
    _print_margins(studies)
    _print_losses(studies, options.disturbed_runs)
    _print_initialisation(studies, options.draws)
    _print_ablation(studies)


def _studies(options: Namespace) -> Iterator[tuple[str, Comparison]]:
    """Each shop's runs. Ctrl-C ends them, and leaves out the shop that it falls in."""
    shops = {"baseline": load("baseline")}
    shops |= {i.name: load(i.path) for i in read_set(options.data, "lyu2019", options.instances)}
    for name, scenario in shops.items():
        print(f"Running {name}", file=sys.stderr)
        settings = {"generations": options.generations, "out": options.out / name}
        runs = options.baseline_runs if name == "baseline" else options.runs
        study = run_comparison(scenario, runs=runs, **settings)
        if study.interrupted:
            return
        ablated = run_comparison(scenario, algorithms=ABLATIONS, runs=options.runs, **settings)
        if ablated.interrupted:
            return
        yield name, replace(study, algorithms={**study.algorithms, **ablated.algorithms})


def _test(study: Comparison, a: str, b: str) -> WelchTest:
    return welch_test(a, study.algorithms[a].values, b, study.algorithms[b].values)


def _print_margins(studies: Studies) -> None:
    rows: list[list[object]] = [
        ["*the paper*", 20, "iga", 84.0, "-9.5%", "<0.001", -1.89, "-6.7%", "<0.01", -1.42]
    ]
    for shop, study in studies.items():
        for name in ("iga", "iga-ls"):
            rows.append([shop, study.runs, name, study.algorithms[name].summary.mean])
            for test in (_test(study, name, "ga"), _test(study, name, "two-stage")):
                rows[-1] += [percent(test.percent), p_value(test.p), figure(test.cohens_d)]
    header = ["Shop", "Runs", "Algorithm", "Mean", "Against ga", "p", "d", "Against two-stage"]
    method = (
        "Change in mean makespan, Welch's p and Cohen's d; negative favours the algorithm named. "
        "d is undefined where neither sample varies. Default settings, one core a run."
    )
    print_table("Margins over the baselines", [*header, "p", "d"], rows, method)


def _loss(scenario: Scenario, runs: AlgorithmRuns, repeats: int) -> float | None:
    simulator, blockages = Simulator(scenario), load("disturbed").disturbances
    makespans = []
    for number, trial in enumerate(runs.trials):
        for seed in range(number * repeats, (number + 1) * repeats):
            result = simulator.run(Solution.from_genes(trial.genes), blockages, seed)
            require_valid(result)
            makespans.append(result.makespan)
    return percent_change(fmean(makespans), runs.summary.mean)


def _print_losses(studies: Studies, repeats: int) -> None:
    rows = [["*the paper*", "+0.8%", None]]
    for shop, study in studies.items():
        losses = [_loss(study.scenario, study.algorithms[n], repeats) for n in ("iga", "iga-ls")]
        rows.append([shop, *map(percent, losses)])
    method = (
        f"Mean makespan above the plan. Each run's plan was simulated {repeats} times under the "
        "blockages of `disturbed` (10% of lanes, pattern `once`), with recovery `reroute`."
    )
    print_table("Loss to blockages", ["Shop", "iga", "iga-ls"], rows, method)


def _initial_fitness(simulator: Simulator, method: Method, draws: int) -> float:
    encoding, rng = Encoding(simulator.shop, method), Random(0)
    return fmean(1 / simulator.fitness(encoding.draw(rng)).makespan for _ in range(draws))


def _early_fitness(runs: AlgorithmRuns) -> float:
    curves = (trial.search.convergence for trial in runs.trials)
    return fmean(1 / min(s.best for s in curve if s.generation <= EARLY) for curve in curves)


def _print_initialisation(studies: Studies, draws: int) -> None:
    rows = [["*the paper*", None, "about +25%"]]
    methods = (METHODS["iga"], RANDOM_START)
    for shop, study in studies.items():
        simulator = Simulator(study.scenario)
        initial = [_initial_fitness(simulator, method, draws) for method in methods]
        early = [_early_fitness(study.algorithms[method.name]) for method in methods]
        rows.append([shop, percent(percent_change(*initial)), percent(percent_change(*early))])
    header = ["Shop", "Mean of the initial population", f"Best by generation {EARLY}"]
    method = (
        "Fitness (1 / makespan) of the paper's initialisation, against drawing machines and "
        f"vehicles uniformly. The initial mean is over {draws} chromosomes of each kind."
    )
    print_table("Early fitness", header, rows, method)


def _print_ablation(studies: Studies) -> None:
    pairs = [*((method.name, "iga") for method in ABLATIONS), ("iga", "iga-ls")]
    rows = [
        [
            shop,
            *(f"{percent(t.percent)} ({p_value(t.p)})" for t in (_test(study, *p) for p in pairs)),
        ]
        for shop, study in studies.items()
    ]
    header = ["Shop", "Adaptive rates", "Initialisation", "Time-window chain", "Local search"]
    runs = min(
        (len(study.algorithms[RANDOM_START.name].trials) for study in studies.values()), default=0
    )
    method = (
        "Change in mean makespan with one mechanism off, and Welch's p; positive means that the "
        f"mechanism helps. The first three are taken out of `iga`, in {runs} runs each. The last "
        "is `iga` against `iga-ls`."
    )
    print_table("Ablation", header, rows, method)


if __name__ == "__main__":
    main()
