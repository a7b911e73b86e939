"""Open-RMF building maps and navigation graphs."""

import pytest

from layouts.layout import Lane, Layout, Node
from layouts.loading import load_layout
from shopweave_base.errors import InputError, InputWarning
from tests.layouts.plants.samples import BUILDING

pytestmark = pytest.mark.filterwarnings("error")

GRAPH = """building_name: Hall
levels:
  L1:
    vertices:
    - [0, 0, {name: Dock, is_charger: true}]
    - [3, -4, {name: ''}]
    - [3, 0, {name: Süd, pickup_dispenser: Press}]
    lanes:
    - [0, 1, {}]
    - [1, 0, {}]
    - [1, 2, {is_bidirectional: false, speed_limit: 0.5}]
"""
TWO_LEVELS = """levels:
  Ground:
    fiducials: [[0, 0, west], [100, 0, east]]
    measurements: [[0, 1, {distance: [3, 10]}]]
    vertices: [[0, 0, 0, A], [100, 0, 0, "", {lift_cabin: [1, Hoist]}]]
    lanes: [[0, 1, {bidirectional: [4, true]}]]
  Attic:
    elevation: 6
    fiducials: [[0, 0, west], [200, 0, east]]
    vertices: [[200, 0, 0, "", {lift_cabin: [1, Hoist]}], [60, 0, 0, B]]
    lanes: [[0, 1, {bidirectional: [4, true]}]]
"""


@pytest.mark.parametrize("text", [BUILDING, GRAPH])
def test_a_map_in_pixels_and_its_graph_in_metres_are_one_floor(read, text):
    assert read(text) == Layout(
        {"Dock": Node(0, 0, parking=True), "L1:1": Node(3, -4), "Süd": Node(3, 0)},
        (
            Lane("Dock", "L1:1", length=5),
            Lane("L1:1", "Süd", length=4, max_speed=0.5, one_way=True),
        ),
        {"Dock": "Dock", "Süd": "Süd", "Press": "Süd"},
        "Hall",
    )


def test_a_map_in_metres_is_neither_scaled_nor_flipped(read):
    assert read(f"coordinate_system: cartesian_meters\n{BUILDING}").nodes["L1:1"] == Node(30, 40)


def test_degrees_become_metres(read):
    level = "{vertices: [[10, 60, 0, A], [10.001, 60, 0, B]], lanes: [[0, 1]]}"
    (lane,) = read(f"coordinate_system: wgs84\nlevels: {{L1: {level}}}").lanes
    assert lane.length == pytest.approx(55.8, rel=0.005)


def test_fiducials_scale_a_level_and_a_lift_joins_it(read):
    with pytest.warns(InputWarning, match='lifts are lanes.*"Hoist"'):
        layout = read(TWO_LEVELS)
    assert layout.lanes == (
        Lane("A", "Ground:1", length=10),
        Lane("Attic:0", "B", length=7),
        Lane("Ground:1", "Attic:0", length=6),
    )
    assert layout.nodes["B"].x > layout.nodes["Ground:1"].x


def test_another_fleets_lanes_are_read_only_by_name(tmp_path):
    text = BUILDING + "      - [0, 3, {graph_idx: [2, 2]}]\n"
    (tmp_path / "hall.yaml").write_text(text, encoding="utf-8")
    with pytest.warns(InputWarning, match="graph 0 .*hall.yaml#2"):
        assert "corner" not in load_layout("hall.yaml", tmp_path).nodes
    (lane,) = load_layout("hall.yaml#2", tmp_path).lanes
    assert lane == Lane("Dock", "corner", length=10, one_way=True)
    with pytest.raises(InputError, match=r'no graph "1". Choose from 0, 2'):
        load_layout("hall.yaml#1", tmp_path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BUILDING + "    doors: [[2, 3, {name: [1, Gate]}]]", 'doors take no time: "Gate"'),
        (GRAPH.replace("{}", "{door_name: Gate}"), 'doors take no time: "Gate"'),
        (GRAPH.replace("{}", "{mutex: Aisle}"), 'mutex groups.*"Aisle"'),
        (GRAPH.replace("''", "Dock"), "several nodes.*Dock at L1:0"),
        (BUILDING.replace("10]}]", "10]}]\n      - [0, 2, {distance: [3, 9]}]"), "disagree"),
    ],
    ids=range(5),
)
def test_what_is_not_honoured_is_named(read, text, words):
    with pytest.warns(InputWarning, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "words", "line"),
    [
        (BUILDING.replace("measurements", "walls"), "L1 is in pixels", None),
        (BUILDING.replace("[1, 2, {", "[1, 4, {"), "L1: 1 and 4 are not two of its 4", 13),
        (BUILDING.replace("[30, 40", "[30, far"), 'L1: y: "far" is not a number', 8),
        (BUILDING.replace("lanes", "human_lanes"), "no lanes", None),
        (f"coordinate_system: web_mercator\n{BUILDING}", "Use the map's navigation graph", 1),
    ],
    ids=range(5),
)
def test_an_error_names_the_thing_and_its_line(read, text, words, line):
    with pytest.raises(InputError, match=words) as error:
        read(text)
    assert error.value.line == line
