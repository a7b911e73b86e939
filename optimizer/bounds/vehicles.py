"""The bounds from what the vehicles that may carry some jobs must drive, and must charge for it.

They price the empty drives as `fleet` does, but with those vehicles' own times and batteries.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from optimizer.bounds.budget import Budget
from optimizer.bounds.carrying import Choice, Trips
from optimizer.bounds.fleet import ways_back
from optimizer.bounds.options import Options
from optimizer.bounds.relaxation import carrying_times
from optimizer.bounds.weighing import Floats, round_up
from shopweave_base.compiling import Ints, Records
from sim.problem.roadmap import NEVER, Roadmap
from sim.problem.shop import Flags, Shop

GROUPS = 16  # of vehicles, the smallest first


def vehicle_load(
    shop: Shop, roadmap: Roadmap, options: Options, order: list[int], budget: Budget
) -> int:
    """0 for a fleet of like vehicles without batteries."""
    if not (len(shop.source) and (shop.is_mixed or roadmap.has_batteries)):
        return 0
    trips, bound = Trips(shop, options, order), 0.0
    cheapest = partial(trips.cheapest, price=np.zeros(options.machine.shape))
    allowed = np.ones((len(shop.source), len(roadmap.specs)), np.bool_)
    if shop.is_mixed:
        allowed = shop.may_carry[shop.job[shop.operations :]]
    groups = np.unique(np.vstack([allowed, allowed.any(axis=0)]), axis=0)
    for group in sorted(groups[groups.any(axis=1)], key=np.count_nonzero)[:GROUPS]:
        if not budget.expired:
            own = (allowed <= group).all(axis=1)
            bound = max(bound, *_Group(shop, roadmap, roadmap.specs[group], own, cheapest).ends())
    return round_up(bound)


class _Group:
    """Some vehicles, and the `transports` that no other may make."""

    def __init__(
        self,
        shop: Shop,
        roadmap: Roadmap,
        specs: Records,
        transports: Flags,
        cheapest: Callable[[Floats], Choice],
    ) -> None:
        self._specs, self._transports, self._cheapest = specs, transports, cheapest
        self._chargers = roadmap.chargers.shape[1]
        kinds, first, counts = np.unique(specs["type"], return_index=True, return_counts=True)
        travel = roadmap.distance[:, :, roadmap.place_node].transpose(0, 2, 1)
        shops = [
            shop._replace(travel=travel[kind], handling=handling)
            for kind, handling in zip(kinds, specs["handling"][first], strict=True)
        ]
        self._shop = shop._replace(
            travel=travel[kinds].min(axis=0), handling=int(specs["handling"].min())
        )
        self._pace = float(counts @ [_pace(each, self._shop) for each in shops])

    def ends(self) -> Iterator[float]:
        """Makespans that they cannot beat."""
        specs, travel = self._specs, self._shop.travel.astype(np.float64)
        for way_back in ways_back(self._shop):
            yield self._least(carrying_times(self._shop), 1, way_back) / self._pace
            if self._chargers and specs["capacity"].all():
                energy = self._least(travel * specs["loaded"].min(), specs["drive"].min(), way_back)
                energy -= (specs["start"] - specs["reserve"]).sum()
                charging = max(0, energy) / specs["charge"].max()
                yield charging / self._chargers
                # Handling is left out, as a vehicle may charge meanwhile.
                yield (self._least(travel, 1, way_back) + charging) / len(specs)

    def _least(self, loaded: Floats | Ints, empty: int, way_back: Ints) -> float:
        """The total at a price for each `loaded` trip, and for each tick of `empty` driving."""
        back = float(empty) * way_back
        prices = self._cheapest(loaded + back - back[:, None]).charge
        return float(prices[self._transports].sum() - len(self._specs) * back.max())


def _pace(own: Shop, quickest: Shop) -> float:
    """The most of the quickest vehicle's work that one can do in a tick."""
    pairs = ((own.travel, quickest.travel), (carrying_times(own), carrying_times(quickest)))
    shares = [(best / times.clip(1))[(best > 0) & (times < NEVER)] for times, best in pairs]
    return float(max(each.max(initial=0) for each in shares)) or 1.0
