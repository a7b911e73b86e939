"""The length of a LIF trajectory, which is a NURBS curve."""

from __future__ import annotations

import math
from bisect import bisect_right
from itertools import pairwise

from layouts.plants.lif_json import Entry, entries, field, listed
from layouts.plants.plant import measure

Point = tuple[float, float]
Weighted = tuple[float, float, float]

MEETS_WITHIN = 0.1  # metres
HIGHEST_DEGREE = 10
CHORDS = 16  # for each span between two knots; an even number


def curve_length(trajectory: Entry, start: Point, end: Point) -> float | None:
    """None if the curve is malformed, or does not join `start` and `end`."""
    points = [_weighted(point) for point in entries(trajectory, "controlPoints")]
    knots = [measure(knot, "knotVector") or 0 for knot in listed(trajectory, "knotVector")]
    given = measure(field(trajectory, "degree"), "degree")
    degree = int(given or len(knots) - len(points) - 1)
    if not (
        0 < degree <= min(HIGHEST_DEGREE, len(points) - 1)
        and len(knots) == len(points) + degree + 1
        and knots == sorted(knots)
        and knots[degree] < knots[len(points)]
        and all(weight > 1e-9 for _, _, weight in points)
    ):
        return None
    spans = [(a, b) for a, b in pairwise(knots[degree : len(points) + 1]) if a < b]
    samples = []
    for low, high in spans:
        span = bisect_right(knots, low) - 1
        places = (low + (high - low) * step / CHORDS for step in range(CHORDS + 1))
        samples.append([_point_at(place, span, degree, knots, points) for place in places])
    first, last = samples[0][0], samples[-1][-1]
    # Some exporters give both directions of a lane the same curve.
    misses = (max(math.dist(first, a), math.dist(last, b)) for a, b in ((start, end), (end, start)))
    if min(misses) > MEETS_WITHIN:
        return None
    # Chords fall short by the square of their size, so two sizes tell by how much.
    fine, coarse = (sum(_chords(run[::stride]) for run in samples) for stride in (1, 2))
    return round(fine + (fine - coarse) / 3, 4)


def _weighted(point: Entry) -> Weighted:
    x, y, weight = (measure(field(point, key), key) for key in ("x", "y", "weight"))
    weight = 1 if weight is None else weight
    return (x or 0) * weight, (y or 0) * weight, weight


def _point_at(
    place: float, span: int, degree: int, knots: list[float], points: list[Weighted]
) -> Point:
    """De Boor's algorithm."""
    mixed = points[span - degree : span + 1]
    for level in range(1, degree + 1):
        for index in range(degree, level - 1, -1):
            low, high = knots[span - degree + index], knots[span + 1 + index - level]
            share = min(1, (place - low) / (high - low))
            (x0, y0, w0), (x1, y1, w1) = mixed[index - 1], mixed[index]
            rest = 1 - share
            mixed[index] = rest * x0 + share * x1, rest * y0 + share * y1, rest * w0 + share * w1
    x, y, weight = mixed[degree]
    return x / weight, y / weight


def _chords(points: list[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(points))
