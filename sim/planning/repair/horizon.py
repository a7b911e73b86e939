"""A rolling horizon: which of the open tasks must have their routes by now."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER


class Horizon(NamedTuple):
    """The first `tasks` of the chromosome are enough until the tick `until`."""

    chromosome: Chromosome
    tasks: int
    until: int

    @classmethod
    def whole(cls, chromosome: Chromosome) -> Horizon:
        return cls(chromosome, len(chromosome.order), NEVER)

    @classmethod
    def reaching(
        cls, time: int, chromosome: Chromosome, start: Ints, setup_start: Ints, lead: int
    ) -> Horizon:
        """With all that must be under way before a time, a trip `lead` ticks before it loads."""
        order = chromosome.order[start[chromosome.order].argsort(kind="stable")]
        needed = np.concatenate([setup_start, start[len(setup_start) :] - lead])[order]
        tasks = int(np.flatnonzero(needed < time).max(initial=-1)) + 1
        return cls(chromosome._replace(order=order), tasks, int(needed[tasks:].min(initial=NEVER)))

    @property
    def near(self) -> Chromosome:
        return self.chromosome._replace(order=self.chromosome.order[: self.tasks])
