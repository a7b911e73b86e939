"""Travel times from a from/to chart."""

import openpyxl
import pytest

from layouts.loading import load_layout
from shopweave_base.errors import InputError, InputWarning
from shopweave_base.times import TimeAxis

TIMES = ((0, 1.5, 4), (2, 0, 3), (6, 5, 0))


@pytest.fixture
def floor(tmp_path):
    def read(text=None, name="chart.csv"):
        if text is not None:
            (tmp_path / name).write_text(text)
        (tmp_path / "floor.yaml").write_text(f"travel_times: {name}")
        return load_layout(tmp_path / "floor.yaml", axis=TimeAxis("min"))

    return read


@pytest.mark.parametrize(
    "text",
    [
        ",load,A,B\nload,,1.5,4\nA,2,0,3\nB,6,5,x",
        "Hall 2\n\n;von/nach;B;A;Load\n;Load;4;1,5;-\n;A;3;-;2\n;B;-;5;6\n;measured in May",
        "From (s),load,A,B\nload,,90,240\nA,2 min,,180\nB,360,300,",
        ",LOAD,a,b,Remarks\nload,,1.5,4,by the gate\nA,2,0,3,\nB,6,5,x,steep",
    ],
    ids=["plain", "titled, indented and in another order", "with units", "other case, and remarks"],
)
def test_a_row_holds_the_times_from_its_place(floor, text):
    matrix = floor(text)
    assert (matrix.nodes, matrix.times, matrix.stations["load"]) == (
        ("load", "A", "B"),
        TIMES,
        "load",
    )


def test_half_a_chart_holds_both_ways_and_says_so(floor):
    with pytest.warns(InputWarning, match="both ways"):
        assert floor(",a,b,c\na,,1,2\nb,,,3\nc").times == ((0, 1, 2), (1, 0, 3), (2, 3, 0))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (",a,b,c\na,,1,2\nb,1,,3\nc,2,-,", 4, "no time from c to b"),
        (",a,b\na,,far\nb,1,", 2, "from a to b"),
        (",a,b\na,,-1\nb,1,", 2, "0 or more"),
        (",a,Mill\na,,1\nMil,1,", 3, 'Did you mean "Mill"'),
        (",a,b\na,,1\nb,1,\na,,2", 2, "two rows"),
        (",a,b,b\na,,1,2\nb,1,,", 1, "exactly one column"),
        ("Distance [m],a,b\na,,1\nb,1,", 1, "not times"),
        ("from,to,time\na,b,1", None, "no from/to chart"),
    ],
)
def test_a_doubtful_chart_is_refused_at_its_row(floor, text, line, words):
    with pytest.raises(InputError, match=words) as caught:
        floor(text)
    assert (caught.value.file[-9:], caught.value.line) == ("chart.csv", line)


def test_of_two_charts_in_a_workbook_one_must_be_named(floor, tmp_path):
    book = openpyxl.Workbook()
    for title, time in (("Day", 1), ("Night", 2)):
        sheet = book.create_sheet(title)
        for row in ([None, "a", "b"], ["a", None, time], ["b", 7, None]):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert floor(name="book.xlsx#Night").times == ((0, 2), (7, 0))
    with pytest.raises(InputError, match="#Day"):
        floor(name="book.xlsx")
