"""A CP-SAT model of the matrix benchmarks: machines and vehicles as optional intervals.

Any two transports of one vehicle leave time for the empty drive between them. Where a matrix
breaks the triangle inequality this is a little stricter than the rules, but it finds much better
schedules than an exact model with a route for each vehicle. The solver starts from a greedy
schedule. A large shop gets neighbourhood search alone, and keeps the greedy order of transports
that are far apart.
"""

from __future__ import annotations

from itertools import combinations
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.peer_models import Schedule
from benchmarks.peer_models.dispatching import best_dispatch
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop

LARGE = 40  # operations
NEAR = 30  # places in the greedy order

Expression = Any


def solve(shop: Shop, seconds: float, workers: int, seed: int) -> tuple[Schedule | None, float]:
    """The best schedule found, and the solver's time. Building the start and model is free."""
    greedy = best_dispatch(shop)
    model = _Model(shop, greedy)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    if shop.operations > LARGE:  # Presolving it fully would take much of the time.
        solver.parameters.use_lns_only = True
        solver.parameters.max_presolve_iterations = 1
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        solver.parameters.linearization_level = 0
    found = solver.solve(model.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return model.read(solver) if found else greedy, solver.wall_time


class _Model:
    """Transport `i` feeds operation `i`. Every variable is hinted with its value in `greedy`."""

    def __init__(self, shop: Shop, greedy: Schedule) -> None:
        self.shop, self.greedy, self.model = shop, greedy, cp_model.CpModel()
        self.steps = range(shop.operations)
        self.travel = shop.travel.tolist()
        self.horizon, self.longest = max(greedy.end), int(shop.travel.max())
        self.latest = self.horizon + self.longest
        self.start = [self._time(time) for time in greedy.start]
        self.end = [self._time(time) for time in greedy.end]
        self.uses = [self._choose_machine(step) for step in self.steps]
        self._share_machines()
        self.fleet = range(len(shop.start_place))
        self.rides = [self._choose_vehicle(step, self._carry(step)) for step in self.steps]
        self._share_vehicles()
        self.reach = [self._reach(step) for step in self.steps]
        order = sorted(self.steps, key=lambda step: greedy.start[shop.operations + step])
        self._order_near_pairs(order)
        self._order_far_pairs(order)
        makespan = self._time(self.horizon)
        self.model.add_max_equality(makespan, self.end)
        self.model.minimize(makespan)

    def read(self, solver: Any) -> Schedule:
        machines = [next(m for m, used in uses.items() if solver.value(used)) for uses in self.uses]
        vehicles = [sum(v * solver.value(rides[v]) for v in self.fleet) for rides in self.rides]
        start, end = ([solver.value(time) for time in times] for times in (self.start, self.end))
        return Schedule(start, end, machines, vehicles)

    def _time(self, hint: int, most: int | None = None) -> Expression:
        variable = self.model.new_int_var(0, self.horizon if most is None else most, "")
        self.model.add_hint(variable, hint)
        return variable

    def _literal(self, hint: bool) -> Expression:
        literal = self.model.new_bool_var("")
        self.model.add_hint(literal, hint)
        return literal

    def _choose_machine(self, step: int) -> dict[int, Expression]:
        times = {
            m: time for m, time in enumerate(self.shop.duration[step].tolist()) if time != NONE
        }
        uses = {m: self._literal(m == self.greedy.machines[step]) for m in times}
        self.model.add_exactly_one(uses.values())
        self.model.add(self.end[step] == self.start[step] + sum(times[m] * uses[m] for m in uses))
        return uses

    def _share_machines(self) -> None:
        interval = self.model.new_optional_fixed_size_interval_var
        for machine, times in enumerate(self.shop.duration.T.tolist()):
            self.model.add_no_overlap(
                interval(self.start[step], times[step], uses[machine], "")
                for step, uses in enumerate(self.uses)
                if machine in uses
            )

    def _places(self, step: int) -> dict[int, Expression]:
        """Where an operation may run, or the load station for NONE."""
        if step == NONE:
            return {int(self.shop.origin[0]): True}
        return {int(self.shop.machine_place[m]): used for m, used in self.uses[step].items()}

    def _greedy_place(self, step: int) -> int:
        if step == NONE:
            return int(self.shop.origin[0])
        return int(self.shop.machine_place[self.greedy.machines[step]])

    def _carry(self, step: int) -> Expression:
        """Tie a transport to its two operations. Return whether the part stays where it is."""
        model, source, task = self.model, int(self.shop.source[step]), len(self.steps) + step
        stays = self._literal(self._greedy_place(source) == self._greedy_place(step))
        drops = self._places(step)
        for pickup, there in self._places(source).items():
            drive = sum(self.travel[pickup][drop] * used for drop, used in drops.items())
            model.add(self.end[task] == self.start[task] + drive).only_enforce_if(there)
            model.add(stays == drops.get(pickup, 0)).only_enforce_if(there)
        model.add(self.start[step] >= self.end[task])
        if source != NONE:
            model.add(self.start[task] >= self.end[source])
        return stays

    def _greedy_vehicle(self, step: int) -> int:
        stays = self._greedy_place(int(self.shop.source[step])) == self._greedy_place(step)
        return NONE if stays else self.greedy.vehicles[step]

    def _choose_vehicle(self, step: int, stays: Expression) -> list[Expression]:
        rides = [self._literal(vehicle == self._greedy_vehicle(step)) for vehicle in self.fleet]
        self.model.add_exactly_one(*rides, stays)
        return rides

    def _share_vehicles(self) -> None:
        trips = []
        for task in range(len(self.steps), len(self.start)):
            drive = self._time(self.greedy.end[task] - self.greedy.start[task], self.longest)
            self.model.add(drive == self.end[task] - self.start[task])
            trips.append((self.start[task], drive, self.end[task]))
        for vehicle in self.fleet:
            self.model.add_no_overlap(
                self.model.new_optional_interval_var(*trip, rides[vehicle], "")
                for trip, rides in zip(trips, self.rides, strict=True)
            )

    def _pick_up(self, step: int, reach: list[Expression], condition: Expression) -> None:
        """Under a condition, a transport starts only once its vehicle can be there."""
        start = self.start[len(self.steps) + step]
        for place, there in self._places(int(self.shop.source[step])).items():
            self.model.add(start >= reach[place]).only_enforce_if(condition, there)

    def _order_near_pairs(self, order: list[int]) -> None:
        for (i, one), (j, other) in combinations(enumerate(order), 2):
            if j - i > NEAR:
                continue
            together = self._greedy_vehicle(one) == self._greedy_vehicle(other) != NONE
            ways = [self._literal(together)]
            self._pick_up(other, self.reach[one], ways[0])
            if self.shop.job[one] != self.shop.job[other]:
                ways.append(self._literal(False))
                self._pick_up(one, self.reach[other], ways[1])
            for first, second in zip(self.rides[one], self.rides[other], strict=True):
                self.model.add_bool_or(~first, ~second, *ways)

    def _order_far_pairs(self, order: list[int]) -> None:
        """Keep a running maximum of when each vehicle can be where, from its start on."""
        for vehicle, start in enumerate(self.shop.start_place):
            reach = hints = self.travel[start]
            for position, step in enumerate(order):
                if position > NEAR:
                    far = order[position - NEAR - 1]
                    if self._greedy_vehicle(far) == vehicle:
                        hints = list(map(max, hints, self._greedy_reach(far)))
                    before, reach = reach, [self._time(h, self.latest) for h in hints]
                    for old, new, own in zip(before, reach, self.reach[far], strict=True):
                        self.model.add(new >= old)
                        self.model.add(new >= own).only_enforce_if(self.rides[far][vehicle])
                self._pick_up(step, reach, self.rides[step][vehicle])

    def _greedy_reach(self, step: int) -> list[int]:
        end = self.greedy.end[len(self.steps) + step]
        return [end + drive for drive in self.travel[self._greedy_place(step)]]

    def _reach(self, step: int) -> list[Expression]:
        """When the vehicle of a transport can be at each place afterwards."""
        task, drops = len(self.steps) + step, self._places(step)
        times = []
        for place, hinted in enumerate(self._greedy_reach(step)):
            times.append(self._time(hinted, self.latest))
            drive = sum(self.travel[drop][place] * used for drop, used in drops.items())
            self.model.add(times[-1] == self.end[task] + drive)
        return times
