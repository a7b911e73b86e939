"""Nodes, lanes, zones and chargers as SimPy resources that are granted in the plan's order."""

from __future__ import annotations

from collections import deque

import simpy

from sim.problem.roadmap import NEVER, NONE


class Reserved:
    """A node or lane that one vehicle holds at a time, or the turns at a zone or charger.

    Granting turns in the plan's order, and not to whoever comes first, is what rules out deadlock:
    every wait is for a step that the plan has earlier, however late things run. The turns are the
    edges of an action dependency graph.
    """

    __slots__ = ("left_at", "left_by", "turn", "waiting")

    def __init__(self) -> None:
        self.turn = 0
        self.waiting: dict[int, simpy.Event] = {}
        self.left_at = -NEVER
        self.left_by: object = None

    def request(self, env: simpy.Environment, turn: int) -> simpy.Event:
        """An event for when a later turn comes."""
        granted = self.waiting[turn] = env.event()
        return granted

    def release(self, vehicle: object, now: int) -> None:
        self.left_at = now
        self.left_by = vehicle
        self.turn += 1
        if self.turn in self.waiting:
            self.waiting.pop(self.turn).succeed()

    def renumber(self) -> None:
        """Start the turns of a new plan, in which a present holder has the first."""
        self.turn = 0
        self.waiting.clear()


class Corridor:
    """A lane that holds several vehicles. They enter in the plan's order, and leave in the same."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.inside: deque[object] = deque()  # from the front
        self.turn = 0
        self._towards = NONE
        self._change: simpy.Event | None = None

    def admits(self, turn: int, towards: int) -> bool:
        follows = towards == self._towards and len(self.inside) < self._capacity
        return turn == self.turn and (follows or not self.inside)

    def change(self, env: simpy.Environment) -> simpy.Event:
        """An event for when some vehicle enters or leaves."""
        self._change = self._change or env.event()
        return self._change

    def enter(self, vehicle: object, towards: int) -> None:
        self.inside.append(vehicle)
        self.turn, self._towards = self.turn + 1, towards
        self._tell()

    def leave(self) -> None:
        self.inside.popleft()
        self._tell()

    def renumber(self) -> None:
        """Start the turns of a new plan, in which those inside have the first."""
        self.turn = len(self.inside)

    def _tell(self) -> None:
        if self._change:
            self._change.succeed()
            self._change = None
