"""The floor as a graph: quickest drives, which nodes reach which, and lanes with no way round.

scipy is slow to load, so modules that `check` and `view` need import this one late.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from layouts.layout import LaneKey, Layout, Way

Times = NDArray[np.float64]
Numbers = NDArray[np.int32]

SHORTEST = 1e-9  # A sparse graph takes a length of 0 for no lane at all.


class FloorGraph:
    """Nodes, and the time of each way between two of them.

    Arrays of times go by the `index` of `nodes`, and are infinite where no way leads.
    """

    def __init__(self, nodes: Iterable[str], ways: Mapping[Way, float]) -> None:
        self.nodes = list(nodes)
        self.index = {name: number for number, name in enumerate(self.nodes)}
        self._source = self.numbers(source for source, _ in ways)
        self._target = self.numbers(target for _, target in ways)
        self._time = np.maximum(np.array(list(ways.values()), float), SHORTEST)

    @classmethod
    def of(cls, layout: Layout) -> FloorGraph:
        """Before there is a fleet: each way is as long as its lane's time, or else its length."""
        ways = {way: lane.time or lane.length or 0 for lane in layout.lanes for way in lane.ways}
        return cls(layout.nodes, ways)

    def numbers(self, nodes: Iterable[str]) -> Numbers:
        return np.array([self.index[name] for name in nodes], np.int32)

    @cached_property
    def matrix(self) -> csr_array:
        """The times by [from, to]."""
        return self._sparse(self._source, self._target)

    def closed_at(self, nodes: Iterable[str]) -> FloorGraph:
        """With no way into these nodes, as when others rest there. A vehicle can still leave."""
        return self._without(self._marked(nodes)[self._target])

    def without_lane(self, lane: LaneKey) -> FloorGraph:
        ends = self._marked(lane)
        return self._without(ends[self._source] & ends[self._target])

    def times_from(self, sources: Iterable[str]) -> Times:
        """The quickest drives, by [source, node]."""
        return np.asarray(csgraph.dijkstra(self.matrix, indices=self.numbers(sources)))

    def times_to(self, goals: Iterable[str]) -> Times:
        """The quickest drives, by [goal, node]."""
        return np.asarray(csgraph.dijkstra(self.matrix.T, indices=self.numbers(goals)))

    def times_to_nearest(self, goals: Iterable[str]) -> Times:
        """The quickest drive to any goal, by node."""
        numbers = self.numbers(goals)
        return np.asarray(csgraph.dijkstra(self.matrix.T, indices=numbers, min_only=True))

    def nearest(
        self, starts: Sequence[str], goals: Sequence[str], taken: Sequence[str]
    ) -> tuple[int, str] | None:
        """The index of the start that is nearest to a goal past no `taken` node, and that goal."""
        barred = self._marked(taken)
        backwards = self._without(barred[self._source] | barred[self._target]).matrix.T
        times, _, goal = csgraph.dijkstra(
            backwards, indices=self.numbers(goals), min_only=True, return_predecessors=True
        )
        numbers = self.numbers(starts)
        best = int(times[numbers].argmin())
        return None if times[numbers[best]] == np.inf else (best, self.nodes[goal[numbers[best]]])

    def nodes_between(self, stops: Sequence[str]) -> set[str]:
        """The nodes on a quickest way from each stop to each other."""
        numbers = self.numbers(stops).tolist()
        between = set(numbers)
        for origin in numbers:
            previous = csgraph.dijkstra(self.matrix, indices=origin, return_predecessors=True)[1]
            walked = {origin}
            for node in numbers:
                while node >= 0 and node not in walked:
                    walked.add(node)
                    node = int(previous[node])
            between |= walked
        return {self.nodes[number] for number in between}

    @cached_property
    def neighbours(self) -> dict[str, set[str]]:
        """The nodes that share a lane with each node, whichever way it leads."""
        neighbours: dict[str, set[str]] = {name: set() for name in self.nodes}
        for source, target in zip(self._source.tolist(), self._target.tolist(), strict=True):
            neighbours[self.nodes[source]].add(self.nodes[target])
            neighbours[self.nodes[target]].add(self.nodes[source])
        return neighbours

    @cached_property
    def areas(self) -> Numbers:
        """A number for each node, the same for those that a vehicle can drive between and back."""
        return _areas(self.matrix)

    def area_of(self, node: str) -> set[str]:
        """The nodes to which a vehicle can drive from `node`, and back."""
        inside = self.areas == self.areas[self.index[node]]
        return {self.nodes[number] for number in np.flatnonzero(inside)}

    def serves(
        self,
        node: str,
        stops: Collection[str],
        bays: Sequence[str],
        own: Sequence[str] | None = None,
    ) -> bool:
        """Whether `node`, `stops` and any one bay (of `own`) reach each other past no other bay."""
        areas = self.closed_at(bays).areas
        inside = areas == areas[self.index[node]]
        entered, left = self._target[inside[self._source]], self._source[inside[self._target]]
        taken = self.numbers(bays if own is None else own)
        return bool(
            inside[self.numbers(stops)].all()
            and np.isin(taken, entered).all()
            and np.isin(taken, left).all()
        )

    def unavoidable_ways(self, source: str, target: str) -> list[Way]:
        """Those on every route from `source` to `target`, last first."""
        previous = csgraph.breadth_first_order(self.matrix, self.index[source])[1]
        route, node = [], self.index[target]
        while previous[node] >= 0:
            route.append((int(previous[node]), node))
            node = route[-1][0]
        # Turn one route round: a way of it has a detour only if it then lies on a cycle.
        on_route = np.isin(self._target, [b for _, b in route])
        turned = on_route & (previous[self._target] == self._source)
        ends = np.where(turned, [self._target, self._source], [self._source, self._target])
        areas = _areas(self._sparse(*ends))
        return [(self.nodes[a], self.nodes[b]) for a, b in route if areas[a] != areas[b]]

    def bridges(self, stops: Sequence[str]) -> dict[Way, set[str]]:
        """The lanes without which the floor falls in two, even if one-way signs are ignored.

        Each is given as the way that leads away from the first stop, with the stops beyond it.
        """
        both_ways = self.matrix + self.matrix.T
        order, parent = csgraph.depth_first_order(both_ways, self.index[stops[0]])
        # Bar the ways back up a depth-first tree: only its bridges then lie on no cycle.
        source, target = both_ways.nonzero()
        kept = parent[source] != target
        areas = _areas(csr_array((np.ones(kept.sum()), (source[kept], target[kept])), self._shape))
        beyond = defaultdict(set, {self.index[stop]: {stop} for stop in stops})
        bridges = {}
        for far in reversed(order[1:].tolist()):
            near = int(parent[far])
            beyond[near] |= beyond[far]
            if areas[near] != areas[far]:
                bridges[self.nodes[near], self.nodes[far]] = beyond[far]
        return bridges

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self.nodes), len(self.nodes)

    def _sparse(self, source: Numbers, target: Numbers) -> csr_array:
        return csr_array((self._time, (source, target)), self._shape)

    def _marked(self, nodes: Iterable[str]) -> NDArray[np.bool_]:
        marked = np.zeros(len(self.nodes), bool)
        marked[self.numbers(nodes)] = True
        return marked

    def _without(self, ways: NDArray[np.bool_]) -> FloorGraph:
        rest = FloorGraph((), {})
        rest.nodes, rest.index = self.nodes, self.index
        rest._source, rest._target = self._source[~ways], self._target[~ways]
        rest._time = self._time[~ways]
        return rest


def _areas(matrix: csr_array) -> Numbers:
    return np.asarray(csgraph.connected_components(matrix, connection="strong")[1])
