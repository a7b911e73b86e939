"""openTCS plant models."""

import re

import pytest

from layouts.layout import Lane, Layout, Node
from shopweave_base.errors import InputError, InputWarning
from tests.layouts.plants.samples import OPENTCS

pytestmark = pytest.mark.filterwarnings("error")

OLD = OPENTCS.replace("positionX", "xPosition").replace("positionY", "yPosition")


def added(elements, text=OPENTCS):
    return text.replace("</model>", f"{elements}</model>")


@pytest.mark.parametrize("text", [OPENTCS, OLD, "\n\n" + OPENTCS])
def test_millimetres_become_metres_and_a_path_keeps_its_own_length(read, text):
    assert read(text) == Layout(
        {"A": Node(0, 0), "B": Node(3, 4), "Süd": Node(3, -0.5, parking=True)},
        (
            Lane("A", "B", length=4.5, max_speed=1.2, one_way=True),
            Lane("B", "Süd", length=6, max_speed=0.5),
        ),
        {"Press": "B"},
        "Hall",
    )


@pytest.mark.parametrize(
    ("forwards", "backwards", "locked", "speeds"),
    [
        (1000, 250, "false", {("A", "B"): 1, ("B", "A"): 0.25}),
        (0, 250, "false", {("B", "A"): 0.25}),
        (0, 0, "false", {}),
        (1000, 250, "true", {}),
    ],
)
def test_velocities_and_locks_decide_the_ways(read, forwards, backwards, locked, speeds):
    rules = f'maxVelocity="{forwards}" maxReverseVelocity="{backwards}" locked="{locked}"'
    lanes = read(re.sub('maxVelocity="1200".*"', rules, OPENTCS)).lanes
    assert {way: lane.max_speed for lane in lanes[:-1] for way in lane.ways} == speeds


def test_a_path_without_a_length_is_straight(read):
    assert read(OPENTCS.replace('length="4500"', "")).lanes[0].length == 5


@pytest.mark.parametrize(
    ("stated", "metres", "words"),
    [(1, 5, 'default length of 1 mm.*"ab"'), (900, 0.9, r"far shorter.*ab \(0.9 m against 5.0 m")],
)
def test_a_length_far_below_the_straight_line_is_named(read, stated, metres, words):
    with pytest.warns(InputWarning, match=words):
        assert read(OPENTCS.replace("4500", str(stated))).lanes[0].length == metres


def test_a_declared_encoding_is_used(read):
    assert read(OPENTCS.replace("UTF-8", "ISO-8859-1"), "latin-1") == read(OPENTCS)


def test_points_without_positions_are_placed_as_drawn_or_not_at_all(read):
    flat = re.sub(r'Position="-?\d+"', 'Position="0"', OLD)
    assert read(flat).nodes["B"] == Node()
    shapes = "".join(
        f'<modelLayoutElement visualizedObjectName="{name}">'
        f'<property name="POSITION_X" value="{x}000"/></modelLayoutElement>'
        for x, name in enumerate(["A", "B", "Süd"])
    )
    assert read(added(f"<visualLayout>{shapes}</visualLayout>", flat)).nodes["B"] == Node(1, 0)


@pytest.mark.parametrize(
    ("elements", "words"),
    [
        ('<block name="K1"/><block name="K2"/>', 'blocks are ignored.*"K1", "K2"'),
        ('<location name="Door"/>', 'attached to no node.*"Door"'),
        ('<point name="R" type="REPORT_POSITION"/>', "report points"),
    ],
)
def test_what_is_not_honoured_gives_one_warning_that_names_it(read, elements, words):
    with pytest.warns(InputWarning, match=words) as warned:
        assert read(added(elements)).stations == {"Press": "B"}
    assert len(warned) == 1


@pytest.mark.parametrize(
    ("text", "words", "line"),
    [
        (OPENTCS.replace('Point="B" l', 'Point="Z" l'), 'path ab: .* no node "Z"', 6),
        (OPENTCS.replace('"6000"', '"NaN"'), "path bs: length: .* not a finite", 8),
        (OPENTCS.removesuffix("\n</model>\n"), "cut off", 10),
        ('<!DOCTYPE model [<!ENTITY a "b">]>\n<model name="&a;"/>', "XML entities", 1),
        ("<model>" + "<a>" * 99, "nested deeper", 1),
        ("<svg/>", "starts with <svg>", 1),
        ("<model/>", "no nodes", None),
    ],
)
def test_an_error_names_the_thing_and_its_line(read, text, words, line):
    with pytest.raises(InputError, match=words) as error:
        read(text)
    assert error.value.line == line
