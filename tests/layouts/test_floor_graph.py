"""The floor's graph against networkx, on small random floors with one-way lanes."""

import math
from random import Random

import networkx as nx
import pytest

from layouts.floor_graph import FloorGraph

NODES = list("abcdefghi")


@pytest.fixture(params=range(25))
def floors(request):
    rng, ways = Random(request.param), {}
    for _ in range(11):
        a, b = rng.sample(NODES, 2)
        ways |= dict.fromkeys([(a, b), (b, a)][: rng.choice([1, 2, 2])], rng.randint(1, 9))
    peer = nx.DiGraph()
    peer.add_nodes_from(NODES)
    peer.add_weighted_edges_from((*way, time) for way, time in ways.items())
    return FloorGraph(NODES, ways), peer


def times_from(peer, source):
    times = nx.single_source_dijkstra_path_length(peer, source)
    return [times.get(node, math.inf) for node in NODES]


def test_times_and_areas(floors):
    graph, peer = floors
    inward = [times_from(peer.reverse(), goal) for goal in "ab"]
    assert graph.times_from("ab").tolist() == [times_from(peer, source) for source in "ab"]
    assert graph.times_to("ab").tolist() == inward
    assert graph.times_to_nearest("ab").tolist() == list(map(min, *inward))
    assert graph.area_of("a") == {"a"} | nx.descendants(peer, "a") & nx.ancestors(peer, "a")


def test_a_closed_node_can_be_left_and_a_lost_lane_driven_neither_way(floors):
    graph, peer = floors
    peer.remove_edges_from([*peer.in_edges("a"), *peer.in_edges("b"), ("c", "d"), ("d", "c")])
    narrowed = graph.closed_at("ab").without_lane(("c", "d"))
    assert narrowed.times_from(NODES).tolist() == [times_from(peer, node) for node in NODES]


def test_a_way_is_unavoidable_if_no_route_is_left_without_it(floors):
    graph, peer = floors
    for target in nx.descendants(peer, "a"):
        views = {way: nx.restricted_view(peer, [], [way]) for way in peer.edges}
        needed = {way for way, rest in views.items() if not nx.has_path(rest, "a", target)}
        assert set(graph.unavoidable_ways("a", target)) == needed


def test_bridges_know_the_stops_beyond_them(floors):
    graph, peer = floors
    floor, expected = nx.Graph(peer), {}
    for lane in nx.bridges(floor.subgraph(nx.node_connected_component(floor, "a"))):
        rest = nx.restricted_view(floor, [], [lane])
        near, far = lane if nx.has_path(rest, "a", lane[0]) else lane[::-1]
        expected[near, far] = nx.node_connected_component(rest, far) & set("abcd")
    assert graph.bridges("abcd") == expected
