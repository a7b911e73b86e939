"""A makespan that no schedule of a shop can beat."""

from __future__ import annotations

import math

import numpy as np

from optimizer.bounds.fleet import fleet_load
from optimizer.bounds.load import machine_load
from optimizer.bounds.refuting import least_unrefuted
from optimizer.bounds.relaxation import relax
from optimizer.bounds.windows import Windows
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop

STEPS = 1_000_000  # Counted, not timed, so that a shop has the same bound on every computer.
LARGE = 400  # operations, beyond which branching hardly ever proves anything


def lower_bound(shop: Shop, steps: int = STEPS) -> int:
    """The best of the bounds from job paths, machine load and fleet load, in ticks.

    Up to `steps` steps then go into proving that this makespan is too short even for unlimited
    vehicles. Traffic, setups and downtime only ever delay, and are left out.
    """
    unit, shop = _coarsened(shop)
    windows = Windows.of_paths(relax(shop))
    bound = max(machine_load(windows), fleet_load(shop, windows))
    steps = steps if shop.operations <= LARGE else steps // 10
    return unit * least_unrefuted(windows, bound, steps)


def _coarsened(shop: Shop) -> tuple[int, Shop]:
    """The shop in the longest unit that divides all its times, to which bounds then round up."""
    drives = shop.travel[shop.travel < NEVER]
    times = np.concatenate([shop.duration[shop.duration != NONE], drives, shop.release])
    unit = math.gcd(int(np.gcd.reduce(times)), shop.handling) or 1
    return unit, shop._replace(
        duration=np.where(shop.duration == NONE, NONE, shop.duration // unit),
        travel=shop.travel // unit,
        release=shop.release // unit,
        handling=shop.handling // unit,
    )
