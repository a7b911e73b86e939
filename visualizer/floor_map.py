"""A layout as geometry. Points are complex numbers with `y` downwards, as on a screen."""

from __future__ import annotations

import cmath
import itertools
import math
from collections import defaultdict
from collections.abc import Container, Iterable
from statistics import median

import numpy as np

from layouts.layout import LaneKey, Layout, TravelMatrix, lane_key

MOST_MATRIX_LINES = 12  # nodes; beyond that, a line for each pair is only noise


class FloorMap:
    """Nodes, lanes and resting places; empty for a shop without transport."""

    def __init__(
        self,
        layout: Layout | TravelMatrix | None,
        bays: Iterable[str] = (),
        stations: Container[str] | None = None,
    ) -> None:
        """Further `bays` can be marked, and the `stations` limited to those of interest."""
        self.is_matrix = isinstance(layout, TravelMatrix)
        placed = place(layout) if layout else {}
        self.point = {name: complex(x, -y) for name, (x, y) in placed.items()}
        self.names = list(self.point)
        self.points = np.array(list(self.point.values()), dtype=complex)
        self.stations = {
            name: node
            for name, node in (layout.stations.items() if layout else ())
            if stations is None or name in stations
        }
        self.stations_at: dict[str, list[str]] = defaultdict(list)
        for station, node in self.stations.items():
            self.stations_at[node].append(station)

        nodes = layout.nodes if isinstance(layout, Layout) else {}
        self.depots = {name for name, node in nodes.items() if node.depot}
        self.bays = {name for name, node in nodes.items() if node.parking}.union(bays)

        self.chargers = set(layout.chargers if layout else ())
        self.zones = layout.zones if isinstance(layout, Layout) else {}
        self.twins = layout.twins if isinstance(layout, Layout) else frozenset()

        ways = _ways(layout)
        self.lanes = [way for way in ways if way[::-1] not in ways or way == lane_key(*way)]
        self.lane_number: dict[LaneKey, int] = {
            lane_key(*way): number for number, way in enumerate(self.lanes)
        }
        zoned = [set(zone.nodes) for zone in self.zones.values()]
        self.zone_nodes = set[str]().union(*zoned)
        self.zone_lanes = {way for nodes in zoned for way in self.lanes if nodes.issuperset(way)}
        self.one_way = np.array([way[::-1] not in ways for way in self.lanes], dtype=bool)
        self.tails = np.array([self.point[a] for a, _ in self.lanes], dtype=complex)
        self.heads = np.array([self.point[b] for _, b in self.lanes], dtype=complex)

        xs, ys = (self.points.real, self.points.imag) if placed else (np.zeros(1), np.zeros(1))
        self.centre = complex(xs.min() + xs.max(), ys.min() + ys.max()) / 2
        self.size = complex(np.ptp(xs), np.ptp(ys))
        lengths = abs(self.heads - self.tails)
        self.spacing = float(np.median(lengths)) if self.lanes else abs(self.size) / 6 or 1.0

    def nearest(self, point: complex, reach: float) -> str | None:
        """The node nearest to `point`, if it is within `reach`."""
        if not self.names:
            return None
        distances = abs(self.points - point)
        return self.names[int(distances.argmin())] if distances.min() <= reach else None


def _ways(layout: Layout | TravelMatrix | None) -> dict[tuple[str, str], None]:
    """Every direction that can be driven, in the layout's order."""
    if isinstance(layout, TravelMatrix):
        shown = layout.nodes if len(layout.nodes) <= MOST_MATRIX_LINES else ()
        return dict.fromkeys(itertools.permutations(shown, 2))
    return dict.fromkeys(way for lane in layout.lanes for way in lane.ways) if layout else {}


def place(layout: Layout | TravelMatrix) -> dict[str, tuple[float, float]]:
    """A point for every node, `y` upwards, no two alike, and the same on every call."""
    given = _given(layout)
    if len(given) < len(layout.nodes):
        from visualizer import embedding  # loads scipy, which most layouts never need

        if isinstance(layout, TravelMatrix):
            given = embedding.embed_matrix(layout)
        else:
            given = embedding.embed_floor(layout, given)
    points = _spread(given, _spacing(layout, given))
    return {name: (points[name].real, points[name].imag) for name in layout.nodes}


def _given(layout: Layout | TravelMatrix) -> dict[str, complex]:
    if isinstance(layout, TravelMatrix):
        return {}
    given = {
        name: complex(node.x, node.y)
        for name, node in layout.nodes.items()
        if node.x is not None and node.y is not None
    }
    # Exporters that know no positions put everything at the origin.
    return {} if len(given) > 1 and len(set(given.values())) == 1 else given


def _spacing(layout: Layout | TravelMatrix, points: dict[str, complex]) -> float:
    lanes = layout.lanes if isinstance(layout, Layout) else ()
    lengths = [abs(points[lane.source] - points[lane.target]) for lane in lanes]
    return median([length for length in lengths if length > 1e-9] or [1.0])


def _spread(points: dict[str, complex], spacing: float) -> dict[str, complex]:
    """Move nodes that share a point onto a small circle round it."""
    piles = defaultdict(list)
    for name, point in points.items():
        piles[round(point.real / spacing, 4), round(point.imag / spacing, 4)].append(name)
    spread = dict(points)
    for pile in piles.values():
        if len(pile) > 1:
            for index, name in enumerate(pile):
                spread[name] += cmath.rect(spacing / 4, math.tau * (index / len(pile) + 1 / 8))
    return spread
