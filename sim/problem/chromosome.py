"""The decisions that a search makes."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Ints

NEAREST = -1


class Chromosome(NamedTuple):
    """The paper's three chains.

    `order` is a topological order of all tasks. Its operations, with `machines`, are the operation
    chain. Its transports are the time-window chain: each claims its windows when its turn comes.
    `vehicles` is the routing chain; NEAREST leaves a transport to the vehicle that can load first.
    """

    order: Ints
    machines: Ints
    vehicles: Ints

    def copy(self) -> Chromosome:
        return Chromosome(*(chain.copy() for chain in self))

    def key(self) -> bytes:
        """Equal for equal chromosomes of one shop."""
        return b"".join(chain.tobytes() for chain in self)
