"""Generated shops of two working days, with due dates, breakdowns, noise and blockages."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from random import Random
from typing import Any

from benchmarks.shops import shift
from layouts.layout import Layout
from scenarios.reading.document import from_document
from scenarios.scenario import Scenario

FAMILIES = 5
HOUR = 3600
CALENDAR = {"shifts": ["06:00-14:00", "14:00-22:00"], "breaks": ["10:00-10:30", "18:00-18:30"]}
SHIFT_ENDS = [hours * HOUR for hours in (8, 16, 32, 40, 56, 64)]
# 100 stands for a full battery, which lasts for five hours of driving or two days at rest.
BATTERY = {"capacity": 100, "reserve": 20, "drive": 0.004, "loaded": 0.005, "idle": 0.0005}

Routing = list[tuple[list[str], int]]  # each step's machines, and its usual time


def two_days(seed: int) -> Scenario:
    """Orders in two shifts a day, until the busiest cell has 24 hours of work.

    Every other shop has batteries, every third changeovers between families, and the first
    family assembles two branches.
    """
    rng = Random(seed)
    names = [f"W{number + 1}" for number in range(rng.randint(12, 15))]
    cells, rest = list[list[str]](), names
    while rest:
        size = rng.choice([1, 1, 2, 3])
        cells, rest = [*cells, rest[:size]], rest[size:]
    routings = [_routing(rng, cells) for _ in range(FAMILIES)]
    jobs, load = dict[str, Any](), Counter[str]()
    while max(load.values(), default=0) < 24 * HOUR:
        jobs[f"WO{len(jobs) + 1}"] = _order(rng, routings, load)
    fleet: dict[str, Any] = {"vehicles": rng.randint(1, 3), "handling_time": 45}
    floor = shift(seed, machines=len(names)).layout
    assert isinstance(floor, Layout)
    if seed % 2:
        fleet["battery"] = BATTERY | {"charge": 0.02}
        floor = replace(floor, chargers=("at P4", "at P5"))
    document = {
        "name": f"two days {seed}",
        "time_unit": "s",
        "start": "2027-03-01 06:00",
        "calendar": CALENDAR,
        "pausable": True,
        "objective": "tardiness",
        "fleet": fleet,
        "machines": {name: {"changeover": 600 * (seed % 3 == 0)} for name in names},
        "jobs": jobs,
        "disturbances": {
            "blockages": {"rate": 0.02, "pattern": "recurring", "duration": [120, 480]},
            "breakdowns": {"mtbf": rng.choice([20, 40]) * HOUR, "duration": [1200, 5400]},
            "noise": rng.choice([0.1, 0.2]),
        },
    }
    return from_document(document, layout=floor)


def _routing(rng: Random, cells: list[list[str]]) -> Routing:
    visited = sorted(rng.sample(range(len(cells)), rng.randint(4, min(6, len(cells)))))
    return [(cells[i], rng.randrange(900, 2700, 60) * len(cells[i])) for i in visited]


def _order(rng: Random, routings: list[Routing], load: Counter[str]) -> dict[str, Any]:
    """One order, whose work is added to `load`. It is due some shifts after that would be done."""
    family, size = rng.randrange(FAMILIES), rng.uniform(0.6, 1.4)
    operations: list[dict[str, Any]] = []
    for cell, usual in routings[family]:
        time, setup = 60 * round(usual * size / 60), rng.choice([0, 300, 600])
        operations.append({"machines": dict.fromkeys(cell, time), "setup": setup})
        load[cell[0]] += (time + setup) // len(cell)
    if family == 0:
        operations[2]["after"], operations[3]["after"] = [], ["O2", "O3"]
    shifts = max(load.values()) // (8 * HOUR)
    return {
        "family": f"F{family + 1}",
        "release": rng.choice([0, 0, 0, 8 * HOUR * (shifts > 0)]),
        "due": SHIFT_ENDS[shifts + rng.choice([0, 1, 1, 2])],
        "weight": rng.randint(1, 3),
        "operations": operations,
    }
