"""Nodes and lanes as SimPy resources that are granted in the plan's order."""

from __future__ import annotations

import simpy

from sim.problem.roadmap import NEVER


class Reserved:
    """A node or lane that one vehicle holds at a time.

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
