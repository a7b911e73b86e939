"""What the dispatcher knows: the present, and for each outage the end that it may expect."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from scenarios.clock import Clock, exact
from scenarios.disturbances import Disturbances
from shopweave_base.compiling import Ints, Records
from sim.planning.situation import MACHINE, PER_MILLE, VEHICLE, Lanes, Situation
from sim.problem.hours import Span
from sim.problem.roadmap import NONE
from sim.running.disturbances.sampling import tick_range
from sim.running.processes.machine import MachineProcess
from sim.running.processes.run import Run
from sim.running.processes.state import OVERDUE, Alarm
from sim.running.processes.vehicle import VehicleProcess

Since = TypeVar("Since", int, Ints)


def expected_end(since: Since, now: int, duration: tuple[int, int]) -> Since:
    """The mean end of an outage of uniform `duration`, given that it is not over by `now`."""
    least = np.maximum(duration[0], now - since + 1)
    end: Since = since + (least + duration[1] + 1) // 2
    return end


class Observations:
    """Is told of outages when they start and end, and never learns a random one's end before."""

    def __init__(self, run: Run, disturbances: Disturbances, clock: Clock) -> None:
        self._run = run
        self._state = run.state
        self._roadmap = run.state.rules.roadmap
        blockages, breakdowns = disturbances.blockages, disturbances.breakdowns
        self._blockage = tick_range(blockages.duration, clock) if blockages else (0, 0)
        self.longest_blockage = self._blockage[1]
        self._slowdown = exact(blockages.slowdown) if blockages and blockages.slowdown else None
        self._repair = tick_range(breakdowns.duration, clock) if breakdowns else (0, 0)
        self.noise = disturbances.noise
        self._blocked_since = np.full(self._roadmap.resources, NONE, np.int64)
        self._broken: dict[int, Span] = {}  # The end only tells the stop from others.
        self._due: dict[int, int] = {}  # when each machine that is watched should have news
        # Set by the dispatcher. `on_lane` gets the lane that changed, and whether it became free.
        self.on_lane: Callable[[int, bool], None] = lambda lane, freed: None
        self.on_machine: Callable[[], None] = lambda: None
        self.on_failure: Callable[[], None] = lambda: None
        self.patience: int | None = None  # after which an end that does not come is news too

    def observe_blockage(self, lane: int) -> None:
        for each in self._state.rules.blocked_with(lane):
            self._blocked_since[each] = self._state.now
            self.on_lane(each, False)

    def observe_reopening(self, lane: int) -> None:
        for each in self._state.rules.blocked_with(lane):
            self._blocked_since[each] = NONE
            self.on_lane(each, True)

    def observe_breakdown(self, machine: int, stop: Span) -> None:
        self._broken[machine] = stop
        self.on_machine()
        self.watch(self._run.machines[machine])

    def observe_repair(self, machine: int) -> None:
        del self._broken[machine]
        self.on_machine()
        self.watch(self._run.machines[machine])

    def observe_deviation(self) -> None:
        """An operation has ended, after more or less work than planned."""
        self.on_machine()

    def watch(self, machine: MachineProcess) -> None:
        """Make it news if a machine's repair, or else its operation, outlasts its expected end."""
        if self.patience is not None and self._is_awaited(machine):
            stop = self._broken.get(machine.index)
            end = self._expected_repair(stop) if stop else self._expected_work(machine)[0]
            due = self._due[machine.index] = end + self.patience
            Alarm(self._state.env, due, OVERDUE).callbacks.append(lambda _: self._look_at(machine))

    def _look_at(self, machine: MachineProcess) -> None:
        is_due = self._due[machine.index] == self._state.now and self._is_awaited(machine)
        if is_due and self._run.under_way:
            self.on_machine()
            self.watch(machine)

    def _is_awaited(self, machine: MachineProcess) -> bool:
        works = machine.running != NONE and machine.busy_until > self._state.now
        return works or machine.index in self._broken

    def _expected_repair(self, stop: Span) -> int:
        return int(expected_end(stop[0], self._state.now, self._repair))

    def stopped_machines(self) -> list[int]:
        """Those that are out of order for a while."""
        now, machines = self._state.now, self._run.machines
        return [m.index for m in machines if m.index in self._broken or m.announced_until > now]

    def situation(self) -> Situation:
        """The shop as it is now."""
        state, shop, now = self._state, self._state.rules.shop, self._state.now
        finish = np.array(state.ended, np.int64)
        begun = np.array(state.began) != NONE
        pinned = begun[: shop.operations].astype(np.int64)
        pinned[shop.target[begun[shop.operations :] & (shop.target != NONE)]] = True
        vehicles, machines = np.array([self._seen(v) for v in self._run.vehicles], VEHICLE), []
        for vehicle in self._run.vehicles:
            if vehicle.unloading != NONE:
                finish[vehicle.unloading] = max(now, vehicle.ready)
        for machine in self._run.machines:
            end, free = self._expected_work(machine)
            machines.append((free, machine.family, machine.prepared))
            if machine.running != NONE:
                finish[machine.running] = end
            if machine.prepared != NONE:
                pinned[machine.prepared] = True
        return Situation(
            now=now,
            vehicles=vehicles,
            machines=np.array(machines, MACHINE),
            finish=finish,
            pinned=pinned,
            clearing=self._in_the_way(vehicles),
            lanes=self.lanes(),
            fetch=np.zeros(len(shop.source), np.int64),
        )

    def _seen(self, vehicle: VehicleProcess) -> tuple[int, ...]:
        """As a row of VEHICLE."""
        ready, lane = max(self._state.now, vehicle.ready), vehicle.held if vehicle.driving else NONE
        corridor = self._state.corridors.get(lane)
        place = len(corridor.inside) - corridor.inside.index(vehicle) if corridor else 0
        meter = vehicle.battery and vehicle.battery.reading(vehicle.log, ready)
        battery = (meter.level, meter.drawn, meter.lacking) if meter else (0, 0, 0)
        return vehicle.node, lane, ready, ready, vehicle.cargo, vehicle.resumes, place, *battery

    def _in_the_way(self, vehicles: Records) -> Ints:
        """Those that hold others up until they have a way out: in zones, and ahead in a lane."""
        if not self._roadmap.zones.shape[1] and max(vehicles["place"].tolist(), default=0) <= 1:
            return np.zeros(0, np.int64)
        held = np.where(vehicles["lane"] == NONE, vehicles["node"], vehicles["lane"])
        in_zone = (self._roadmap.zones[held] != NONE).any(axis=1)
        found = np.flatnonzero(in_zone | (vehicles["place"] > 1))
        return found[(-vehicles["place"][found]).argsort(kind="stable")]

    def _expected_work(self, machine: MachineProcess) -> tuple[int, int]:
        """When the machine should end what it is doing, and when it can start something else."""
        now = self._state.now
        end, repaired = max(now, machine.busy_until), machine.announced_until
        stops, broken = machine.breakdowns, self._broken.get(machine.index)
        if broken:
            expected = self._expected_repair(broken)
            stops, repaired = stops.copy(), max(repaired, expected)
            stops[stops.index(broken)] = broken[0], expected
        is_unknown = end > now and (broken or machine.work != machine.planned_work)
        if is_unknown and not broken and machine.planned_end > now:
            end = machine.planned_end
        elif is_unknown:
            work, most = machine.planned_work, round(machine.planned_work * (1 + self.noise))
            while (end := machine.end_of(work, stops)) <= now and work < most:
                work = (work + most + 1) // 2  # the mean of the times that are still possible
            end = max(now + 1, end)
        return end, max(end, repaired)

    def lanes(self) -> Lanes:
        now, lanes = self._state.now, Lanes.open(self._roadmap)
        blocked = (self._blocked_since != NONE).nonzero()[0]
        ends = expected_end(self._blocked_since[blocked], now, self._blockage)
        if self._slowdown is None:
            lanes.closed_until[blocked] = ends
        else:
            lanes.slow_until[blocked] = ends
            lanes.slowdown[blocked] = math.ceil(self._slowdown * PER_MILLE)
        self._state.announced = [each for each in self._state.announced if each[1] > now]
        for lane, end, slowdown in self._state.announced:
            until = lanes.closed_until if slowdown is None else lanes.slow_until
            until[lane] = max(until[lane], end)
            lanes.slowdown[lane] = max(lanes.slowdown[lane], math.ceil((slowdown or 0) * PER_MILLE))
        for charger in self._state.rules.chargers:
            lanes.closed_until[charger] = self._state.closed_until.get(charger, 0)
        return lanes
