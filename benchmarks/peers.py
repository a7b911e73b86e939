"""Shopweave against PyJobShop and a CP-SAT model, with equal time and cores (extra `bench`).

Shopweave's runs are shared with `benchmarks.public_sets` through the log.
"""

from __future__ import annotations

from contextlib import suppress
from statistics import fmean
from typing import Any

from benchmarks.instances import Task, chosen_tasks, instance_options
from benchmarks.log import Log, require_valid
from benchmarks.markdown import print_table
from benchmarks.peer_models import job_shop, matrix
from benchmarks.public_sets import SOLVER, mean_gap, measure
from scenarios.loading import load
from sim.running.simulator import Simulator

PEERS = {
    "brandimarte1993": "PyJobShop",
    "birgin2014": "PyJobShop",
    "deroussi2010": "CP-SAT model",
    "homayouni2021": "CP-SAT model",
}
PUBLISHED = {"berterottiere2024_tabu": "tabu search", "meng2025_cp": "constraint programming"}


def main() -> None:
    parser = instance_options(__doc__, list(PEERS))
    parser.set_defaults(seeds=[101])
    options = parser.parse_args()
    tasks, log = chosen_tasks(options), Log(options.log)
    with suppress(KeyboardInterrupt):
        for task in [] if options.table_only else tasks:
            for solver, run in ((SOLVER, measure), (PEERS[task.instance.set], _measure_peer)):
                if task.key(solver) not in log:
                    log.add(task.key(solver), run(task))
    done = [t for t in tasks if t.key(SOLVER) in log and t.key(PEERS[t.instance.set]) in log]
    sets = [[task for task in done if task.instance.set == name] for name in options.sets]
    header = ["Set", "Limit", "Runs", "Peer", "Our gap", "Peer's gap", "Better, equal, worse"]
    method = (
        f"Mean gaps to the best known values, with {options.workers} workers each, one run at a "
        f"time; seeds: {', '.join(map(str, options.seeds))}. Building a peer's model and the "
        "CP-SAT model's greedy start are not counted in its time. Each peer's schedule was carried "
        "out by the simulator, which closes any idle time left in it, and passed the checker. "
        "Published gaps are from other hardware and time limits."
    )
    rows = [_row(own, log) for own in sets if own]
    print_table("Peers", [*header, "Published"], rows, method)


def _measure_peer(task: Task) -> dict[str, Any]:
    simulator = Simulator(load(task.instance.path))
    solve = matrix.solve if simulator.scenario.layout else job_shop.solve
    schedule, seconds = solve(simulator.shop, task.seconds, task.workers, task.seed)
    if schedule is None:
        raise SystemExit(f"The peer found no schedule of {task.instance.name}: give it more time.")
    result = simulator.run(schedule.chromosome(simulator.shop))
    require_valid(result)
    claimed = simulator.scenario.clock.time(max(schedule.end))
    if not task.instance.floor <= result.makespan <= claimed:
        raise SystemExit(f"{task.instance.name}: claimed {claimed}, but took {result.makespan}.")
    return {"makespan": result.makespan, "claimed": claimed, "seconds": round(seconds, 2)}


def _row(tasks: list[Task], log: Log) -> list[object]:
    name = tasks[0].instance.set
    ours, theirs = ([(t, log[t.key(solver)]) for t in tasks] for solver in (SOLVER, PEERS[name]))
    leads = [b["makespan"] - a["makespan"] for (_, a), (_, b) in zip(ours, theirs, strict=True)]
    published = [
        f"{label} {fmean(t.instance.gap(float(t.instance.published[column])) for t in tasks):.1f}%"
        for column, label in PUBLISHED.items()
        if all(task.instance.published.get(column) for task in tasks)
    ]
    return [
        name,
        f"{tasks[0].seconds:g} s",
        len(tasks),
        PEERS[name],
        *(f"{mean_gap(runs):.2f}%" for runs in (ours, theirs)),
        f"{sum(lead > 0 for lead in leads)}, {leads.count(0)}, {sum(lead < 0 for lead in leads)}",
        ", ".join(published) or None,
    ]


if __name__ == "__main__":
    main()
