"""Taking operations off their machines, and finding them others."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
from sim.planning.decoding import FAILED, Cost
from sim.planning.planner import Planner
from sim.planning.repair.ordering import feasible
from sim.planning.situation import Situation
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop, as_planned, options_of, parts_lying_at, transports_into

RELIEVED = 6  # of a stopped machine's next operations may move in one decision
MOST_TASKS_PLANNED = 20_000_000  # by one reassignment, in all its trials


class Revision(NamedTuple):
    """The work as it would stand if the `released` operations were free to go anywhere."""

    planner: Planner
    situation: Situation
    chromosome: Chromosome
    released: tuple[int, ...] = ()

    def release(self, operations: Sequence[int]) -> Revision:
        """Parts that were delivered to them are open transports again, and setups are given up."""
        shop, (order, machines, vehicles) = self.planner.shop, self.chromosome
        finish, pinned = self.situation.finish.copy(), self.situation.pinned.copy()
        states, vehicles, lying = self.situation.machines.copy(), vehicles.copy(), {}
        for operation in operations:
            pinned[operation], machine = False, machines[operation]
            if states["prepared"][machine] == operation:
                states["prepared"][machine] = NONE
                states["family"][machine] = shop.family[operation]
            for task in transports_into(shop, operation):
                if finish[task] != NONE:
                    lying[task] = shop.machine_place[machine], finish[task]
                    finish[task], vehicles[task - shop.operations] = NONE, NEAREST
        return Revision(
            self.planner.for_shop(parts_lying_at(shop, lying)),
            self.situation._replace(finish=finish, pinned=pinned, machines=states),
            Chromosome(order, machines, vehicles),
            (*self.released, *operations),
        )


def relieved(work: Revision, stopped: list[int]) -> list[Revision]:
    """A revision in which others take over from `stopped` machines and failed vehicles, if any."""
    planner, situation, chromosome, _ = work
    order = chromosome.order[chromosome.order < planner.shop.operations]
    waiting = [
        operation
        for machine in stopped
        for operation in order[chromosome.machines[order] == machine][:RELIEVED].tolist()
        if len(options_of(planner.shop, operation)) > 1
    ]
    if not (waiting or (situation.vehicles["resumes"] > situation.now).any()):
        return []
    trial = _served(work.release(waiting), chromosome.machines, waiting)
    moved = [
        each for each in waiting if trial.chromosome.machines[each] != chromosome.machines[each]
    ]
    return [_served(work.release(moved), trial.chromosome.machines, [])]


def _served(work: Revision, machines: Ints, movable: list[int]) -> Revision:
    planner, situation, chromosome, _ = work
    wanted = without_vehicles(situation, chromosome._replace(machines=machines), situation.now + 1)
    if ordered := feasible(planner.shop, situation, wanted):
        return work._replace(chromosome=reassign(planner, situation, ordered, movable))
    return _served(work, chromosome.machines, [])


def least_loaded(shop: Shop, situation: Situation, machines: Ints, operations: list[int]) -> Ints:
    """Give each of `operations` the machine that it leaves with the least work."""
    machines, staying = machines.copy(), situation.finish[: shop.operations] == NONE
    staying[operations] = False
    load = situation.machines["free"].copy()
    np.add.at(load, machines[staying], shop.duration[staying, machines[staying]])
    for operation in operations:
        options = options_of(shop, operation)
        machine = options[(load[options] + shop.duration[operation, options]).argmin()]
        machines[operation] = machine
        load[machine] += shop.duration[operation, machine]
    return machines


def reassign(
    planner: Planner, situation: Situation, chromosome: Chromosome, operations: Sequence[int]
) -> Chromosome:
    """Move each operation in turn to the machine that gives the best plan without traffic."""
    shop = planner.shop

    def judged(trial: Chromosome) -> tuple[Cost, Chromosome]:
        cost = planner.cost(trial, situation, with_routes=False)
        if cost == FAILED and (ordered := feasible(shop, situation, trial)):
            return planner.cost(ordered, situation, with_routes=False), ordered
        return cost, trial

    cost, best = judged(chromosome)
    for operation in operations[: MOST_TASKS_PLANNED // (4 * len(shop.job))]:
        for machine in options_of(shop, operation).tolist():
            if machine != best.machines[operation]:
                machines = best.machines.copy()
                machines[operation] = machine
                if (trial := judged(best._replace(machines=machines)))[0] < cost:
                    cost, best = trial
    return with_vehicles(planner, situation, best)


def with_vehicles(planner: Planner, situation: Situation, chromosome: Chromosome) -> Chromosome:
    """Name a vehicle in place of every NEAREST."""
    working = np.flatnonzero(situation.vehicles["resumes"] < NEVER)
    planner.timetable.carrier[:] = working[0] if len(working) else 0
    planner.cost(chromosome, situation, with_routes=False)
    is_open = as_planned(planner.shop, chromosome) < 0
    vehicles = np.where(is_open, planner.timetable.carrier, chromosome.vehicles)
    return chromosome._replace(vehicles=vehicles)


def without_vehicles(situation: Situation, chromosome: Chromosome, until: int) -> Chromosome:
    """Leave to the nearest the trips of all vehicles that take no work before the tick `until`."""
    fleet = situation.vehicles
    out = np.isin(chromosome.vehicles, np.flatnonzero(fleet["resumes"] >= until))
    vehicles = np.where(out, NEAREST, chromosome.vehicles)
    loaded = np.flatnonzero(fleet["cargo"] != NONE)
    vehicles[fleet["cargo"][loaded]] = loaded
    return chromosome._replace(vehicles=vehicles)
