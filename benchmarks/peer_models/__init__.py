"""The solvers that a user would otherwise pick, on Shopweave's arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from optimizer.bounds.relaxation import relax
from sim.problem.chromosome import Chromosome
from sim.problem.shop import Shop


class Schedule(NamedTuple):
    """A peer's answer, in ticks."""

    start: list[int]  # [task]
    end: list[int]
    machines: list[int]
    vehicles: list[int]

    def chromosome(self, shop: Shop) -> Chromosome:
        """The same decisions, for the simulator to carry out and the checker to judge."""
        rank = {operation: 2 * index for index, operation in enumerate(relax(shop).order)}
        ranks = [rank[operation] for operation in range(shop.operations)]
        ranks += [rank[target] - 1 for target in shop.target.tolist()]
        order = np.lexsort((ranks, self.end, self.start))
        return Chromosome(*(np.array(c, np.int64) for c in (order, self.machines, self.vehicles)))
