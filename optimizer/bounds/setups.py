"""The setups that no order of operations on a machine avoids."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from shopweave_base.compiling import Ints
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop


def earliest_setups(shop: Shop) -> Ints:
    """[operation, machine], the least time spent on setups before it can start there."""
    least = np.zeros(shop.setup.shape[:2], np.int64)
    for machine, families, table in _tables(shop):
        first = shop.setup[machine, 0, families]
        least[machine, families] = np.minimum(first, (first.min() + _changes(table)))
    setups: Ints = least.T[shop.family] + shop.own_setup
    return setups


def later_setups(shop: Shop, machines: Ints) -> tuple[Ints, Ints]:
    """For [operation, option]: its least setup unless it is first, and what a new family adds."""
    if not shop.has_setups:
        return np.zeros_like(machines), np.zeros_like(machines)
    always, extra = np.zeros((2, *shop.setup.shape[:2]), np.int64)
    for machine, families, table in _tables(shop):
        always[machine, families] = table.min(axis=0)
        if len(families) > 1:
            extra[machine, families] = _changes(table) - table.min(axis=0)
    family, own = shop.family[:, None], np.take_along_axis(shop.own_setup, machines, axis=1)
    return always[machines, family] + own, extra[machines, family]


def _tables(shop: Shop) -> Iterator[tuple[int, Ints, Ints]]:
    """Each machine in use, the families that it can make, and the setups between those."""
    for machine, table in enumerate(shop.setup):
        families = np.unique(shop.family[shop.duration[:, machine] != NONE])
        if len(families):
            yield machine, families, table[np.ix_(families, families)]


def _changes(table: Ints) -> Ints:
    """The quickest change to each family from any other."""
    quickest: Ints = np.where(np.eye(len(table), dtype=bool), NEVER, table).min(axis=0)
    return quickest
