"""Which nodes of a floor reach which, also while some are taken. Quick on large floors."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from layouts.layout import Layout

SHORTEST = 1e-9  # A sparse graph takes a length of 0 for no lane at all.


class Network:
    """A layout's ways, each as long as its lane's time or else its length."""

    def __init__(self, layout: Layout) -> None:
        self._names = list(layout.nodes)
        self._index = {name: number for number, name in enumerate(self._names)}
        self._ways = {
            way: lane.time or lane.length or SHORTEST for lane in layout.lanes for way in lane.ways
        }
        self._source = self._numbers([source for source, _ in self._ways])
        self._target = self._numbers([target for _, target in self._ways])
        self._length = np.array(list(self._ways.values()), float)

    @cached_property
    def neighbours(self) -> dict[str, set[str]]:
        """The nodes that share a lane with each node, whichever way it leads."""
        neighbours: dict[str, set[str]] = {name: set() for name in self._names}
        for source, target in self._ways:
            neighbours[source].add(target)
            neighbours[target].add(source)
        return neighbours

    def component(self, node: str) -> set[str]:
        """The nodes to which a vehicle can drive from `node`, and back."""
        return {self._names[number] for number in np.flatnonzero(self._component(node, ()))}

    def serves(
        self,
        node: str,
        stops: Collection[str],
        bays: Sequence[str],
        own: Sequence[str] | None = None,
    ) -> bool:
        """Whether `node`, `stops` and any one bay (of `own`) reach each other past no other bay."""
        inside = self._component(node, bays)
        entered, left = self._target[inside[self._source]], self._source[inside[self._target]]
        taken = self._numbers(bays if own is None else own)
        return bool(
            inside[self._numbers(stops)].all()
            and np.isin(taken, entered).all()
            and np.isin(taken, left).all()
        )

    def distances_to(self, goals: Sequence[str]) -> dict[str, float]:
        """The distance to the nearest goal, from each node that reaches one."""
        distances = dijkstra(self._graph(()).T, indices=self._numbers(goals), min_only=True)
        return {n: d for n, d in zip(self._names, distances.tolist(), strict=True) if d < np.inf}

    def nearest(
        self, starts: Sequence[str], goals: Sequence[str], taken: Sequence[str]
    ) -> tuple[int, str] | None:
        """The index of the start that is nearest to a goal, and that goal."""
        distances, _, goal = dijkstra(
            self._graph(taken).T,
            indices=self._numbers(goals),
            min_only=True,
            return_predecessors=True,
        )
        numbers = self._numbers(starts)
        best = int(distances[numbers].argmin())
        if distances[numbers[best]] == np.inf:
            return None
        return best, self._names[goal[numbers[best]]]

    def nodes_between(self, stops: Sequence[str]) -> set[str]:
        """The nodes on a shortest way from each stop to each other."""
        graph, numbers = self._graph(()), self._numbers(stops).tolist()
        between = set(numbers)
        for origin in numbers:
            previous = dijkstra(graph, indices=origin, return_predecessors=True)[1]
            walked = {origin}
            for node in numbers:
                while node >= 0 and node not in walked:
                    walked.add(node)
                    node = int(previous[node])
            between |= walked
        return {self._names[number] for number in between}

    def _component(self, node: str, taken: Sequence[str]) -> NDArray[np.bool_]:
        labels = connected_components(self._graph(taken), connection="strong")[1]
        inside: NDArray[np.bool_] = labels == labels[self._index[node]]
        return inside

    def _graph(self, taken: Sequence[str]) -> csr_array:
        free = np.ones(len(self._names), bool)
        free[self._numbers(taken)] = False
        kept = free[self._source] & free[self._target]
        ends = (self._source[kept], self._target[kept])
        return csr_array((self._length[kept], ends), (len(free), len(free)))

    def _numbers(self, names: Collection[str]) -> NDArray[np.int32]:
        return np.array([self._index[name] for name in names], np.int32)
