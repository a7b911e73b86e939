"""The tardiness that jobs cannot avoid, alone and at a bottleneck.

Total tardiness is the integral over time of the weight of the jobs that are overdue. Whenever more
work is due at a group of machines than they can have done, jobs that hold the excess are overdue,
and their least weight is a fractional knapsack cover.
"""

from __future__ import annotations

import numpy as np

from optimizer.bounds.budget import EFFORT, Budget
from optimizer.bounds.machine_load import Workload
from optimizer.bounds.options import Options, job_ends, late_subsets
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NEVER
from sim.problem.shop import Shop


def least_tardiness(shop: Shop, options: Options, budget: Budget) -> int:
    due = np.maximum(shop.due, job_ends(shop, options))
    alone = sum((due - shop.due).astype(object) * shop.weight)
    dated = ((shop.due < NEVER) & (shop.weight > 0))[shop.job]
    heads, tails = options.head.min(axis=1), options.tail.min(axis=1)
    queueing = 0
    for group, confined in options.groups():
        confined = confined[dated[confined]]
        for late in late_subsets(heads[confined]):
            if budget.expired:
                return int(alone + queueing)
            operations = confined[late]
            workload = Workload(shop, options, group, operations)
            jobs, job = np.unique(shop.job[operations], return_inverse=True)
            work, due_here = np.zeros((2, len(jobs)), np.int64)
            np.add.at(work, job, workload.work.min(axis=1))
            np.maximum.at(due_here, job, due[jobs][job] - tails[operations])
            queueing = max(queueing, _overdue(workload, work, due_here, shop.weight[jobs]))
    return int(alone + queueing)


def _overdue(workload: Workload, work: Ints, due: Ints, weight: Ints) -> int:
    """The least weighted time by which the jobs leave these machines after they are `due` to."""
    machines = [
        (clock, int(opens))
        for clock, opens in zip(workload.clocks, workload.opens, strict=True)
        if opens < NEVER
    ]
    share = int(work.sum()) // len(machines)
    first, last = due.min(), max(clock.reaches(opens + share) for clock, opens in machines)
    if last <= first:
        return 0
    intervals = min(EFFORT.intervals, EFFORT.cells // len(work) + 1)
    times = np.unique(np.linspace(first, last, intervals + 1).astype(np.int64))
    capacity = sum(np.maximum(clock.until(times[1:]) - opens, 0) for clock, opens in machines)
    order = np.argsort(-work / weight, kind="stable")
    # A job that is due by an interval's start and unfinished at its end is late throughout.
    due_work = np.where(due[order] <= times[:-1, None], work[order], 0)
    excess = due_work.sum(axis=1) - capacity
    taken = np.clip(excess[:, None] - (due_work.cumsum(axis=1) - due_work), 0, due_work)
    late_weight = np.ceil(taken @ (weight / np.maximum(work, 1))[order] * (1 - 1e-9))
    return int(sum(late_weight.astype(np.int64).astype(object) * np.diff(times)))
