"""The public benchmark sets, their best known values, and the options that choose among them."""

from __future__ import annotations

import csv
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple


class Series(NamedTuple):
    """A set's files that are measured by default, and the seconds and seeds that they get."""

    pattern: str
    seconds: float
    seeds: int


SETS = {
    "lyu2019": Series("*", 10, 3),
    "bilge_ulusoy1995": Series("*", 1, 3),
    "homayouni2021_barnes": Series("*", 20, 1),
    "deroussi2010": Series("*", 10, 3),
    "homayouni2021": Series("Mk*", 60, 1),
    "brandimarte1993": Series("*", 10, 3),
    "birgin2014": Series("*", 10, 3),
}


class Instance(NamedTuple):
    set: str
    name: str
    path: Path
    published: Mapping[str, str]  # its row of best_known.csv

    @property
    def best_known(self) -> float:
        return float(self.published["best_known"])

    @property
    def floor(self) -> float:
        """The published lower bound, which is the optimum where that is proven."""
        return float(self.published["lower_bound"])

    def gap(self, makespan: float) -> float:
        """Per cent above the best known value."""
        return 100 * (makespan - self.best_known) / self.best_known


def read_set(data: Path, name: str, patterns: Sequence[str] = ("*",)) -> list[Instance]:
    folder = data / "benchmarks" / name
    table = folder / "best_known.csv"
    if not table.is_file():
        raise SystemExit(f"{table} is missing. docs/benchmarks.md says where to get the data.")
    files = {path.stem: path for path in folder.iterdir()}
    return [
        Instance(name, row["instance"], files[row["instance"]], row)
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines())
        if any(fnmatchcase(row["instance"], pattern) for pattern in patterns)
    ]


def instance_options(description: str | None, sets: Sequence[str]) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder that holds benchmarks/SET/")
    parser.add_argument("--sets", nargs="+", choices=sets, default=sets)
    parser.add_argument("--instances", nargs="+", help="names, or patterns such as 'EX11*'")
    parser.add_argument(
        "--seeds", nargs="+", type=int, help="default: 101 to 103, or 101 from 20 s on"
    )
    parser.add_argument("--time", type=float, help="seconds a run; default: each set's own")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--log", type=Path, default=Path("results/benchmarks/runs.json"))
    parser.add_argument("--table-only", action="store_true", help="print what the log holds")
    return parser


class Task(NamedTuple):
    """One run to make."""

    instance: Instance
    seed: int
    seconds: float
    workers: int

    def key(self, solver: str) -> str:
        settings = f"seed {self.seed}, {self.seconds:g} s, {self.workers} workers"
        return f"{solver} on {self.instance.set}/{self.instance.name}, {settings}"


def chosen_tasks(options: Namespace) -> list[Task]:
    """Every instance's first seed comes before any second, so a partial table covers them all."""
    tasks = [
        Task(instance, seed, options.time or SETS[name].seconds, options.workers)
        for name in options.sets
        for instance in read_set(options.data, name, options.instances or [SETS[name].pattern])
        for seed in options.seeds or range(101, 101 + SETS[name].seeds)
    ]
    if not tasks:
        raise SystemExit("No instance of these sets has such a name.")
    return sorted(tasks, key=lambda task: task.seed)
