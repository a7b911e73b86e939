"""VDMA LIF files."""

import json
import math

import pytest

from layouts.layout import Lane, Node
from shopweave_base.errors import InputError, InputWarning
from tests.layouts.plants.samples import area, edge, lif, node, station

pytestmark = pytest.mark.filterwarnings("error")


def test_an_edge_is_a_one_way_lane_as_long_as_the_straight_line(read):
    layout = read(lif())
    assert layout.nodes["B"] == Node(3, 4)
    assert layout.lanes == (Lane("A", "B", length=5, max_speed=0.8, one_way=True),)


def test_opposite_edges_join_only_if_they_are_alike(read):
    edges = [edge("A", "B"), edge("B", "A"), edge("A", "C", maxSpeed=1), edge("C", "A")]
    assert read(lif(area([*edges, edge("C", "C")]))).lanes == (
        Lane("A", "B", length=5),
        Lane("A", "C", length=3, max_speed=1, one_way=True),
        Lane("C", "A", length=3, one_way=True),
    )


def test_the_second_version_is_known_by_its_structure(read):
    text = json.dumps({"metaInformation": {"lifVersion": "1.0.0"}, "origins": [json.loads(lif())]})
    text = text.replace("vehicleTypeEdge", "mobileRobotTypeEdge").replace("maxS", "maximumS")
    assert read(text) == read(lif())


def test_a_guided_line_has_its_stated_length(read):
    layout = read(lif(area([edge("A", "B", physicalLineGuidedProperty={"length": 7.5})])))
    assert layout.lanes[0].length == 7.5


def test_binary_noise_does_not_lengthen_a_lane(read):
    layout = read(lif(area(nodes=[node("A", 0.1, 0), node("B", 0.4, 0)])))
    assert layout.lanes[0].length == 0.3


def test_quoted_numbers_odd_case_and_vendor_keys_change_nothing(read):
    nodes = [node("A", "0", " 0 ", theta="None"), node("B", "3,0", "4"), node("C", 3, 0, acme=[1])]
    text = lif(area([edge("A", "B", maxSpeed="0.8")], None, nodes)).replace("nodeId", "NodeID")
    assert read(text) == read(lif())


def test_ids_that_are_numbers_stay_as_typed(read):
    assert list(read(lif().replace('"A"', "1.10").replace('"B"', "2")).nodes) == ["1.10", "2", "C"]


def test_edges_without_vehicle_types_can_be_driven(read):
    layout = read(lif(area([edge("A", "B") | {"vehicleTypeEdgeProperties": []}])))
    assert layout.lanes == (Lane("A", "B", length=5, one_way=True),)


def curved(points, knots, degree):
    controls = [dict(zip(("x", "y", "weight"), point, strict=False)) for point in points]
    curve = {"degree": degree, "knotVector": knots, "controlPoints": controls}
    return lif(area([edge("A", "B", trajectory=curve)], nodes=[node("A", 0, 0), node("B", 4, 4)]))


@pytest.mark.parametrize(
    ("points", "knots", "degree", "length"),
    [
        ([(0, 0), (4, 0, math.sqrt(0.5)), (4, 4)], [0, 0, 0, 1, 1, 1], 2, 2 * math.pi),
        ([(0, 0), (4, 0), (4, 4)], [0, 0, 0.3, 1, 1], None, 8),
        ([(4, 4), (4, 0), (0, 0)], [0, 0, 0.3, 1, 1], 1, 8),
    ],
)
def test_a_trajectory_gives_its_own_length(read, points, knots, degree, length):
    assert read(curved(points, knots, degree)).lanes[0].length == pytest.approx(length, abs=1e-4)


@pytest.mark.parametrize(("end", "knots"), [((9, 9), [0, 0, 0.5, 1, 1]), ((4, 4), [0, 1])])
def test_a_trajectory_that_misses_its_nodes_or_is_malformed_counts_as_straight(read, end, knots):
    with pytest.warns(InputWarning, match="count as straight"):
        layout = read(curved([(0, 0), (4, 0), end], knots, 1))
    assert layout.lanes[0].length == pytest.approx(math.sqrt(32))


def test_a_station_is_known_by_its_id_and_by_a_unique_name(read):
    stations = [
        station("S1", "A", stationName="Saw"),
        station("S2", "B", stationName="Rack"),
        station("S3", "C", stationName="Rack", stationType="CHARGING"),
    ]
    layout = read(lif(area(stations=stations)))
    assert layout.stations == {"S1": "A", "S2": "B", "S3": "C", "Saw": "A"}
    assert [name for name, place in layout.nodes.items() if place.parking] == ["C"]


@pytest.mark.parametrize(
    ("kinds", "is_bay"),
    [
        (["PARKING", "fastCharger", "AGV_PARK_2", "CHARGINGSTATION", "Recharge"], True),
        (["DISCHARGE", "SparkErosion", "NO_PARKING", "DisCharging", "Parkerizing"], False),
    ],
)
def test_a_bay_is_known_by_a_whole_word(read, kinds, is_bay):
    for kind in kinds:
        layout = read(lif(area(stations=[station("S", "C", stationType=kind)])))
        assert layout.nodes["C"].parking == is_bay, kind


def test_only_an_edge_between_origins_is_doubted(read):
    halls = [area([edge("A", "B"), edge("B", "Far")]), area([], nodes=[node("Far", 3, 4)])]
    with pytest.warns(InputWarning, match='between origins.*: "B-Far".$'):
        read(json.dumps({"origins": [{"layouts": [hall]} for hall in halls]}))


def test_a_station_with_several_nodes_takes_one_that_can_be_reached_and_left(read):
    with pytest.warns(InputWarning, match="S1 at B"):
        layout = read(lif(area([edge("A", "B"), edge("B", "A")], [station("S1", "C", "B")])))
    assert layout.stations == {"S1": "B"}


def test_levels_are_joined_by_their_edges_and_drawn_side_by_side(read):
    upper = area([], nodes=[node("Up", 3, 4)]) | {"layoutLevelId": "1"}
    layout = read(lif(area([edge("B", "Up")]), upper))
    assert layout.lanes == (Lane("B", "Up", length=0, one_way=True),)
    assert layout.nodes["Up"].x > layout.nodes["B"].x


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"loadRestriction": {"loaded": False, "unloaded": True}}, "load restrictions"),
        ({"maxHeight": 2}, "height limits"),
        ({"rotationAtEndNodeAllowed": "NONE"}, "rotation"),
        ({"actions": [{"requirementType": "REQUIRED"}]}, "required actions"),
        ({"requiredActions": [{"blockingType": "HARD"}]}, "required actions"),
        ({"maxSpeed": 0}, "speed limit of 0"),
    ],
)
def test_what_is_not_honoured_gives_one_warning_that_names_it(read, rule, words):
    with pytest.warns(InputWarning, match=f'{words}.*"A-B", "B-C"') as warned:
        read(lif(area([edge("A", "B", **rule), edge("B", "C", **rule)])))
    assert len(warned) == 1


@pytest.mark.parametrize(
    ("text", "words", "culprit"),
    [
        (lif(area([edge("A", "Z")])), 'edge A-Z: the layout has no node "Z"', '"A-Z"'),
        (lif(area(stations=[station("S", "Z")])), 'station S: .* no node "Z"', '"S"'),
        (lif(area(nodes=[node("A", math.nan, 0)])), "node A: x: .* not a finite", '"A"'),
        (lif(area(nodes=[node("A", 0, 0), node("A", 1, 0)])), "another node", '"A"'),
        (lif(area([edge("A", "B", maxSpeed=-1)])), "speed must be 0 or more", '"A-B"'),
        (lif().partition(": 3")[0], "cut off", '"x"'),
    ],
)
def test_an_error_names_the_thing_and_its_line(read, text, words, culprit):
    with pytest.raises(InputError, match=words) as error:
        read(text)
    assert culprit in text.split("\n")[error.value.line - 1]


def test_endless_nesting_is_refused(read):
    with pytest.raises(InputError, match=r"nested too deeply|cut off"):
        read('{"layouts": ' + "[" * 200_000)
