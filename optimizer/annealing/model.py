"""A shop as the annealing sees it: without traffic, and perhaps without vehicles.

With the whole fleet and no allowance for traffic, the graph gives the same times as the planner
without routes, for every field of the shop in `EXACT_FOR`. It knows no battery.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from optimizer.annealing.graph import JOB, MODE, NODE, RESOURCE, STATE, TASK, Graph
from optimizer.parameters import DEFAULTS, MoveParameters
from shopweave_base.compiling import Index, Indices, Ints, Records
from sim.planning.planner import Planner
from sim.planning.situation import Situation
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import drop_place
from sim.problem.timing import FORBIDDEN

EXACT_FOR = frozenset(
    {"operations", "duration", "first_option", "options", "job", "release", "wait"}
    | {"first_predecessor", "predecessors", "first_successor", "successors"}
    | {"due", "weight", "minimise_tardiness"}
    | {"source", "target", "origin", "destination"}
    | {"machine_place", "start_place", "travel", "handling"}
    | {"is_mixed", "may_carry", "can_make"}
    | {"has_setups", "family", "setup", "own_setup", "pausable", "hours"}
)
LEFT_OUT = frozenset({"minimise_energy"})


class Model(NamedTuple):
    """The level of detail. With no `vehicles`, a trip is only a delay between two operations.

    Driving takes `stretch` times as long as it does, and each trip `padding` ticks more, which
    stands for what is left out: the wait for a vehicle, and traffic. The other fields steer
    the search of a busy fleet, and leave all times as they are.
    """

    vehicles: int
    stretch: float = 1.0
    padding: int = 0
    trip_weight: int = 1  # of a tick of driving, against one of work on a machine
    balance: int = 0  # Vehicles that end within so many ticks of the makespan should shed work.
    work_weight: float = 0.6  # of the mean load of a resource, against the makespan


class Graphs:
    """Builds the graphs of the work that is open in a planner's situation."""

    def __init__(
        self,
        planner: Planner,
        parameters: MoveParameters = DEFAULTS.moves,
        situation: Situation | None = None,
    ) -> None:
        situation = situation or planner.opening
        self._shop, self._situation = shop, _ = planner.shop, situation
        self._roadmap, self._parameters = planner.roadmap, parameters
        self._modes = np.zeros(shop.duration.shape, MODE)
        self._modes["duration"], self._modes["setup"] = shop.duration, shop.own_setup
        self._modes["pausable"] = shop.pausable
        cargo = situation.vehicles["cargo"]
        self.aboard: Ints = shop.operations + cargo[cargo != NONE]  # Their vehicles go on first.
        self._open = situation.finish == NONE
        self._open[self.aboard] = False
        self._situation = _after_delivery(planner, situation)
        self.transports = np.flatnonzero(self._open[shop.operations :])
        self._structures: dict[bool, tuple[Records, Records, Indices]] = {}

    def build(self, model: Model) -> Graph:
        shop, with_vehicles = self._shop, model.vehicles > 0
        if with_vehicles not in self._structures:
            self._structures[with_vehicles] = self._structure(with_vehicles)
        nodes, jobs, lists = self._structures[with_vehicles]
        tasks, machines = len(shop.job), len(shop.machine_place)
        resources = np.zeros(machines + model.vehicles, RESOURCE)
        resources["place"][:machines] = shop.machine_place
        resources["type"][machines:] = self._roadmap.specs["type"][: model.vehicles]
        travel, carrying = self._trip_times(model)
        kept = np.zeros(len(nodes) + len(resources), TASK)
        kept["resource"], kept["finish"][:tasks] = NONE, self._situation.finish
        changes = self._begin_sequences(kept, model, travel)
        delays = np.zeros((len(resources) + 1,) * 2, np.int64)
        if len(shop.source) and not with_vehicles:
            delays = self._trips_as_delays(kept, carrying.min(axis=0))
        members = np.flatnonzero(self._open[: tasks if with_vehicles else shop.operations])
        return Graph(
            operations=shop.operations,
            sinks=tasks,
            rings=len(nodes),
            machines=machines,
            families=shop.setup.shape[1],
            has_transports=len(shop.source) > 0,
            has_lags=bool(delays.any() or shop.wait.any()),
            has_changeovers=bool(shop.setup.any()),
            has_own_setups=bool(shop.has_setups and shop.own_setup.any()),
            is_mixed=shop.is_mixed and with_vehicles,
            minimise_tardiness=shop.minimise_tardiness,
            saves_energy=shop.minimise_energy and with_vehicles,
            trip_weight=model.trip_weight,
            balance=model.balance,
            work_weight=float(model.work_weight),
            order=members.astype(Index),
            new_order=members.astype(Index),
            carried=np.zeros(tasks, np.int64),
            nodes=np.concatenate([nodes, np.zeros(len(resources), NODE)], dtype=NODE),
            kept=kept,
            draft=kept.copy(),
            resources=resources,
            jobs=jobs,
            state=np.zeros(1, STATE),
            lists=lists,
            changes=changes,
            modes=self._modes,
            carrying=carrying,
            may_carry=shop.may_carry,
            can_make=shop.can_make,
            delays=delays,
            hours=shop.hours,
            parameters=self._parameters,
        )

    def _trip_times(self, model: Model) -> tuple[Ints, Ints]:
        """Empty and with a part, by [type, from place, to place]."""
        roadmap, specs = self._roadmap, self._roadmap.specs
        travel = _stretched(roadmap.distance[:, :, roadmap.place_node].transpose(0, 2, 1), model)
        handling = np.zeros((len(travel), 1, 1), np.int64)
        handling[specs["type"], 0, 0] = specs["handling"]
        carrying = (travel + 2 * handling + model.padding) * ~np.eye(travel.shape[1], dtype=bool)
        return travel, np.ascontiguousarray(carrying)

    def _structure(self, with_vehicles: bool) -> tuple[Records, Records, Indices]:
        """The nodes, the jobs and their lists, which are alike in all models of one level."""
        shop, tasks = self._shop, len(self._shop.job)
        count = tasks + len(shop.due)
        arcs = self._arcs(with_vehicles)
        before = _grouped(count, ((b, a) for a, b in arcs))
        after = _grouped(count, arcs)
        owners = np.repeat(np.arange(shop.operations), np.diff(shop.first_option))
        free = self._situation.pinned[owners] == 0
        options = _grouped(
            count, zip(owners[free].tolist(), shop.options[free].tolist(), strict=True)
        )
        members = np.flatnonzero(self._open[: tasks if with_vehicles else shop.operations])
        own = _grouped(
            len(shop.due), zip(shop.job[members].tolist(), members.tolist(), strict=True)
        )
        lists = [*chain.from_iterable(zip(before, after, options, strict=True)), *own]
        first = np.array([0, *accumulate(map(len, lists))])
        nodes, jobs = np.zeros(count, NODE), np.zeros(len(own), JOB)
        for offset, field in enumerate(("predecessors", "successors", "options", "end")):
            nodes[field] = first[offset::3][:count]
        self._describe_tasks(nodes)
        jobs["first"], jobs["end"] = first[3 * count : -1], first[3 * count + 1 :]
        jobs["due"], jobs["weight"] = np.where(shop.weight > 0, shop.due, NEVER), shop.weight
        jobs["routing"] = _routings(
            own, before, options, set(np.flatnonzero(self._situation.pinned).tolist())
        )
        return nodes, jobs, np.fromiter(chain.from_iterable(lists), Index)

    def _arcs(self, with_vehicles: bool) -> list[tuple[int, int]]:
        """Each (before, after) pair of nodes. Without vehicles, they pass over open transports."""
        shop, tasks = self._shop, len(self._shop.job)
        counts = np.diff(shop.first_successor)
        last = np.flatnonzero(counts == 0)
        before = np.concatenate([np.repeat(np.arange(tasks), counts), last])
        after = np.concatenate([shop.successors, tasks + shop.job[last]])
        if len(shop.source) and not with_vehicles:
            passed = self._open[shop.operations :] & (shop.source != NONE)
            stand_in = np.arange(tasks)
            stand_in[shop.operations :][passed] = shop.source[passed]
            wanted = (after < shop.operations) | (after >= tasks)
            before, after = stand_in[before[wanted]], after[wanted]
        return list(zip(before.tolist(), after.tolist(), strict=True))

    def _describe_tasks(self, nodes: Records) -> None:
        shop, tasks = self._shop, len(self._shop.job)
        operations, transports = nodes[: shop.operations], nodes[shop.operations : tasks]
        nodes["position"][:tasks], nodes["position"][tasks:] = NONE, NEVER
        nodes["release"][:tasks] = np.maximum(shop.release, self._situation.now)
        nodes["wait"][:tasks], nodes["job"][:tasks] = shop.wait, shop.job
        operations["entry"] = operations["family"] = shop.family
        prepared = self._situation.machines["prepared"]
        operations["entry"][prepared[prepared != NONE]] = shop.setup.shape[1]
        transports["pickup"] = np.where(shop.source == NONE, -1 - shop.origin, shop.source)
        transports["drop"] = np.where(shop.target == NONE, -1 - shop.destination, shop.target)

    def _begin_sequences(self, kept: Records, model: Model, travel: Ints) -> Ints:
        """Set each ring's finish and exit. Return `changes`, whose entry 0 ends a sequence."""
        shop, situation, families = self._shop, self._situation, self._shop.setup.shape[1]
        rings = kept[len(kept) - len(shop.machine_place) - model.vehicles :]
        rows = [shop.setup.ravel(), np.pad(travel, ((0, 0), (0, 0), (1, 0))).ravel()]
        free = situation.machines["free"].tolist()
        for machine, state in enumerate(situation.machines):
            rows.append(np.append(shop.setup[machine, state["family"]], 0))
            if state["prepared"] != NONE:  # Only the operation that it is set up for may be next.
                rows[-1][1:] = FORBIDDEN
                rows[-1][families] = -shop.own_setup[state["prepared"], machine]
        for state, spec in zip(
            situation.vehicles[: model.vehicles], self._roadmap.specs, strict=False
        ):
            first_trips = self._roadmap.distance[spec["type"], :, state["node"]]
            rows.append(np.pad(_stretched(first_trips, model), (1, 0)))
            free.append(min(max(state["ready"], state["resumes"]), FORBIDDEN))
        rings["finish"] = free
        rings["exit"] = list(accumulate(map(len, rows)))[1:-1]
        return np.concatenate(rows)

    def _trips_as_delays(self, kept: Records, carrying: Ints) -> Ints:
        """Give the ends of jobs a resource of their own: a row for their place in the delays."""
        shop, machines = self._shop, len(self._shop.machine_place)
        transports = self.transports
        tasks = shop.operations + transports
        kept["resource"][tasks] = machines + shop.origin[transports]
        kept["finish"][tasks] = np.maximum(shop.release[tasks], self._situation.now)
        leaving = transports[shop.target[transports] == NONE]
        sinks = len(shop.job) + shop.job[shop.operations + leaving]
        kept["resource"][sinks] = machines + shop.destination[leaving]
        places = np.concatenate([shop.machine_place, np.arange(len(carrying))])
        delays: Ints = np.pad(carrying[np.ix_(places, places)], (0, 1))  # NONE is no way at all.
        return delays


def _after_delivery(planner: Planner, situation: Situation) -> Situation:
    """With the parts aboard put down. Each is bound for an operation that has but one machine."""
    shop, roadmap = planner.shop, planner.roadmap
    vehicles, finish = situation.vehicles.copy(), situation.finish.copy()
    machines = shop.options[shop.first_option[:-1]]
    for vehicle in np.flatnonzero(vehicles["cargo"] != NONE):
        state, spec = vehicles[vehicle], roadmap.specs[vehicle]
        place = drop_place(shop, machines, state["cargo"])
        state["ready"] += roadmap.distance[spec["type"], place, state["node"]] + spec["handling"]
        state["node"] = roadmap.place_node[place]
        finish[shop.operations + state["cargo"]] = state["ready"]
    return situation._replace(vehicles=vehicles, finish=finish)


def _stretched(times: Ints, model: Model) -> Ints:
    stretched: Ints = np.minimum(np.rint(times * model.stretch), FORBIDDEN).astype(np.int64)
    return stretched


def _grouped(count: int, pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    lists: list[list[int]] = [[] for _ in range(count)]
    for index, item in pairs:
        lists[index].append(item)
    return lists


def _routings(
    jobs: list[list[int]], before: list[list[int]], options: list[list[int]], settled: set[int]
) -> Ints:
    """Number the jobs by their precedence and machines; NONE for one like no other."""
    alike: dict[object, list[int]] = {}
    for job, tasks in enumerate(jobs):
        stage = {task: index for index, task in enumerate(tasks)}
        shape = tuple((tuple(options[t]), tuple(map(stage.get, before[t]))) for t in tasks)
        alike.setdefault(job if settled.intersection(tasks) else shape, []).append(job)
    routing = np.full(len(jobs), NONE, np.int64)
    for number, members in enumerate(alike.values()):
        routing[members] = number if len(members) > 1 else NONE
    return routing
