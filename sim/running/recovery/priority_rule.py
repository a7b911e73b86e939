"""The rule of `dispatch`: who goes next on each machine and vehicle, by the plan's priorities."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
from sim.planning.decoding import Cost
from sim.planning.plan import Plan
from sim.planning.planner import Planner
from sim.planning.repair.list_scheduling import (
    Rule,
    find_arrivals,
    list_schedule,
    new_list_schedule,
)
from sim.planning.repair.reassignment import Revision
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop

# So many tasks ahead are put in order by the rule. What lies beyond waits for a later decision.
CHOICES = 1000


class Outlook(NamedTuple):
    """The open work in some order, and its times without traffic."""

    work: Revision
    cost: Cost
    start: Ints  # [task]
    finish: Ints
    setup_start: Ints  # [operation]


class PriorityRule:
    """Weighs the present order against the rule's. It tries no changes, and draws nothing."""

    def __init__(self, planner: Planner, plan: Plan) -> None:
        self._memory = new_list_schedule(planner.shop, planner.roadmap)
        self._priority = _times_needed(planner.shop, plan.start, plan.finish)
        self._planned = plan.score.objective

    def best(self, work: Revision) -> Outlook:
        """The outlook that ends best. Its work is the given one, unless the rule does better.

        Where even that falls short of the plan, jobs with time to spare give way to late ones.
        """
        shop, roadmap = work.planner.shop, work.planner.roadmap
        if roadmap.has_traffic:
            find_arrivals(roadmap, work.situation, self._memory)
        kept = self._scheduled(work, Rule(self._priority, 0))
        ruled = self._scheduled(work, Rule(self._priority, CHOICES))
        best = ruled if ruled.cost < kept.cost else kept
        if best.cost[0] > self._planned:
            priority = _times_needed(shop, kept.start, kept.finish) + _slack(shop, kept.finish) // 2
            urgent = self._scheduled(work, Rule(priority, CHOICES))
            best = urgent if urgent.cost[0] < best.cost[0] else best
        return best if best is kept else best._replace(work=_with_setups_given_up(best.work))

    def _scheduled(self, work: Revision, rule: Rule) -> Outlook:
        (planner, situation, chromosome, _), memory = work, self._memory
        cost = list_schedule(planner.shop, planner.roadmap, situation, chromosome, rule, memory)
        if rule.choices:
            order = memory.order[: len(chromosome.order)].copy()
            ruled = Chromosome(order, chromosome.machines, memory.vehicles.copy())
            work = work._replace(chromosome=ruled)
        times = (memory.start, memory.finish, memory.setup_start)
        return Outlook(work, cost, *(each.copy() for each in times))


def _times_needed(shop: Shop, start: Ints, finish: Ints) -> Ints:
    """When each task starts, but a part's trip as late as its operation allows.

    A plan brings many parts long before they are needed, which says nothing of their urgency.
    """
    needed = np.where(start == NONE, finish, start)
    trips = slice(shop.operations, None)
    just_in_time = needed[shop.target] - (finish - needed)[trips]
    needed[trips] = np.where(shop.target == NONE, needed[trips], just_in_time)
    return needed


def _slack(shop: Shop, finish: Ints) -> Ints:
    """By task, how long before its due date or the last job's end its own job is complete."""
    completion = shop.completion(finish)
    due = np.minimum(shop.due, completion.max()) if shop.minimise_tardiness else completion.max()
    slack: Ints = (due - completion)[shop.job]
    return slack


def _with_setups_given_up(work: Revision) -> Revision:
    """Those for an operation that is no longer its machine's next."""
    planner, situation, (order, machines, _), _ = work
    backwards, states = order[order < planner.shop.operations][::-1], situation.machines.copy()
    following = np.full(len(states), NONE)
    following[machines[backwards]] = backwards
    passed = (states["prepared"] != NONE) & (states["prepared"] != following)
    states["family"][passed] = planner.shop.family[states["prepared"][passed]]
    states["prepared"][passed] = NONE
    return work._replace(situation=situation._replace(machines=states))
