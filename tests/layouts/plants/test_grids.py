"""MovingAI maps and floors that are drawn in text."""

import pytest

from layouts.layout import Lane, Node
from layouts.plants.grids import read_ascii_map
from scenarios.loading import load
from shopweave_base.errors import InputError
from tests.layouts.plants.samples import MOVINGAI


@pytest.mark.parametrize(
    "text", [MOVINGAI, MOVINGAI.removeprefix("type octile\n"), MOVINGAI.upper() + "\n\n"]
)
def test_movingai_cells_are_named_from_the_top_left_and_have_four_neighbours(read, text):
    layout = read(text)
    nodes = {"0,0": Node(0, 1), "2,0": Node(2, 1), "0,1": Node(0, 0), "1,1": Node(1, 0)}
    assert layout.nodes == nodes
    assert layout.lanes == (Lane("0,0", "0,1", time=1), Lane("0,1", "1,1", time=1))


@pytest.mark.parametrize(
    ("old", "new", "words", "line"),
    [
        ("S.T", "S.", "2 cells, but the width is 3", 6),
        ("S.T\n", "", "1 rows, but the height is 2", 5),
        ("G", "?", "no MovingAI cell", 5),
        ("width 3", "width three", "expected a size", 3),
    ],
)
def test_a_faulty_movingai_map_names_its_line(read, old, new, words, line):
    with pytest.raises(InputError, match=words) as error:
        read(MOVINGAI.replace(old, new))
    assert error.value.line == line


def test_the_e_cells_of_a_warehouse_are_free(read):
    assert read(MOVINGAI.replace("S", "E")) == read(MOVINGAI)


def test_a_map_past_the_limit_of_nodes_is_refused(read):
    with pytest.raises(InputError, match="too many free cells: 250,000"):
        read("height 500\nwidth 500\nmap\n" + ("." * 500 + "\n") * 500)


def test_signs_make_stations_depots_and_bays():
    layout = read_ascii_map("L.*\n# +\n..7\n")
    assert layout.stations == {"L": "0,0", "7": "2,2"}
    assert layout.nodes["2,0"] == Node(2, 2, depot=True)
    assert layout.nodes["2,1"] == Node(2, 1, parking=True)
    assert len(layout.nodes) == 7


def test_a_map_with_spaces_between_its_signs_is_the_same_map():
    assert read_ascii_map("\nL . *\n#   +\n. . A") == read_ascii_map("L.*\n# +\n..A")


@pytest.mark.parametrize(
    ("drawing", "ways"),
    [
        (".>.", {"0,0>1,0", "1,0>2,0"}),
        (".<.", {"1,0>0,0", "2,0>1,0"}),
        (".\nv", {"0,0>0,1"}),
        (".\n^", {"0,1>0,0"}),
        (">\n.", {"0,0>0,1", "0,1>0,0"}),
        ("><", set()),
    ],
)
def test_nothing_drives_against_an_arrow(drawing, ways):
    assert {">".join(way) for lane in read_ascii_map(drawing).lanes for way in lane.ways} == ways


@pytest.mark.parametrize(("row", "words"), [("..?", "unknown sign"), ("..L", '"L" twice')])
def test_an_error_in_a_drawing_names_the_line_of_the_scenario(tmp_path, row, words):
    path = tmp_path / "shop.yaml"
    path.write_text(
        f"layout:\n  map: |\n    L.A\n    {row}\n  stations: {{load: L}}\n"
        "jobs: {J: {operations: [{machines: {A: 1}}]}}\n"
    )
    with pytest.raises(InputError, match=words) as error:
        load(path)
    assert error.value.line == 4
