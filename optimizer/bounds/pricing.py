"""The machines that make each job cheapest, given a price on every trip and every option."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from optimizer.bounds.budget import EFFORT
from optimizer.bounds.multiplicative_weights import Floats
from optimizer.bounds.options import Options
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop


class Choice(NamedTuple):
    option: Ints  # [operation]
    charge: Floats  # [transport]


class _Batch(NamedTuple):
    transports: Ints
    pickups: Ints  # [transport, option], places
    drops: Ints


class Trips:
    """Dynamic programming that is exact for chains and assembly trees.

    At a fork, each further branch chooses the forking operation's machine anew, which can only
    lower the total. A transport's own row stands for an end that is not an operation.
    """

    def __init__(self, shop: Shop, options: Options, order: list[int]) -> None:
        own = shop.operations + np.arange(len(shop.source))
        self._operations, self._tasks = shop.operations, len(shop.job)
        self._into = np.where(shop.target == NONE, own, shop.target)
        self._from = np.full(len(own), self._tasks)  # a row that costs nothing
        sources, first = np.unique(shop.source, return_index=True)
        self._from[first[sources != NONE]] = sources[sources != NONE]
        places = shop.machine_place[options.machine]
        self.pickups = at_ends(places, shop.source, shop.origin)
        self.drops = at_ends(places, shop.target, shop.destination)
        choices = np.append(options.choices, 1)
        self._batches = []
        for level in _levels(shop, order):
            size = EFFORT.batch // places.shape[1] ** 2 + 1
            for batch in np.split(np.array(level), range(size, len(level), size)):
                pickups = self.pickups[batch, : choices[shop.source[batch]].max()]
                drops = self.drops[batch, : choices[shop.target[batch]].max()]
                self._batches.append(_Batch(batch, pickups, drops))
        self.effort = sum(
            EFFORT.batch_overhead + b.pickups.size * b.drops.shape[1] for b in self._batches
        )

    def cheapest(self, charge: Floats, price: Floats) -> Choice:
        """`charge` is [from place, to place], and `price` is [operation, option]."""
        width = price.shape[1]
        cost = np.zeros((self._tasks + 1, width))
        cost[: self._operations] = price
        best_pickups = []
        for transports, pickups, drops in self._batches:
            so_far = cost[self._from[transports], : pickups.shape[1]]
            through = charge[pickups[:, None, :], drops[:, :, None]] + so_far[:, None, :]
            best = through.argmin(axis=2)
            least = np.take_along_axis(through, best[:, :, None], axis=2)[:, :, 0]
            filled = np.minimum(np.arange(width), drops.shape[1] - 1)
            np.add.at(cost, self._into[transports], least[:, filled])
            best_pickups.append(best)
        option, charges = cost.argmin(axis=1), np.zeros(len(self._into))
        for (transports, pickups, drops), best in zip(
            self._batches[::-1], best_pickups[::-1], strict=True
        ):
            rows, drop = np.arange(len(transports)), option[self._into[transports]]
            option[self._from[transports]] = pickup = best[rows, drop]
            charges[transports] = charge[pickups[rows, pickup], drops[rows, drop]]
        return Choice(option[: self._operations], charges)


def at_ends(table: Ints, operations: Ints, otherwise: Ints) -> Ints:
    """[transport, option]: the row of the operation at one of its ends, if there is one."""
    rows = np.repeat(otherwise[:, None], table.shape[1], axis=1)
    rows[operations != NONE] = table[operations[operations != NONE]]
    return rows


def _levels(shop: Shop, order: list[int]) -> list[list[int]]:
    """The transports, each in a later list than those that feed its source."""
    leaving = defaultdict(list)
    for transport, source in enumerate(shop.source.tolist()):
        leaving[source].append(transport)
    target, depth = shop.target.tolist(), defaultdict[int, int](int)
    levels = defaultdict(list)
    for source in [NONE, *order]:
        for transport in leaving[source]:
            levels[depth[source]].append(transport)
            if target[transport] != NONE:
                depth[target[transport]] = max(depth[target[transport]], depth[source] + 1)
    return [levels[level] for level in sorted(levels)]
