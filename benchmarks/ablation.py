"""What a change of the search's parameters costs on generated shops, beside the seeds' scatter.

A parameter or a rule stays only if it gains more than that scatter on some kind of shop. Effort is
counted, so the figures are the same on every computer, busy or not. For example:

    python -m benchmarks.ablation strategy.rounds=0 moves.uncritical=1 --kinds warehouse shift
"""

from __future__ import annotations

from argparse import ArgumentParser
from ast import literal_eval
from collections.abc import Callable
from functools import partial
from math import sqrt
from statistics import fmean, variance

from benchmarks import shops
from benchmarks.charging import with_batteries
from benchmarks.large_shop import large_shop
from benchmarks.markdown import print_table
from optimizer.parameters import DEFAULTS, Parameters
from optimizer.search import search
from scenarios.scenario import Scenario
from sim.result.objective import Figures

KINDS: dict[str, Callable[[int], Scenario]] = {
    "job-shop": lambda seed: shops.job_shop(seed, 18, 11, 12, 4, (5, 30)),
    "matrix": lambda seed: shops.on_a_matrix(shops.job_shop(seed, 12, 12, 10, 5, (1, 12)), seed),
    "small-grid": lambda seed: shops.crowd(seed, 8, 6, 3),
    "shift": shops.shift,
    "due-dates": partial(shops.shift, due_dates=True),
    "batteries": lambda seed: with_batteries(shops.shift(seed, 36, 12, 3), 2400, 2),
    "aisle": shops.aisle,
    "crowd": shops.crowd,
    "large": lambda seed: large_shop(1500, 30, 8, 400, seed, (5, 20), full_grid=True),
    "warehouse": shops.warehouse,
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("changes", nargs="+", help="each as GROUP.FIELD=VALUE, tried on its own")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--shops", nargs="+", type=int, default=[1, 2], help="their seeds")
    parser.add_argument("--seeds", type=int, default=4, help="searches for each shop")
    parser.add_argument("--effort", type=float, default=0.15, help="as a share of the default")
    options, rows = parser.parse_args(), []
    changed = {change: _changed(change) for change in options.changes}
    for kind in options.kinds:
        scenarios = [KINDS[kind](seed) for seed in options.shops]
        values = partial(_values, seeds=options.seeds, effort=options.effort)
        usual = [values(scenario, DEFAULTS) for scenario in scenarios]
        scatter = sqrt(fmean(variance(each) / fmean(each) ** 2 for each in usual))
        for change, parameters in changed.items():
            means = (fmean(values(scenario, parameters)) for scenario in scenarios)
            loss = fmean(mean / fmean(each) - 1 for mean, each in zip(means, usual, strict=True))
            rows.append([change, kind, f"{loss:+.2%}", f"{scatter:.2%}"])
    method = f"{len(options.shops)} shops of each kind, {options.seeds} seeds each."
    print_table("Ablation", ["Change", "Kind", "Loss", "Scatter (s.d.)"], rows, method)


def _changed(change: str) -> Parameters:
    path, _, value = change.partition("=")
    group, _, field = path.partition(".")
    if field not in getattr(getattr(DEFAULTS, group, None), "_fields", ()):
        raise SystemExit(f"optimizer/parameters.py has no {path}.")
    old = getattr(DEFAULTS, group)
    new = type(getattr(old, field))(literal_eval(value))  # Another type would compile anew.
    return DEFAULTS._replace(**{group: old._replace(**{field: new})})


def _values(scenario: Scenario, parameters: Parameters, seeds: int, effort: float) -> list[float]:
    results = (
        search(scenario, seed=seed, effort=effort, parameters=parameters) for seed in range(seeds)
    )
    return [Figures.of(result).value(scenario.objective) for result in results]


if __name__ == "__main__":
    main()
