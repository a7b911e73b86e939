"""The bound from the driving that the fleet cannot avoid, loaded and empty.

An empty drive takes at least as long as the distance to the load station that it makes good.
So a transport is charged its own time plus the distance from load that it adds. Along a job
these additions sum to the way back to load, which each vehicle is spared only once, at the end.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from optimizer.bounds.load import late_subsets, shared_load
from optimizer.bounds.relaxation import HEAD, TAIL, carrying_times, quickest_times
from optimizer.bounds.windows import Windows
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop


class _End(NamedTuple):
    """The places where a transport may begin or end, with its head or tail at each."""

    places: Ints
    margin: Ints


def fleet_load(shop: Shop, windows: Windows) -> int:
    if not len(shop.source):
        return 0
    pickups, drops = _ends(shop, windows, HEAD), _ends(shop, windows, TAIL)
    job, release = shop.job[shop.operations :], shop.release[shop.operations :]
    to_load = quickest_times(shop.travel.T, shop.load_place)
    bound = 0
    # The way back is too generous a gift to a large fleet, so also try without empty drives.
    for way_back in (to_load, np.zeros_like(to_load)):
        charge = carrying_times(shop) + way_back - way_back[:, None]
        work = _least_charges(shop, windows.shop.order, pickups, drops, charge)
        heads = np.array([(end.margin + way_back[end.places]).min() for end in pickups])
        tails = np.array([(end.margin - way_back[end.places]).min() for end in drops])
        for late in late_subsets(release):
            total = int(work[np.unique(job[late])].sum())
            if total > 0:  # Otherwise no vehicle may be needed at all.
                vehicles = len(shop.start_place)
                bound = max(bound, shared_load(total, heads[late], tails[late], vehicles))
    return bound


def _ends(shop: Shop, windows: Windows, side: int) -> list[_End]:
    """Each transport's pickup or, for tails, its drop."""
    station = np.array([shop.load_place if side == HEAD else shop.unload_place])
    first_vehicle = quickest_times(shop.travel.T, shop.load_place)[shop.start_place].min()
    ends = []
    for transport, operation in enumerate((shop.source if side == HEAD else shop.target).tolist()):
        if operation == NONE:
            head = max(shop.release[shop.operations + transport], first_vehicle)
            ends.append(_End(station, np.array([head if side == HEAD else 0])))
        else:
            margins, duration = windows.margin[side][operation], windows.shop.duration[operation]
            through = [margins[machine] + time for machine, time in duration.items()]
            ends.append(_End(shop.machine_place[list(duration)], np.array(through)))
    return ends


def _least_charges(
    shop: Shop, order: list[int], pickups: list[_End], drops: list[_End], charge: Ints
) -> Ints:
    """Each job's least total charge over its choices of machines.

    This is exact for chains and assembly trees. At a fork, each further branch chooses the
    forking operation's machine anew, which can only lower the total.
    """
    rank = {operation: index for index, operation in enumerate([NONE, *order])}
    source, target = shop.source.tolist(), shop.target.tolist()
    so_far: defaultdict[int, Ints] = defaultdict(lambda: np.zeros(1, np.int64))
    for transport in sorted(range(len(source)), key=lambda index: rank[source[index]]):
        options = charge[pickups[transport].places[:, None], drops[transport].places]
        if source[transport] in so_far:
            options = options + so_far.pop(source[transport])[:, None]
        # A delivery to unload is filed under the transport's own task, which nothing follows.
        task = shop.operations + transport if target[transport] == NONE else target[transport]
        so_far[task] = so_far[task] + options.min(axis=0)
    totals = np.zeros(len(shop.due), np.int64)
    for task, charges in so_far.items():
        totals[shop.job[task]] += charges.min()
    return totals
