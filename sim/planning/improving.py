"""Hill climbing on the real plan, traffic included, behind the filter of the plan without it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, inline, inner, kernel
from shopweave_base.rng import Rng, below, new_rng, uniform
from sim.planning.decoding import Cost, decode
from sim.planning.situation import Situation
from sim.planning.workspace import Timetable, Traffic
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE, Roadmap
from sim.problem.shop import Shop, drop_place, pickup_place


class Climb(NamedTuple):
    """The rules and the memory of one climb."""

    evaluations: int
    keep_sequences: bool  # change only the order in which transports claim their windows
    keep_slack: bool  # of two plans that finish together, take only the one that runs earlier
    rng: Rng
    trial: Chromosome
    task_mark: Ints
    resource_mark: Ints
    carried: Ints


def new_climb(
    shop: Shop,
    chromosome: Chromosome,
    evaluations: int,
    seed: int,
    keep_sequences: bool,
    keep_slack: bool,
) -> Climb:
    resources = len(shop.machine_place) + len(shop.start_place)
    task_mark, resource_mark, carried = (
        np.zeros(size, np.int64) for size in (len(shop.job), resources, len(shop.job))
    )
    rules = (evaluations, keep_sequences, keep_slack)
    return Climb(*rules, new_rng(seed), chromosome.copy(), task_mark, resource_mark, carried)


@kernel
def improve(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    chromosome: Chromosome,
    timetable: Timetable,
    traffic: Traffic,
    climb: Climb,
) -> Cost:
    """Change `chromosome` in place for as long as it gets no worse; it must name its vehicles."""
    # Not the literal True, for which numba would compile the kernel `decode` a second time.
    routed = climb.evaluations >= 0
    best = decode(shop, roadmap, situation, chromosome, timetable, traffic, routed)
    for attempt in range(1, climb.evaluations + 1 if len(chromosome.order) > 0 else 0):
        if traffic.tally[0].overflow:
            break
        _mutate(shop, situation, climb, attempt)
        cost = decode(shop, roadmap, situation, climb.trial, timetable, traffic, not routed)
        if roadmap.has_traffic and _acceptable(cost, best, climb.keep_slack):
            cost = decode(shop, roadmap, situation, climb.trial, timetable, traffic, routed)
        if _acceptable(cost, best, climb.keep_slack):
            best = cost
            _copy(climb.trial, chromosome)
        else:
            _copy(chromosome, climb.trial)
    return best


@inline
def _acceptable(cost: Cost, best: Cost, keep_slack: bool) -> bool:
    return cost <= best if keep_slack else (cost[0], cost[1]) <= (best[0], best[1])


@inner
def _copy(source: Chromosome, target: Chromosome) -> None:
    for chain in range(3):
        genes, copies = source[chain], target[chain]
        for index in range(len(genes)):
            copies[index] = genes[index]


@inner
def _mutate(shop: Shop, situation: Situation, climb: Climb, mark: int) -> None:
    """Give one task another machine or vehicle, another place in the order, or both."""
    trial, rng = climb.trial, climb.rng
    position = below(rng, len(trial.order))
    for _ in range(8):  # A few tries at a task whose place can matter.
        task = trial.order[position]
        if _resource(shop, trial, task) != NONE and not (
            climb.keep_sequences and task < shop.operations
        ):
            break
        position = below(rng, len(trial.order))
    if not climb.keep_sequences and uniform(rng) < 0.5:
        changed = _reassign(shop, situation, climb, trial.order[position])
        if changed and uniform(rng) < 0.5:
            return
    reach = 1 + below(rng, 2 * len(climb.resource_mark))
    direction = 1 if uniform(rng) < 0.5 else -1
    goal = min(max(position + direction * reach, 0), len(trial.order) - 1)
    _shift(shop, climb, position, goal, direction, mark)


@inline
def _reassign(shop: Shop, situation: Situation, climb: Climb, task: int) -> bool:
    trial = climb.trial
    if task < shop.operations:
        first, before = shop.first_option[task], trial.machines[task]
        if not situation.pinned[task]:
            option = first + below(climb.rng, shop.first_option[task + 1] - first)
            trial.machines[task] = shop.options[option]
        return bool(trial.machines[task] != before)
    transport = task - shop.operations
    before = trial.vehicles[transport]
    if situation.vehicles[before].cargo != transport:
        trial.vehicles[transport] = below(climb.rng, len(situation.vehicles))
    return bool(trial.vehicles[transport] != before)


@inline
def _shift(shop: Shop, climb: Climb, position: int, goal: int, direction: int, mark: int) -> None:
    """Move a task to `goal`, and with it each task on the way that may not be overtaken."""
    order = climb.trial.order
    count, free = 0, position
    for index in range(position, goal + direction, direction):
        task = order[index]
        resource = _resource(shop, climb.trial, task) if climb.keep_sequences else NONE
        bound = resource != NONE and climb.resource_mark[resource] == mark
        if index == position or bound or _touches_marked(shop, climb.task_mark, task, mark):
            climb.task_mark[task] = mark
            if resource != NONE:
                climb.resource_mark[resource] = mark
            climb.carried[count] = task
            count += 1
        else:
            order[free] = task
            free += direction
    for index in range(count):
        order[free + index * direction] = climb.carried[index]


@inline
def _touches_marked(shop: Shop, task_mark: Ints, task: int, mark: int) -> bool:
    touches = False
    for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
        touches |= task_mark[shop.predecessors[index]] == mark
    for index in range(shop.first_successor[task], shop.first_successor[task + 1]):
        touches |= task_mark[shop.successors[index]] == mark
    return touches


@inline
def _resource(shop: Shop, chromosome: Chromosome, task: int) -> int:
    """The task's machine, or its vehicle counted after the machines; NONE if it needs neither."""
    if task < shop.operations:
        return int(chromosome.machines[task])
    transport, machines = task - shop.operations, chromosome.machines
    if pickup_place(shop, machines, transport) == drop_place(shop, machines, transport):
        return NONE
    return int(len(shop.machine_place) + chromosome.vehicles[transport])
