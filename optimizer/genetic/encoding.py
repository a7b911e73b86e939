"""The chains that a method evolves, and how they are drawn, crossed and mutated."""

from __future__ import annotations

from random import Random

import numpy as np

from optimizer.genetic.rules import EarliestFinish, operation_predecessors, with_transports
from optimizer.methods import Method
from shopweave_base.compiling import Ints
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop
from sim.running.processes.state import split


class Encoding:
    """The operators on one shop's *genotypes*: chromosomes that may lack some chains.

    Without the time-window chain, `order` holds operations only. Without the resource chains,
    `machines` and `vehicles` mean nothing. Every operator keeps precedence, so nothing is repaired.
    """

    def __init__(self, shop: Shop, method: Method) -> None:
        self._shop = shop
        self._method = method
        self._options = split(shop.first_option, shop.options.tolist())
        self._rule = None if method.resource_chains else EarliestFinish(shop)
        if method.time_window_chain:
            self._predecessors = split(shop.first_predecessor, shop.predecessors.tolist())
            self._vehicle_gene = shop.operations + np.arange(len(shop.source))
        else:
            self._predecessors = operation_predecessors(shop)
            self._vehicle_gene = np.where(shop.target == NONE, shop.source, shop.target)
        self._successors: list[list[int]] = [[] for _ in self._predecessors]
        for task, predecessors in enumerate(self._predecessors):
            for predecessor in predecessors:
                self._successors[predecessor].append(task)

    def express(self, genotype: Chromosome) -> Chromosome:
        """The whole chromosome, with fixed rules in place of the missing chains."""
        order, machines, vehicles = genotype
        if self._rule:
            machines, vehicles = self._rule.machines(order), np.full_like(vehicles, NEAREST)
        if not self._method.time_window_chain:
            order = with_transports(self._shop, order)
        return Chromosome(order, machines, vehicles)

    def draw(self, rng: Random) -> Chromosome:
        """A random topological order, with even loads on machines and vehicles."""
        shop = self._shop
        order = self._random_order(rng)
        fleet, transports = range(len(shop.start_place)), len(shop.source)
        if not self._method.resource_chains:
            machines, vehicles = [NONE] * shop.operations, [NEAREST] * transports
        elif self._method.balanced_start:
            machines = self._balanced_machines(rng)
            vehicles = [fleet[turn % len(fleet)] for turn in range(transports)]
            rng.shuffle(vehicles)
        else:
            machines = [rng.choice(options) for options in self._options]
            vehicles = [rng.choice(fleet) for _ in range(transports)]
        return Chromosome(*(np.array(chain, np.int64) for chain in (order, machines, vehicles)))

    def cross(self, first: Chromosome, second: Chromosome, start: int, end: int) -> Chromosome:
        """Two-point crossover: tasks between the cuts take the second's order and resources."""
        # One more, never taken, for the NONE of a transport that has no operation to go with.
        taken = np.zeros(len(first.order) + 1, np.bool_)
        taken[first.order[start:end]] = True
        order = first.order.copy()
        order[start:end] = second.order[taken[second.order]]
        return Chromosome(
            order,
            np.where(taken[: self._shop.operations], second.machines, first.machines),
            np.where(taken[self._vehicle_gene], second.vehicles, first.vehicles),
        )

    def mutate(self, genotype: Chromosome, rng: Random) -> Chromosome:
        """Swap two tasks, move an operation to another machine, reverse a stretch of vehicles."""
        order, machines, vehicles = mutant = genotype.copy()
        self._swap(order, rng)
        if self._method.resource_chains:
            flexible = [index for index, options in enumerate(self._options) if len(options) > 1]
            if flexible:
                operation = rng.choice(flexible)
                others = [each for each in self._options[operation] if each != machines[operation]]
                machines[operation] = rng.choice(others)
            if len(vehicles):
                start, end = cuts(len(vehicles), rng)
                vehicles[start:end] = vehicles[start:end][::-1]
        return mutant

    def _random_order(self, rng: Random) -> list[int]:
        waiting = [len(predecessors) for predecessors in self._predecessors]
        ready = [task for task, count in enumerate(waiting) if count == 0]
        order = []
        while ready:
            order.append(ready.pop(rng.randrange(len(ready))))
            for successor in self._successors[order[-1]]:
                waiting[successor] -= 1
                if waiting[successor] == 0:
                    ready.append(successor)
        return order

    def _balanced_machines(self, rng: Random) -> list[int]:
        """In random order, give each operation the machine that it leaves least loaded."""
        operations = self._shop.operations
        machines, load = [NONE] * operations, [0] * len(self._shop.machine_place)
        for operation in rng.sample(range(operations), operations):
            duration = self._shop.duration[operation].tolist()
            total, _, machine = min(
                (load[each] + duration[each], rng.random(), each)
                for each in self._options[operation]
            )
            machines[operation], load[machine] = machine, total
        return machines

    def _swap(self, order: Ints, rng: Random) -> None:
        """Exchange two tasks of which neither passes one that it must follow or precede."""
        tasks, position = order.tolist(), order.argsort().tolist()
        for early in rng.sample(range(len(tasks)), len(tasks)):
            successors = self._successors[tasks[early]]
            limit = min((position[task] for task in successors), default=len(tasks))
            partners = [
                late
                for late in range(early + 1, limit)
                if all(position[task] < early for task in self._predecessors[tasks[late]])
            ]
            if partners:
                late = rng.choice(partners)
                order[early], order[late] = tasks[late], tasks[early]
                return


def cuts(length: int, rng: Random) -> tuple[int, int]:
    """Two different points at which to cut a chain."""
    start, end = sorted(rng.sample(range(max(length, 1) + 1), 2))
    return start, end
