"""Positions for nodes without coordinates, such that distances resemble travel times.

Points are complex numbers, which makes turning and scaling a multiplication.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph, linalg

from layouts.floor_graph import FloorGraph
from layouts.layout import Layout, TravelMatrix

Points = NDArray[np.complex128]
Numbers = NDArray[np.float64]

ALL_PAIRS = 200  # up to this many nodes, every pair's distance is used
PIVOTS = 24


def embed_matrix(matrix: TravelMatrix) -> dict[str, complex]:
    """Put the nodes of a travel matrix round an ellipse, with near ones as neighbours.

    Trips run between any two nodes, so only the outside has room for labels.
    """
    times = np.array(matrix.times, dtype=float)
    angles = np.angle(_project(times + times.T))
    turns = np.argsort(np.argsort(np.round((angles - angles[0]) % math.tau, 6), kind="stable"))
    circle = -(len(turns) - 1) / 4 * np.exp(-1j * math.tau * turns / len(turns))
    return dict(zip(matrix.nodes, (1.8 * circle.real + 1j * circle.imag).tolist(), strict=True))


def embed_floor(layout: Layout, given: dict[str, complex]) -> dict[str, complex]:
    """Place the nodes that are not `given`; parts with no given node go beside the rest."""
    names = list(layout.nodes)
    graph = _graph(layout)
    known = np.array([name in given for name in names])
    points = np.array([given.get(name, 0) for name in names], dtype=complex)
    unit = _unit(graph, points, known)
    _, part_of = csgraph.connected_components(graph, directed=False)
    order = np.argsort(part_of, kind="stable")
    loose = []
    for members in np.split(order, np.flatnonzero(np.diff(part_of[order])) + 1):
        if known[members].all():
            continue
        part = graph[members][:, members] if len(members) > 1 else None
        shape = unit * _shape(part) if part is not None else np.zeros(1, dtype=complex)
        if known[members].any():
            points[members] = _anchor(shape, part, points[members], known[members])
            known[members] = True
        else:
            points[members] = shape
            loose.append(members)
    _shelve(points, loose, points[known], unit)
    return dict(zip(names, points.tolist(), strict=True))


def _graph(layout: Layout) -> Any:
    """Lane lengths relative to the median, limited so that no lane vanishes or dominates."""
    lengths = {}
    for lane in layout.lanes:
        a, b = lane.source, lane.target
        lengths[a, b] = lengths[b, a] = lane.time or lane.length or 1
    values = np.array(list(lengths.values()), dtype=float)
    values = np.clip(values / (np.median(values) if lengths else 1), 0.5, 3)
    return FloorGraph(layout.nodes, dict(zip(lengths, values, strict=True))).matrix


def _unit(graph: Any, points: Points, known: NDArray[np.bool_]) -> float:
    """The length of a typical lane, in the given coordinates."""
    a, b = graph.nonzero()
    lengths = abs(points[a] - points[b])[known[a] & known[b]]
    if (lengths > 0).any():
        return float(np.median(lengths[lengths > 0]))
    extent = abs(points[known] - points[known].mean()).max() if known.any() else 0
    return float(2 * extent / math.sqrt(len(points))) or 1.0


def _shape(graph: Any) -> Points:
    """One connected part, with its lanes as level and upright as they can be."""
    if graph.shape[0] <= ALL_PAIRS:
        distances = csgraph.dijkstra(graph)
        points = _relax(_project(distances), distances)
    else:
        distances = _pivot_distances(graph)
        points = _relax_sparsely(_project(distances), graph, distances)
    a, b = graph.nonzero()
    lanes = points[a] - points[b]
    points = _level(points / (abs(lanes).mean() or 1), lanes)
    if np.ptp(points.imag) > np.ptp(points.real):
        points = points * 1j
    return -points if points[0].real > points.real.mean() else points


def _pivot_distances(graph: Any) -> Numbers:
    """Distances from a few nodes, each as far as possible from those before it."""
    rows = [csgraph.dijkstra(graph, indices=0)]
    while len(rows) < PIVOTS:
        rows.append(csgraph.dijkstra(graph, indices=int(np.min(rows, axis=0).argmax())))
    return np.array(rows)


def _project(distances: Numbers) -> Points:
    """Pivot multidimensional scaling (Brandes and Pich, 2006)."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(centred @ centred.T)
    axes = (vectors.T @ centred / np.maximum(values, 1e-9)[:, None] ** 0.25)[::-1]
    points: Points = axes[0] + 1j * axes[min(1, len(axes) - 1)]
    return points


def _relax(points: Points, distances: Numbers) -> Points:
    """Stress majorisation, from a start nudged so that twins such as two spurs come apart."""
    if len(points) < 2:
        return points
    points = _nudged(points)
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(120):
        gaps = points[:, None] - points
        pull = (weights * distances * gaps / np.maximum(abs(gaps), 1e-9)).sum(axis=1)
        points = inverse @ pull.real + 1j * (inverse @ pull.imag)
    return points


def _nudged(points: Points) -> Points:
    return np.asarray(points + 0.01 * np.exp(2.4j * np.arange(len(points))), np.complex128)


def _relax_sparsely(points: Points, graph: Any, to_pivots: Numbers) -> Points:
    """The same for a large part, heeding only near nodes and pivots."""
    count = len(points)
    a, b = graph.nonzero()
    points = _nudged(points / abs(points[a] - points[b]).mean())
    lanes = graph.sign()
    pairs = (graph @ lanes + lanes @ graph).multiply((lanes @ lanes).power(-1.0)).tocoo()
    apart = pairs.row != pairs.col
    nodes = np.concatenate([a, pairs.row[apart], np.tile(np.arange(count), len(to_pivots))])
    others = np.concatenate([b, pairs.col[apart], np.repeat(to_pivots.argmin(axis=1), count)])
    distances = np.concatenate([graph[a, b], pairs.data[apart], to_pivots.ravel()])
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    weights[-to_pivots.size :] *= count / len(to_pivots) / 2  # a pivot stands for its region
    totals = np.bincount(nodes, weights)
    for _ in range(60):
        gaps = points[nodes] - points[others]
        pull = weights * (points[others] + distances * gaps / np.maximum(abs(gaps), 1e-9))
        points.real = np.bincount(nodes, pull.real) / totals
        points.imag = np.bincount(nodes, pull.imag) / totals
    return points


def _level(points: Points, lanes: Points) -> Points:
    """Turn the points so that the `lanes` lie along the axes."""
    turned: Points = points * np.exp(-1j * np.angle((lanes**4).sum()) / 4)
    return turned


def _anchor(shape: Points, graph: Any, given: Points, known: NDArray[np.bool_]) -> Points:
    """Fit a shape to its given nodes, and ease what does not fit along the lanes."""
    target = given[known] - given[known].mean()
    fits = []
    for mirrored in (shape, shape.conj()):
        centred = mirrored - mirrored[known].mean()
        turn = np.vdot(centred[known], target) / (np.vdot(centred[known], centred[known]) or 1)
        fits.append(centred * (turn or 1) + given[known].mean())
    points: Points = min(fits, key=lambda fit: round(abs(fit - given)[known].sum(), 6))
    free = sparse.csr_array(csgraph.laplacian(graph.power(-1)))[~known]
    misfit = (given - points)[known]
    points[~known] += linalg.spsolve(free[:, ~known].astype(complex), -free[:, known] @ misfit)
    points[known] = given[known]
    return points


def _shelve(points: Points, parts: list[NDArray[np.intp]], placed: Points, gap: float) -> None:
    """Put parts in rows below what is placed already, largest first."""
    sizes = [(np.ptp(points[part].real) + gap, np.ptp(points[part].imag) + gap) for part in parts]
    limit = math.sqrt(2 * sum(width * height for width, height in sizes))
    corner = complex(placed.real.min(), placed.imag.min() - gap) if len(placed) else 0j
    x = y = row_height = 0.0
    for part, (width, height) in sorted(zip(parts, sizes, strict=True), key=lambda p: -len(p[0])):
        if x > 0 and x + width > limit:
            x, y, row_height = 0.0, y - row_height, 0.0
        top_left = complex(points[part].real.min(), points[part].imag.max())
        points[part] += corner + complex(x, y) - top_left
        x, row_height = x + width, max(row_height, height)
