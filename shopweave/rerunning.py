"""Running the plan behind a result again, under other disturbances."""

from __future__ import annotations

from dataclasses import replace

from scenarios.disturbances import Disturbances
from shopweave_base.errors import InputError
from sim.problem.chromosome import NEAREST
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop
from sim.problem.solution import Solution
from sim.problem.timing import FORBIDDEN
from sim.result.model import Genes, Recovery, Result, with_findings
from sim.resuming.simulator import ResumedSimulator
from sim.running.simulator import Simulator


class Rerunner:
    """One plan and its simulator, for one thread."""

    def __init__(self, plan: Result) -> None:
        self._plan = plan
        if restart := next((each for each in reversed(plan.replans) if not each.kept), None):
            self._simulator: Simulator = ResumedSimulator(plan, restart)
        else:
            self._simulator = Simulator(plan.scenario)
        if plan.genes is None or not _fits(plan.genes, self._simulator.shop):
            raise InputError("this result holds no plan for its scenario. Solve the scenario anew.")
        self._solution = Solution.from_genes(plan.genes)

    def run(self, disturbances: Disturbances, seed: int, recovery: Recovery) -> Result:
        run = self._simulator.run(self._solution, disturbances, seed, recovery)
        return replace(with_findings(run, self._plan), replans=self._plan.replans)


def _fits(genes: Genes, shop: Shop) -> bool:
    """Compiled code checks no index, and the genes may come from a file that was edited."""
    tasks, (operations, machines) = len(shop.job), shop.duration.shape
    if sorted(genes.order) != list(range(tasks)):
        return False
    if (len(genes.machines), len(genes.vehicles)) != (operations, tasks - operations):
        return False
    fetch = genes.fetch or genes.vehicles
    if len(fetch) != len(genes.vehicles) or not all(abs(tick) < FORBIDDEN for tick in fetch):
        return False
    turn = {task: position for position, task in enumerate(genes.order)}
    first = shop.first_predecessor
    return (
        all(NEAREST <= vehicle < len(shop.start_place) for vehicle in genes.vehicles)
        and all(
            0 <= machine < machines and shop.duration[operation, machine] != NONE
            for operation, machine in enumerate(genes.machines)
        )
        and all(
            turn[earlier] < turn[task]
            for task in range(tasks)
            for earlier in shop.predecessors[first[task] : first[task + 1]].tolist()
        )
    )
