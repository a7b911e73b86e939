"""What holds for every format: however it is saved or damaged, and on the public samples."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from layouts.plants import read_plant
from layouts.plants.grids import read_ascii_map
from shopweave_base.errors import InputError
from tests.layouts.plants.samples import BUILDING, MOVINGAI, OPENTCS, area, edge, lif, station
from tests.mangling import mangled

pytestmark = pytest.mark.filterwarnings("ignore::shopweave_base.errors.InputWarning")

CURVE = {"knotVector": [0, 0, 1, 1], "controlPoints": [{"x": 0, "y": 0}, {"x": 3, "y": 4}]}
LIF = lif(area([edge("A", "B", maxSpeed=1, trajectory=CURVE)], [station("S", "A", "B")]))
FORMATS = pytest.mark.parametrize(
    "text", [LIF, OPENTCS, MOVINGAI, BUILDING], ids=["lif", "xml", "map", "rmf"]
)


@FORMATS
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_windows_encodings_and_line_ends_change_nothing(read, text, encoding):
    assert read(text.replace("\n", "\r\n"), encoding) == read(text)


@pytest.mark.parametrize(
    "text", ["", "nodes: [a]", "height: 3", "<<: {}", json.dumps({"nodes": {"layouts": {}}})]
)
def test_our_own_layouts_are_left_to_their_reader(read, text):
    assert read(text) is None


@FORMATS
@settings(max_examples=80)
@given(data=st.data())
def test_a_damaged_file_is_read_or_clearly_refused(read, text, data):
    try:
        layout = read(data.draw(mangled(text)))
    except InputError as error:
        assert error.file.endswith("plant.txt")
        assert error.message.endswith((".", "?"))
    else:
        assert layout is None or layout.nodes


@given(st.text(" \n.#*+<>^vAB?", max_size=30))
def test_any_drawing_has_a_node_for_each_free_cell_or_is_refused(drawing):
    try:
        layout = read_ascii_map(drawing)
    except InputError as error:
        assert error.message.startswith("the map has")
    else:
        assert len(layout.nodes) == sum(sign not in " \n#" for sign in drawing)


@pytest.mark.parametrize(
    ("name", "nodes", "ways", "stations"),
    [
        ("lif/kit-robofleet5050.lif.json", 53, 228, 17 + 5),  # Five have a name beside their id.
        ("lif/jjtc-warehouse.lif.json", 9, 11, 3 + 3),
        ("lif/vdma-v1-ex14-two-levels.lif.json", 4, 5, 0),
        ("opentcs/Demo-01-v7.0.0.xml", 59, 75, 16 - 1),  # The fire door has no link.
        ("opentcs/Demo-01-v0.0.2.xml", 55, 68, 14),
        ("opentcs/touchmii-model5.xml", 29, 51 - 1, 14 - 1),  # One way is given twice.
        ("movingai/room-32-32-4.map", 682, 1928, 0),
        ("movingai/warehouse-10-20-10-2-1.map", 5699, 17556, 0),
    ],
)
def test_public_plants_have_their_known_sizes(public_data, name, nodes, ways, stations):
    layout = read_plant(public_data / "plants" / name)
    driven = sum(len(lane.ways) for lane in layout.lanes)
    assert (len(layout.nodes), driven, len(layout.stations)) == (nodes, ways, stations)
