"""Where to draw each node: at its coordinates, or wherever its lanes suggest."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from statistics import median

from layouts.layout import Layout, TravelMatrix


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
