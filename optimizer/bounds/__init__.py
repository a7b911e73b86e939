"""A makespan that no schedule of a shop can beat."""

from __future__ import annotations

from optimizer.bounds.fleet import fleet_load
from optimizer.bounds.load import machine_load
from optimizer.bounds.refuting import least_unrefuted
from optimizer.bounds.relaxation import relax
from optimizer.bounds.windows import Windows
from sim.shop import Shop

STEPS = 1_000_000  # Counted, not timed, so that a shop has the same bound on every computer.


def lower_bound(shop: Shop, steps: int = STEPS) -> int:
    """The best of the bounds from job paths, machine load and fleet load, in ticks.

    Up to `steps` steps then go into proving that this makespan is too short even for unlimited
    vehicles. Traffic, setups and downtime only ever delay, and are left out.
    """
    windows = Windows.of_paths(relax(shop))
    bound = max(machine_load(windows), fleet_load(shop, windows))
    return least_unrefuted(windows, bound, steps)
