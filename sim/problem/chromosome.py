"""The decisions that a search makes, and the score that it gets back."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
from sim.result.model import Genes

NEAREST = -1
# Objectives from which on a plan for the least energy misses a due date, and any plan lets a
# battery run flat. The tardiness or the energy that is lacking is added.
LATE = 1 << 54
FLAT = 1 << 56


class Chromosome(NamedTuple):
    """The paper's three chains.

    `order` is a topological order of all tasks. Its operations, with `machines`, are the operation
    chain. Its transports are the time-window chain: each claims its windows when its turn comes.
    `vehicles` is the routing chain; NEAREST leaves a transport to the vehicle that can load first.
    """

    order: Ints
    machines: Ints
    vehicles: Ints

    @classmethod
    def from_genes(cls, genes: Genes) -> Chromosome:
        return cls(*(np.array(c, np.int64) for c in (genes.order, genes.machines, genes.vehicles)))

    def genes(self) -> Genes:
        return Genes(*(tuple(chain.tolist()) for chain in self))

    def copy(self) -> Chromosome:
        return Chromosome(*(chain.copy() for chain in self))

    def key(self) -> bytes:
        """Equal for equal chromosomes of one shop."""
        return b"".join(chain.tobytes() for chain in self)


class Score(NamedTuple):
    """A schedule's worth in ticks; the smaller tuple is the better schedule."""

    objective: int
    makespan: int
