"""Chromosomes that follow a saved plan, matched by names, as far as it still fits the shop."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sim.planning.repair.ordering import Ranks, feasible, topological
from sim.planning.repair.reassignment import least_loaded, reassign, without_vehicles
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import TaskName, task_names
from sim.result.model import Result
from sim.running.simulator import Simulator

STARTS = 2
INSERTIONS = (0, 0.25, 0.5, 0.75, 1)  # how far into the old plan new jobs begin


class Entry(NamedTuple):
    """When a task ran, and on which machine or vehicle."""

    time: float
    resource: str


Schedule = dict[TaskName, Entry]


class Draft(NamedTuple):
    """`ranks` are ticks, and NaN for a task that the schedule lacks."""

    chromosome: Chromosome
    ranks: Ranks
    unplaced: list[int]  # operations that have lost their machine, or never had one


def warm_starts(
    saved: Result, simulator: Simulator, stopped: Sequence[int] = ()
) -> list[Chromosome]:
    """The best few; none if all contradict the setups that have begun.

    Work leaves the `stopped` machines where that pays.
    """
    planner, starts = simulator.planner, {}
    for schedule in schedules(saved):
        chromosome, ranks, unplaced = draft(schedule, simulator)
        is_new = np.isnan(ranks[: planner.shop.operations][unplaced]).any()
        unplaced += np.flatnonzero(np.isin(chromosome.machines, stopped)).tolist()
        for share in INSERTIONS if is_new else INSERTIONS[:1]:
            filled = with_gaps_filled(simulator, chromosome, ranks, share)
            if ordered := feasible(planner.shop, planner.opening, chromosome, filled):
                movable = ordered.order[np.isin(ordered.order, unplaced)].tolist()
                start = reassign(planner, planner.opening, ordered, movable)
                starts[start.key()] = start
    return sorted(starts.values(), key=planner.score)[:STARTS]


def schedules(saved: Result) -> Iterator[Schedule]:
    """The plan in the genes, which has the exact order of its claims, and what really happened."""
    rows: Schedule = {(r.job, r.operation): Entry(r.start, r.machine) for r in saved.operations}
    rows |= {(t.job, t.after, t.before): Entry(t.pickup, t.vehicle) for t in saved.transports}
    names, genes, scenario = task_names(saved.scenario), saved.genes, saved.scenario
    if genes and rows and sorted(genes.order) == list(range(len(names))):
        machines = dict(enumerate(machine.name for machine in scenario.machines))
        resources = [machines.get(gene, "") for gene in genes.machines]
        resources += [dict(enumerate(scenario.vehicles)).get(gene, "") for gene in genes.vehicles]
        times = np.quantile([row.time for row in rows.values()], np.linspace(0, 1, len(names)))
        times += np.linspace(0, scenario.clock.time(1) / 2, len(names))
        if len(resources) == len(names):
            pairs = zip(genes.order, times.tolist(), strict=True)
            yield {names[task]: Entry(time, resources[task]) for task, time in pairs}
    yield rows


def draft(schedule: Schedule, simulator: Simulator) -> Draft:
    scenario, shop, situation = simulator.scenario, simulator.shop, simulator.planner.opening
    entries = [schedule.get(name, Entry(np.nan, "")) for name in task_names(scenario)]
    machine_of = {machine.name: index for index, machine in enumerate(scenario.machines)}
    vehicle_of = {name: index for index, name in enumerate(scenario.vehicles)}
    machines = np.array(
        [machine_of.get(entry.resource, NONE) for entry in entries[: shop.operations]], np.int64
    )
    vehicles = np.array(
        [vehicle_of.get(entry.resource, NEAREST) for entry in entries[shop.operations :]], np.int64
    )
    unable = (machines == NONE) | (shop.duration[np.arange(shop.operations), machines] == NONE)
    unplaced = np.flatnonzero(unable).tolist()
    machines = least_loaded(shop, situation, machines, unplaced)
    chromosome = Chromosome(np.arange(len(entries)), machines, vehicles)
    ranks = np.array([entry.time for entry in entries]) / float(scenario.clock.step)
    return Draft(without_vehicles(situation, chromosome, NEVER), ranks, unplaced)


def with_gaps_filled(
    simulator: Simulator, chromosome: Chromosome, ranks: Ranks, share: float
) -> Ranks:
    """A task without a rank follows its predecessors; a new job begins a `share` into the plan."""
    shop, now, ranks = simulator.shop, simulator.planner.opening.now, ranks.copy()
    begin = now + share * (np.nanmax(ranks, initial=now) - now)
    lengths = np.zeros(len(ranks))
    lengths[: shop.operations] = shop.duration[np.arange(shop.operations), chromosome.machines]
    missing = np.isnan(ranks)
    for task in topological(shop, missing, np.zeros(len(ranks)), []).tolist():
        before = shop.predecessors[shop.first_predecessor[task] : shop.first_predecessor[task + 1]]
        after = shop.successors[shop.first_successor[task] : shop.first_successor[task + 1]]
        ends = ranks[before] + lengths[before] + shop.wait[before]
        earliest = ends.max() if len(ends) else max(begin, shop.release[task])
        ranks[task] = min(earliest, np.nanmin(ranks[after], initial=np.inf))
    return ranks
