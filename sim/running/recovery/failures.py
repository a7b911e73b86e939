"""Under every recovery, a plan that counts on a failed vehicle or a lost machine is replaced."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from scenarios.scenario import Scenario
from shopweave_base.errors import InputError, shown
from sim.planning.decoding import FAILED
from sim.planning.repair.clearing import with_ways_out
from sim.planning.repair.ordering import feasible
from sim.planning.repair.reassignment import Revision, least_loaded, reassign, without_vehicles
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop, able_vehicles, drop_place, pickup_place, restricted, task_names
from sim.running.disturbances.observations import Observations
from sim.running.processes.state import DISPATCH, Alarm
from sim.running.recovery.active_plan import ActivePlan

MOST_JOBS_NAMED = 8


class FailureResponse:
    """Moves only the work that must move. A dispatcher may then improve on that."""

    def __init__(self, scenario: Scenario, active: ActivePlan, observations: Observations) -> None:
        self._scenario, self._active, self._observations = scenario, active, observations
        self._stopped = False
        observations.on_failure = self._on_failure

    def _on_failure(self) -> None:
        if not self._active.void:
            self._active.void = True
            self._wake_at(self._active.run.state.now)

    def _wake_at(self, time: int) -> None:
        Alarm(self._active.run.state.env, time, DISPATCH).callbacks.append(self._respond)

    def _respond(self, _: object) -> None:
        active, situation = self._active, self._observations.situation()
        lost = [machine.index for machine in active.run.machines if machine.is_lost]
        shop = without_machines(self._scenario, active.planner.shop, situation, lost)
        active.planner = active.planner.for_shop(shop)
        work = active.open_work(situation)
        is_open = situation.finish[: shop.operations] == NONE
        orphans = np.flatnonzero(is_open & np.isin(work.chromosome.machines, lost)).tolist()
        if not (orphans or self._stopped or _counts_on_a_failed_vehicle(work)):
            active.void = False
        elif revision := _routed(self._rehoused(work, orphans)):
            self._stopped = False
            active.revise(revision)
        else:  # Some vehicle is boxed in. The old routes still lead everyone to rest.
            if not self._stopped:
                active.run.stop_work()
            self._stopped = True
            self._wake_at(situation.now + 1 + active.longest_trip // 8)
            return
        self._observations.on_machine()

    def _rehoused(self, work: Revision, orphans: list[int]) -> Revision:
        work = work.release(orphans)
        machines = least_loaded(
            work.planner.shop, work.situation, work.chromosome.machines, orphans
        )
        if not feasible(work.planner.shop, work.situation, _moved(work, machines)):
            prepared = work.situation.machines["prepared"][np.unique(machines[orphans])]
            work = work.release(prepared[prepared != NONE].tolist())
        planner, situation, _, _ = work
        chromosome = feasible(planner.shop, situation, _moved(work, machines))
        assert chromosome is not None
        chromosome = reassign(planner, situation, chromosome, orphans)
        require_vehicles(self._scenario, planner.shop, situation, chromosome)
        return work._replace(chromosome=chromosome)


def without_machines(scenario: Scenario, shop: Shop, situation: Situation, lost: list[int]) -> Shop:
    """The shop in which no open operation can go to a `lost` machine."""
    allowed = shop.duration != NONE
    allowed[:, lost] &= situation.finish[: shop.operations, None] != NONE
    if len(stranded := np.flatnonzero(~allowed.any(axis=1))):
        job, operation = task_names(scenario)[stranded[0]]
        able = [scenario.machines[m].name for m in lost if shop.duration[stranded[0], m] != NONE]
        cause = f"operation {shown(operation)} of {shown(job)} has no machine left"
        cause += f" but {shown(', '.join(able))}, which is lost for good" * bool(able)
        way_out = "Give the failure an end, or the operation another machine."
        raise InputError(f"{_undone(scenario, situation, shop.job[stranded])}: {cause}. {way_out}")
    return restricted(shop, allowed)


def require_vehicles(
    scenario: Scenario, shop: Shop, situation: Situation, chromosome: Chromosome
) -> None:
    working, machines = situation.vehicles["resumes"] < NEVER, chromosome.machines
    unserved = ~able_vehicles(shop, machines)[:, working].any(axis=1)
    aboard = situation.vehicles["cargo"].tolist()
    if jobs := [
        shop.job[shop.operations + trip]
        for trip in np.flatnonzero(
            unserved & (situation.finish[shop.operations :] == NONE)
        ).tolist()
        if trip not in aboard
        and pickup_place(shop, machines, trip) != drop_place(shop, machines, trip)
    ]:
        which = " that can make the trip" * bool(working.any())
        cause = f"every vehicle{which} is lost for good. Give a failure an end, or add a vehicle."
        raise InputError(f"{_undone(scenario, situation, jobs)}: {cause}")


def _undone(scenario: Scenario, situation: Situation, jobs: Iterable[int]) -> str:
    names = [shown(scenario.jobs[job].name) for job in sorted(set(jobs))]
    more = f" and {len(names) - MOST_JOBS_NAMED:,} more" * (len(names) > MOST_JOBS_NAMED)
    now = scenario.clock.time(situation.now)
    when = scenario.axis.moment(now) or f"{now} {scenario.time_unit}".strip()
    listed = f"job{'s' * (len(names) > 1)} {', '.join(names[:MOST_JOBS_NAMED])}{more}"
    return f"at {when}, {listed} can no longer be done"


def _moved(work: Revision, machines: np.ndarray) -> Chromosome:
    return without_vehicles(work.situation, work.chromosome._replace(machines=machines), NEVER)


def _counts_on_a_failed_vehicle(work: Revision) -> bool:
    planner, situation, (order, _, vehicles), _ = work
    trips = order[order >= planner.shop.operations] - planner.shop.operations
    return bool((situation.vehicles["resumes"][vehicles[trips]] > situation.now).any())


def _routed(work: Revision) -> Revision | None:
    planner, situation, chromosome, _ = work
    if planner.cost(chromosome, situation, with_routes=True) != FAILED:
        return work
    safe = with_ways_out(planner, situation)
    if safe and planner.cost(chromosome, safe, with_routes=True) != FAILED:
        return work._replace(situation=safe)
    return None
