"""The SimPy process of one vehicle, the log that it keeps, and its battery as read from that."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import simpy

from shopweave_base.compiling import Ints, Record
from sim.planning.energy import charging_time
from sim.planning.plan import KIND, RESOURCE, TURN
from sim.planning.routing.reservations import ARRIVE, CHARGE, ENTER, LOAD, QUIT
from sim.problem.roadmap import BATTERY_FIELDS, NEVER, NONE
from sim.running.processes.state import Actor, RunState, Waits

STEPS_A_LOOK = 24  # Python reads so many rows of an array nearly as fast as a few.
STEPS_AHEAD = 6  # reach past a stop, and the zones on the way, to a vehicle's next lane or node


class Leg(NamedTuple):
    """A transport that was carried out, from node to node."""

    transport: int
    source: int
    pickup: int
    target: int
    dropoff: int


class Log:
    """Where a vehicle has been, what it has carried and when it has charged."""

    def __init__(self, start: int) -> None:
        self.visited, self.arrivals = array("q", [start]), array("q", [0])
        self.departures = array("q")
        self.loaded: tuple[int, int] | None = None  # where and when the part aboard was picked up
        self.delivered: list[Leg] = []
        self.charges: list[tuple[int, int, int]] = []  # node, start and end


class BatteryMeter:
    """Standing still draws nothing from the `makespan` on. It has been `flat` since that tick."""

    def __init__(self, spec: Record, makespan: int = NEVER) -> None:
        self._capacity, self.level, self._reserve, *rates = (int(spec[f]) for f in BATTERY_FIELDS)
        self._drive, self._loaded, self._idle, self.charge = rates
        self._makespan = makespan
        self.drawn = self.lacking = 0
        self.flat: int | None = None
        self._time = self._drives = self._charges = self._legs = 0  # how far it has been read

    def reading(self, log: Log, until: int) -> BatteryMeter:
        """The state at a tick by which the vehicle's charges have ended."""
        while self._drives < len(log.arrivals) - 1:
            rate, changes = self._set_out(log)
            last, node = len(log.arrivals) - 1, self._drives + 1
            while node < last and log.arrivals[node] == log.departures[node] < changes:
                node += 1
            self._drives = node
            self._draw(rate, log.arrivals[node])
        ahead = object.__new__(BatteryMeter)  # `copy.copy` would take longer than the reading.
        ahead.__dict__.update(self.__dict__)
        if len(log.departures) == len(log.arrivals):
            ahead._draw(ahead._set_out(log)[0], until)
        else:
            ahead._stand_until(log, until)
        return ahead

    def _set_out(self, log: Log) -> tuple[int, int]:
        """Stand until the next drive. Return its draw, and when the vehicle's load next changes."""
        depart, legs = log.departures[self._drives], log.delivered
        self._stand_until(log, depart)
        while self._legs < len(legs) and legs[self._legs].dropoff <= depart:
            self._legs += 1
        pickup, dropoff = log.loaded[1] if log.loaded else NEVER, NEVER
        if self._legs < len(legs):
            pickup, dropoff = legs[self._legs].pickup, legs[self._legs].dropoff
        return (self._loaded, dropoff) if pickup <= depart else (self._drive, pickup)

    def _stand_until(self, log: Log, time: int) -> None:
        for _, start, end in log.charges[self._charges :]:
            if start >= time:
                break
            self._draw(self._idle, min(start, self._makespan))
            self.level = min(self._capacity, self.level + self.charge * (end - start))
            self._time, self._charges = end, self._charges + 1
        self._draw(self._idle, min(time, self._makespan))
        self._time = max(self._time, time)

    def _draw(self, rate: int, until: int) -> None:
        amount = rate * max(0, until - self._time)
        if self.flat is None and amount and self.level - amount < self._reserve:
            self.flat = self._time + (self.level - self._reserve) // rate
        self.level, self.drawn = self.level - amount, self.drawn + amount
        self.lacking = max(self.lacking, self._reserve - self.level)
        self._time = max(self._time, until)


class VehicleProcess(Actor):
    """Takes its steps in order, each when its time, its turn, its lane and its part allow."""

    def __init__(self, state: RunState, index: int) -> None:
        super().__init__(state)
        node, spec = state.rules.starts[index], state.rules.roadmap.specs[index]
        self.handling = int(spec["handling"])
        self.battery = BatteryMeter(spec) if spec["capacity"] else None
        self.log = Log(node)
        self.steps: Ints = np.empty((0, 6), np.int64)  # As lists, a large plan takes 400 MB.
        self.node = node  # where it stands, or where it is driving to
        self.driving = False
        self.held = NONE if state.rules.roadmap.is_depot[node] else node
        self.ready = 0  # when it is through its lane, or has loaded, unloaded or charged
        self.cargo = NONE
        self.unloading = NONE
        self.resumes = 0  # after a failure
        self.watches: Sequence[VehicleProcess] = ()  # the others, if it keeps out of their queues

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
            if kind == ENTER and self.watches and self._may_meet_a_queue():
                yield env.timeout(max(1, drive))
                now, rows = state.now, []
                continue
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
            if free > now and kind == ENTER:
                state.on_hold_up(resource)
        elif reserved.left_by is not self:
            free = reserved.left_at + state.rules.roadmap.clearance
        else:
            return None
        return state.env.timeout(free - now) if free > now else None

    def _may_meet_a_queue(self) -> bool:
        """Whether the node beyond its lane is not free yet, while another faces a closed lane.

        A wait inside the lane would drain its battery, so it waits before it. That cannot end in a
        deadlock, since a closed lane opens by itself.
        """
        state, (node, turn) = self.state, self._next(ARRIVE)
        if node == NONE or state.reserved[node].turn == turn:
            return False
        lanes = (other._next(ENTER)[0] for other in self.watches)
        return any(state.closed_until.get(lane, 0) > state.now for lane in lanes)

    def _next(self, kind: int) -> tuple[int, int]:
        """The resource and turn of its next step of a kind, or NONE if that is far."""
        for step in self.steps[self.position : self.position + STEPS_AHEAD].tolist():
            if step[KIND] == kind:
                return step[RESOURCE], step[TURN]
        return NONE, NONE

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
            self.log.departures.append(now)
        if not self.driving:
            self.log.visited.append(node)
            self.log.arrivals.append(max(now, self.ready))

    def _charge(self, charger: int, planned_level: int, ticks: int, now: int) -> None:
        assert self.battery is not None
        level = self.battery.reading(self.log, now).level
        end = now + charging_time(self.battery.charge, level, planned_level, ticks)
        self.ready = self.state.closed_until[charger] = end
        self.log.charges.append((self.node, now, end))

    def _handle(self, kind: int, transport: int, now: int) -> None:
        task = self.state.rules.shop.operations + transport
        self.ready = now + self.handling
        if kind == LOAD:
            self.cargo, self.log.loaded = transport, (self.node, now)
            self.state.began[task] = now
        else:
            assert self.log.loaded is not None
            self.log.delivered.append(Leg(transport, *self.log.loaded, self.node, self.ready))
            self.cargo, self.log.loaded, self.unloading = NONE, None, task
