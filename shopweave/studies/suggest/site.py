"""The ground of a floor: where there is room for a new lane or node, and how long a lane takes."""

from __future__ import annotations

import math
from dataclasses import replace
from statistics import median
from typing import Any

import numpy as np

from layouts.layout import Lane, Layout
from scenarios.scenario import Scenario

CLEARANCE = 0.15  # between a new lane and any other node, as a share of a usual lane's length


class Site:
    """Points are complex numbers. Unless every node has one, nothing is known to be free.

    On a grid map, whose nodes are named after their cells, every other cell may be a wall.
    """

    def __init__(self, scenario: Scenario) -> None:
        layout = scenario.layout
        assert isinstance(layout, Layout)
        self._scenario = scenario
        self.point = {
            name: complex(node.x, node.y)
            for name, node in layout.nodes.items()
            if node.x is not None and node.y is not None
        }
        placed = len(self.point) == len(layout.nodes)
        lanes = [lane for lane in layout.lanes if placed and self.distance(*lane.ways[0])]
        self.is_known = bool(lanes)
        self.is_grid = self.is_known and all(_is_cell(*each) for each in self.point.items())
        if not self.is_known:
            return
        self.spacing = median(self.distance(*lane.ways[0]) for lane in lanes)
        self.points = np.array(list(self.point.values()))
        self._tails = np.array([self.point[lane.source] for lane in lanes])
        self._heads = np.array([self.point[lane.target] for lane in lanes])
        self._usual = sorted(lanes, key=self._pace)[len(lanes) // 2]

    def distance(self, a: str, b: str) -> float:
        return abs(self.point[a] - self.point[b])

    def ticks(self, distance: float) -> int:
        """At the pace of the floor's usual lane."""
        return max(1, math.ceil(distance * self._pace(self._usual) - 1e-9))

    def lane(self, a: str, b: str, distance: float) -> Lane:
        """A two-way lane like the usual one."""
        usual = self._usual
        lane = replace(usual, source=a, target=b, one_way=False)
        if usual.length is not None:
            length = usual.length * distance / self.distance(*usual.ways[0])
            lane = replace(lane, length=round(length, 3))
        if usual.time is not None:
            lane = replace(lane, time=self._scenario.clock.time(self.ticks(distance)))
        return lane

    def is_free(self, start: complex, end: complex) -> bool:
        """Whether a straight lane from a node would cross no lane, node or wall."""
        ends_on_a_node = bool((self.points == end).any())
        if start == end or (self.is_grid and not (ends_on_a_node and abs(end - start) == 1)):
            return False
        room = CLEARANCE * self.spacing
        others = self.points[(self.points != start) & (self.points != end)]
        if (_gap(others, start, end) < room).any():
            return False
        tails, heads = self._tails, self._heads
        if not ends_on_a_node and (_gap(end, tails, heads) < room).any():
            return False
        straddles = _side(tails, start, end) * _side(heads, start, end) < 0
        crosses = straddles & (_side(start, tails, heads) * _side(end, tails, heads) < 0)
        return not crosses.any()

    def _pace(self, lane: Lane) -> float:
        return float(self._scenario.exact_ticks(lane)) / self.distance(*lane.ways[0])


def _is_cell(name: str, point: complex) -> bool:
    column, _, row = name.partition(",")
    return column.isdecimal() and row.isdecimal() and int(column) == point.real


def _side(point: Any, start: Any, end: Any) -> Any:
    """1 to the left of a line, -1 to its right, and 0 on it."""
    return np.sign(np.round((np.conj(end - start) * (point - start)).imag, 9))


def _gap(point: Any, start: Any, end: Any) -> Any:
    """The distance from a point to a straight lane."""
    along = np.clip(((point - start) / (end - start)).real, 0, 1)
    return abs(point - (start + along * (end - start)))
