"""One run of a plan: its processes, from their start to the proof that all work was done."""

from __future__ import annotations

from itertools import pairwise

from sim.planning.plan import KIND, TIME, Plan
from sim.planning.routing.reservations import QUIT
from sim.problem.roadmap import NONE
from sim.problem.score import Score, score_of
from sim.problem.shop import transports_into
from sim.running.processes.machine import MachineProcess
from sim.running.processes.state import Actor, Rules, RunState, split
from sim.running.processes.vehicle import BatteryMeter, VehicleProcess


class Run:
    """The machines and vehicles of a shop, following a plan that may be replaced on the way."""

    def __init__(self, rules: Rules, plan: Plan, now: int = 0) -> None:
        self.plan = plan
        self.awaits_plan = False  # whether the plan covers only a part of the work
        self.state = state = RunState(rules, now)
        self.machines = [
            MachineProcess(state, i, plan) for i in range(len(rules.shop.machine_place))
        ]
        self.vehicles = [VehicleProcess(state, i) for i in range(len(rules.starts))]
        self._actors: list[Actor] = [*self.machines, *self.vehicles]

    def adopt(self, plan: Plan) -> None:
        """Follow a plan that starts from the present state."""
        self.plan = plan
        for reserved in self.state.reserved.values():
            if reserved.turn or reserved.waiting:
                reserved.renumber()
        for corridor in self.state.corridors.values():
            corridor.renumber()
        sequences = split(plan.first_in_sequence, plan.sequence.tolist())
        for machine, sequence in zip(self.machines, sequences, strict=True):
            machine.plan = plan
            machine.sequence = sequence
        for vehicle, (first, end) in zip(self.vehicles, pairwise(plan.first_step), strict=False):
            vehicle.steps = plan.steps[first:end]
        for actor in self._actors:
            actor.restart()

    def release(self, operation: int) -> None:
        """Free an operation of its machine: parts delivered to it may be carried on."""
        state = self.state
        for machine in self.machines:
            if machine.prepared == operation:
                machine.give_up_setup()
        for task in transports_into(state.rules.shop, operation):
            if all(
                vehicle.cargo != task - state.rules.shop.operations for vehicle in self.vehicles
            ):
                state.began[task] = state.ended[task] = NONE
            for vehicle in self.vehicles:
                if vehicle.unloading == task:
                    vehicle.unloading = NONE

    def stop_work(self) -> None:
        """Begin nothing more. Vehicles drive their routes to the end, and handle no part."""
        self.awaits_plan = True
        for machine in self.machines:
            machine.sequence = []
        for vehicle in self.vehicles:
            ahead = vehicle.steps[vehicle.position :]
            vehicle.steps = ahead[ahead[:, KIND] <= QUIT]
            vehicle.steps[:, TIME] = 0
        for actor in self._actors:
            actor.restart()

    @property
    def under_way(self) -> bool:
        """False once all is done, and also in a deadlock."""
        return self.awaits_plan or any(actor.due for actor in self._actors)

    def finish(self) -> None:
        """Run to the end. SimPy returns quietly from a deadlock, so count the finished work."""
        # The actors start only now, after any process that may close a lane at time 0.
        self.adopt(self.plan)
        self.state.env.run()
        operations = self.state.ended[: self.state.rules.shop.operations]
        if NONE in operations or not all(actor.done for actor in self._actors):
            raise RuntimeError(f"deadlock at tick {self.state.now}, a fault in Shopweave")

    def score(self) -> Score:
        shop = self.state.rules.shop
        makespan = int(shop.completion(self.state.ended).max())
        meters = [meter for meter in self.batteries(makespan) if meter]
        drawn, lacking = sum(m.drawn for m in meters), sum(m.lacking for m in meters)
        return score_of(shop, self.state.ended, drawn, lacking)

    def batteries(self, makespan: int) -> list[BatteryMeter | None]:
        """For each vehicle, at the end of the run."""
        specs, end = self.state.rules.roadmap.specs, max(makespan, self.state.now)
        return [
            vehicle.battery and BatteryMeter(spec, makespan).reading(vehicle.log, end)
            for vehicle, spec in zip(self.vehicles, specs, strict=True)
        ]
