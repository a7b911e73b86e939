"""The SimPy process of one vehicle."""

from __future__ import annotations

from array import array
from typing import NamedTuple

import numpy as np
import simpy

from shopweave_base.compiling import Ints
from sim.planning.energy import charging_time
from sim.planning.routing.reservations import ARRIVE, CHARGE, ENTER, LOAD, QUIT
from sim.problem.roadmap import NONE
from sim.running.battery import BatteryMeter
from sim.running.state import Actor, RunState, Waits

STEPS_A_LOOK = 24  # Python reads so many rows of an array nearly as fast as a few.


class Leg(NamedTuple):
    """A transport that was carried out, from node to node."""

    transport: int
    source: int
    pickup: int
    target: int
    dropoff: int


class VehicleProcess(Actor):
    """Takes its steps in order, each when its time, its turn, its lane and its part allow."""

    def __init__(self, state: RunState, index: int) -> None:
        super().__init__(state)
        node, spec = state.rules.starts[index], state.rules.roadmap.specs[index]
        self.handling = int(spec["handling"])
        self.battery = BatteryMeter(spec) if spec["capacity"] else None
        self.charges: list[tuple[int, int, int]] = []  # node, start and end
        self.steps: Ints = np.empty((0, 6), np.int64)  # As lists, a large plan takes 400 MB.
        self.node = node  # where it stands, or where it is driving to
        self.driving = False
        self.held = NONE if state.rules.roadmap.is_depot[node] else node
        self.ready = 0  # when it is through its lane, or has loaded, unloaded or charged
        self.cargo = NONE
        self.unloading = NONE
        self.visited, self.arrivals, self.departures = (
            array("q", [node]),
            array("q", [0]),
            array("q"),
        )
        self.loaded = (node, 0)  # where and when the cargo was picked up
        self.delivered: list[Leg] = []
        self.resumes = 0  # after a failure

    def follow(self) -> Waits:
        state, steps = self.state, self.steps
        env, now, count, rows = state.env, state.now, len(steps), list[list[int]]()
        while self.position < count or self.unloading != NONE:
            if self.unloading != NONE:
                if self.ready > now:
                    yield env.timeout(self.ready - now)
                    now = self.ready
                state.end(self.unloading)
                self.unloading = NONE
                continue
            rows = rows or steps[self.position : self.position + STEPS_A_LOOK].tolist()[::-1]
            kind, subject, resource, turn, time, drive = rows.pop()
            if self.ready > time and kind != QUIT:
                time = self.ready
            if time > now:
                yield env.timeout(time - now)
                now = time
            while (obstacle := self._obstacle(kind, subject, resource, turn, now)) is not None:
                yield obstacle
                now = state.now
            if kind <= ARRIVE:
                self._move(kind, subject, resource, drive, now)
            elif resource == NONE:
                self._handle(kind, subject, now)
            else:
                state.reserved[resource].release(self, now)
                if kind == CHARGE:
                    self._charge(resource, subject, drive, now)
            self.position += 1

    def _obstacle(
        self, kind: int, subject: int, resource: int, turn: int, now: int
    ) -> simpy.Event | None:
        """What a step still has to wait for."""
        state, corridors = self.state, self.state.corridors
        if kind == ARRIVE and self.held in corridors and corridors[self.held].inside[0] is not self:
            return corridors[self.held].change(state.env)
        if resource == NONE:
            return self._missing_part(subject) if kind == LOAD else None
        if resource in corridors:
            if not corridors[resource].admits(turn, subject):
                return corridors[resource].change(state.env)
        elif (reserved := state.reserved[resource]).turn != turn:
            return reserved.request(state.env, turn)
        if kind != ARRIVE:
            free = state.closed_until.get(resource, now)
        elif reserved.left_by is not self:
            free = reserved.left_at + state.rules.roadmap.clearance
        else:
            return None
        return state.env.timeout(free - now) if free > now else None

    def _missing_part(self, transport: int) -> simpy.Event | None:
        state = self.state
        for source in state.rules.predecessors[state.rules.shop.operations + transport]:
            if state.ended[source] == NONE:
                return state.ending(source)
            if (rest := state.ended[source] + state.rules.wait[source] - state.now) > 0:
                return state.env.timeout(rest)
        return None

    def _move(self, kind: int, node: int, resource: int, drive: int, now: int) -> None:
        state = self.state
        if self.held in state.corridors:
            state.corridors[self.held].leave()
        elif self.held != NONE:
            state.reserved[self.held].release(self, now)
        if resource in state.corridors:
            state.corridors[resource].enter(self, node)
        self.held = resource
        self.node = node
        # On a travel matrix nothing can hold a drive up, so its arrival is no step of its own.
        self.driving = kind == ENTER and resource != NONE
        if kind == ENTER:
            if resource in state.slow:
                drive = state.slow_crossing(resource, drive)
            self.ready = now + drive
            self.departures.append(now)
        if not self.driving:
            self.visited.append(node)
            self.arrivals.append(max(now, self.ready))

    def _charge(self, charger: int, planned_level: int, ticks: int, now: int) -> None:
        assert self.battery is not None
        level = self.battery.reading(self, now).level
        end = now + charging_time(self.battery.charge, level, planned_level, ticks)
        self.ready = self.state.closed_until[charger] = end
        self.charges.append((self.node, now, end))

    def _handle(self, kind: int, transport: int, now: int) -> None:
        task = self.state.rules.shop.operations + transport
        self.ready = now + self.handling
        if kind == LOAD:
            self.cargo, self.loaded = transport, (self.node, now)
            self.state.began[task] = now
        else:
            self.cargo = NONE
            self.unloading = task
            self.delivered.append(Leg(transport, *self.loaded, self.node, self.ready))
