"""Starts and bays that block nobody, or a refusal that says why."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from layouts.floor_graph import FloorGraph
from layouts.layout import Lane, Layout, Node
from layouts.parking import FEWEST_TRIES, Parking, choose_parking
from shopweave_base.errors import InputError


def floor(lanes, depots="", bays="", load="a", **stations):
    """Lanes such as "a-b b>c" between nodes of one letter, two-way or one-way."""
    made = tuple(Lane(a, b, 1, one_way=sign == ">") for a, sign, b in lanes.split())
    names = sorted({name for lane in made for name in lane.ways[0]})
    nodes = {name: Node(depot=name in depots, parking=name in bays) for name in names}
    return Layout(nodes, made, {"load": load, **stations})


def choose(layout, vehicles, start=None):
    return choose_parking(layout, list(layout.stations), vehicles, start)


def test_all_start_at_load_if_it_is_a_depot():
    assert choose(floor("a-b b-c", "a", "c", M="b"), 2) == Parking(("a", "a"), (None, None), ("a",))


def test_marked_bays_come_before_nearer_nodes():
    assert choose(floor("a-b a-x a-y b-c c-d c-e", bays="de", M="b"), 2).bays == ("d", "e")


def test_a_bay_on_the_only_way_to_a_station_is_not_used():
    assert set(choose(floor("a-b b-c a-x c-y", bays="b", M="c"), 2).bays) == {"x", "y"}


def test_vehicles_that_start_in_the_way_clear_it_nearest_first():
    assert choose(floor("a-b b-c c-d", "a", M="d"), 2, ["c", "b"]).clearing == (1, 0)


def test_a_crowded_one_way_ring_is_refused_until_it_has_a_depot():
    ring = "a>b b>c c>d d>e e>a"
    with pytest.raises(InputError, match=r"4 vehicles cannot all rest.*Mark a node as a depot"):
        choose(floor(ring, M="c"), 4)
    assert choose(floor(ring, "e", M="c"), 4).starts == ("e",) * 4


@pytest.mark.parametrize(
    ("lanes", "start", "words"),
    [
        ("a-b b-c", "bb", 'AGV1 and AGV2 both start on "b"'),
        ("a-c c>b", "ab", 'AGV2 starts on "b", from which no lanes lead'),
        ("a-b b>c", None, 'station M on node "c": one-way lanes lead into it'),
        ("a-b c>b", None, 'station M on node "c": one-way lanes lead from it'),
        ("a-b c-d", None, 'station M on node "c": no lanes lead there'),
    ],
)
def test_a_start_or_station_that_cannot_work_is_refused_by_name(lanes, start, words):
    with pytest.raises(InputError, match=words):
        choose(floor(lanes, "a", M="c"), 2, start and list(start))


def test_the_search_for_bays_gives_up_on_a_vast_floor_without_room(monkeypatch):
    tries, serves = [], FloorGraph.serves
    monkeypatch.setattr(FloorGraph, "serves", lambda *args: tries.append(1) or serves(*args))
    monkeypatch.setattr("layouts.parking.SEARCH_EFFORT", 1000)
    lanes = tuple(Lane(str(n), str((n + 1) % 1000), 1, one_way=True) for n in range(1000))
    ring = Layout({lane.source: Node() for lane in lanes}, lanes, {"load": "0", "M": "9"})
    with pytest.raises(InputError, match="no node can be spared"):
        choose(ring, 2)
    assert len(tries) == 2 * FEWEST_TRIES


@st.composite
def sites(draw):
    names = "abcdefghi"[: draw(st.integers(3, 9))]
    node = st.sampled_from(names)
    lanes = [f"{draw(st.sampled_from(names[:n]))}-{names[n]}" for n in range(1, len(names))]
    lanes[-1] = draw(st.sampled_from([lanes[-1], lanes[-1][::-1].replace("-", ">")]))
    lanes += [f"{a}>{b}" for a, b in draw(st.lists(st.tuples(node, node), max_size=4)) if a != b]
    marks = [draw(st.lists(node, max_size=most)) for most in (1, 3)]
    vehicles = draw(st.integers(1, 3))
    start = draw(st.none() | st.permutations(names).map(lambda order: order[:vehicles]))
    return floor(" ".join(lanes), *marks, M=draw(st.sampled_from(names[:-1]))), vehicles, start


@settings(max_examples=200)
@given(sites())
def test_whatever_is_chosen_keeps_the_contract_of_parking(site):
    layout, vehicles, start = site
    try:
        parking = choose(layout, vehicles, start)
    except InputError as error:
        assert error.key[0] == "fleet"
        assert vehicles > 1
        assert not layout.nodes["a"].depot
        return
    graph, bays = layout.graph(), [bay for bay in parking.bays if bay]
    assert list(parking.starts) == list(start or parking.starts)
    assert (len(parking.starts), len(set(bays))) == (vehicles, len(bays))
    for own in parking.bays:
        assert own or parking.depots
        free = nx.restricted_view(graph, set(bays) - {own}, [])
        needed = {*layout.stations.values(), *parking.depots, own or "a"}
        assert any(needed <= part for part in nx.strongly_connected_components(free))
    places = list(parking.starts)
    for vehicle in parking.clearing:
        taken = set(places) - {places[vehicle], *parking.depots}
        reached = nx.descendants(nx.restricted_view(graph, taken, []), places[vehicle])
        places[vehicle] = parking.bays[vehicle] or parking.depots[0]
        assert reached & {places[vehicle], *parking.depots}
    assert all(p == bay or p in parking.depots for p, bay in zip(places, parking.bays, strict=True))
