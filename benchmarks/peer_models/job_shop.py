"""PyJobShop with CP-SAT and its defaults, for shops without transport."""

from __future__ import annotations

import math

from pyjobshop import Model

from benchmarks.peer_models import Schedule
from optimizer.bounds.relaxation import HEAD, relax
from sim.problem.shop import Shop


def solve(shop: Shop, seconds: float, workers: int, seed: int) -> tuple[Schedule | None, float]:
    """The best schedule found, and the solver's time."""
    model, work = Model(), relax(shop)
    machines = [model.add_machine() for _ in range(work.machines)]
    jobs = [model.add_job() for _ in shop.due]
    tasks = [model.add_task(jobs[job]) for job in shop.job]
    for task, options, successors in zip(tasks, work.duration, work.onward[HEAD], strict=True):
        for machine, time in options.items():
            model.add_mode(task, machines[machine], time)
        for after in successors:
            model.add_end_before_start(task, tasks[after])
    model.set_objective(weight_makespan=1)
    found = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if math.isinf(found.objective):
        return None, found.runtime
    rows = found.best.tasks
    start, end = [row.start for row in rows], [row.end for row in rows]
    return Schedule(start, end, [row.resources[0] for row in rows], []), found.runtime
