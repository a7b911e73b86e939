"""PyJobShop with CP-SAT and its defaults. It has no vehicles, so a trip is only a delay."""

from __future__ import annotations

import math
from itertools import pairwise, permutations

import numpy as np
from pyjobshop import Model

from benchmarks.peer_models import Schedule
from optimizer.genetic.rules import operation_predecessors, with_transports
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop
from sim.problem.timing import carrying_time, setup_time


def solve(shop: Shop, seconds: float, workers: int, seed: int) -> tuple[Schedule | None, float]:
    """The best schedule of the operations that it found, and the solver's time."""
    model, options = Model(), [shop.options[a:b].tolist() for a, b in pairwise(shop.first_option)]
    machines = [model.add_machine(stops) for stops in _stops(shop)]
    places = [shop.machine_place[each].tolist() for each in options]
    dues = [None if due == NEVER else due for due in shop.due.tolist()]
    jobs = [model.add_job(due_date=due) for due in dues]
    release = shop.release.tolist()
    for origin, source, target in zip(shop.origin.tolist(), shop.source, shop.target, strict=True):
        if source == NONE:
            release[target] += _delay(shop, [origin], places[target])
    tasks = [model.add_task(jobs[shop.job[n]], release[n]) for n in range(shop.operations)]
    for operation, predecessors in enumerate(operation_predecessors(shop)):
        for machine in options[operation]:
            model.add_mode(
                tasks[operation], machines[machine], int(shop.duration[operation, machine])
            )
        for before in predecessors:
            delay = _delay(shop, places[before], places[operation])
            model.add_end_before_start(tasks[before], tasks[operation], delay)
    for machine in np.flatnonzero(shop.setup.any(axis=(1, 2))).tolist():
        for a, b in permutations(np.flatnonzero(shop.duration[:, machine] != NONE).tolist(), 2):
            if setup := setup_time(shop, machine, shop.family[a], b):
                model.add_setup_time(machines[machine], tasks[a], tasks[b], setup)
    late = int(shop.minimise_tardiness)
    model.set_objective(weight_makespan=1 - late, weight_total_tardiness=late)
    found = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if math.isinf(found.objective):
        return None, found.runtime
    rows = found.best.tasks
    start, end = [row.start for row in rows], [row.end for row in rows]
    return Schedule(start, end, [row.resources[0] for row in rows], []), found.runtime


def served(shop: Shop, schedule: Schedule) -> Chromosome:
    """The operations in the order of their starts, each part fetched by the nearest vehicle."""
    order = np.argsort(schedule.start, kind="stable")
    finish_rank = np.sort(schedule.start).searchsorted(schedule.end)
    vehicles = np.full(len(shop.source), NEAREST, np.int64)
    machines = np.array(schedule.machines, np.int64)
    return Chromosome(with_transports(shop, order, finish_rank), machines, vehicles)


def _delay(shop: Shop, pickups: list[int], drops: list[int]) -> int:
    """The longest of the trips, padded by a mean drive for the vehicle's approach."""
    longest = max(carrying_time(shop, a, b) for a in pickups for b in drops)
    return longest and longest + round(shop.travel.mean())


def _stops(shop: Shop) -> list[list[tuple[int, int]]]:
    stops: list[list[tuple[int, int]]] = [[]]
    for (_, closes), (opens, _) in pairwise(shop.hours.windows.tolist()):
        if opens < closes:  # The next machine's windows begin.
            stops.append([])
        else:
            stops[-1].append((closes, opens))
    return stops
