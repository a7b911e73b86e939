import itertools
import math

import pytest

from layouts.layout import Lane, Layout, Node, TravelMatrix
from visualizer.floor_map import place


def floor(lanes, **given):
    names = dict.fromkeys([*"".join(lanes.split()), *given])
    nodes = {name: Node(*given.get(name, ())) for name in names}
    return Layout(nodes, tuple(Lane(a, b, time=1) for a, b in lanes.split()))


def nearest_pair(points):
    return min(math.dist(a, b) for a, b in itertools.combinations(points.values(), 2))


def test_given_coordinates_are_kept():
    assert place(floor("ab", a=(0, 5), b=(2.5, -1))) == {"a": (0, 5), "b": (2.5, -1)}


def test_a_corridor_without_coordinates_runs_level_from_left_to_right():
    points = place(floor("ab bc cd"))
    assert [x - points["a"][0] for x, _ in points.values()] == pytest.approx([0, 1, 2, 3], abs=0.01)
    assert [y - points["a"][1] for _, y in points.values()] == pytest.approx([0] * 4, abs=0.05)


def test_a_node_without_coordinates_goes_between_its_neighbours():
    points = place(floor("ab bc", a=(0, 0), c=(0, 100)))
    assert (points["a"], points["c"]) == ((0, 0), (0, 100))
    assert points["b"] == pytest.approx((0, 50), abs=2)


@pytest.mark.parametrize(
    "layout",
    [
        floor("ab ac ad ae"),
        floor("ab bc ca", a=(0, 0), b=(0, 0), c=(0, 0)),
        floor("ab bc", a=(0, 0), b=(0, 0), c=(1, 0)),
        floor("ab cd ef", z=()),
        floor("ab bc de", a=(7, 7)),
        floor("", a=(), b=()),
        TravelMatrix(("a", "b", "c"), ((0, 0, 0),) * 3, {}),
        TravelMatrix(("a", "b", "c"), ((0, 1, 50), (2, 0, 1), (90, 1, 0)), {}),
    ],
)
def test_no_two_nodes_share_a_point(layout):
    points = place(layout)
    assert list(points) == list(layout.nodes)
    assert nearest_pair(points) > 0.4
    assert points == place(layout)


def test_a_lone_node_is_placed():
    assert place(floor("", a=())) == {"a": (0, 0)}
    assert place(TravelMatrix(("a",), ((0,),), {})) == {"a": (0, 0)}


def test_a_large_grid_without_coordinates_unfolds():
    cells = list(itertools.product(range(25), range(10)))
    lanes = [
        Lane(str(a), str(b), time=1)
        for a, b in itertools.combinations(cells, 2)
        if math.dist(a, b) == 1
    ]
    points = place(Layout({str(cell): Node() for cell in cells}, tuple(lanes)))
    assert nearest_pair(points) > 0.2
    assert abs(points["(24, 5)"][0] - points["(0, 5)"][0]) > 20
