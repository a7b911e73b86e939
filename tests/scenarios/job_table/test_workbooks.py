"""What is particular to XLSX files."""

import datetime
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopweave_base.errors import InputError, InputWarning
from shopweave_base.sheets import workbook as reader
from tests.scenarios.job_table.books import workbook

HEADER = ["Job", "Operation", "Saw"]
SHEET = "xl/worksheets/sheet1.xml"


def with_time(time):
    return workbook(Plan=[["Week 3"], [], HEADER, [7, 10, time]])


def edited(data, old, new, part=SHEET):
    source, stream = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    assert old in source.read(part)
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if name == part else content)
    return stream.getvalue()


def jobs(time):
    return {"7": {"operations": [{"name": "10", "machines": {"Saw": time}}]}}


@pytest.mark.parametrize(("typed", "time"), [(5, 5), (1.1 * 3, 3.3), (" 2,5 ", 2.5)])
def test_numbers_are_read_as_they_are_shown(read, typed, time):
    assert read(with_time(typed)) == jobs(time)


def test_a_formula_gives_its_saved_value(read):
    assert read(edited(with_time(6), b"<v>6</v>", b"<f>2*3</f><v>6</v>")) == jobs(6)


def test_a_wrong_stated_size_loses_no_rows(read):
    assert read(edited(with_time(6), b'ref="A1:C4"', b'ref="A1:A1"')) == jobs(6)


def test_an_unusable_cell_matters_only_if_it_is_used(read):
    rows = [[datetime.date(2026, 1, 1)], [*HEADER, "Notes"], [7, 10, 1, "=A1"]]
    assert read(workbook(Plan=rows)) == jobs(1)


def test_the_sheet_is_chosen_by_its_header_and_then_by_its_name(read):
    one, two = [HEADER, [7, 10, 1]], [HEADER, [7, 10, 2]]
    assert read(workbook(Cover=[["Plan"]], A=one, Jobs=two), skip="A") == jobs(2)
    assert read(workbook(A=one, B=two), sheet="b") == jobs(2)
    with pytest.warns(InputWarning, match='without the sheets "B".*table: {sheet: B}'):
        assert read(workbook(A=one, B=two)) == jobs(1)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("=2*3", "C4 has a formula but no value"),
        ("#DIV/0!", "C4 holds the error"),
        (datetime.date(2026, 5, 1), "holds the date 2026-05-01"),
    ],
)
def test_a_cell_without_a_number_is_named(read, typed, words):
    with pytest.raises(InputError, match=f'jobs.csv:4: column "Saw": .*{words}'):
        read(with_time(typed))


def test_entities_are_refused(read):
    data = edited(with_time(1), b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet')
    with pytest.raises(InputError, match="XML entities"):
        read(data)


def test_a_small_file_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(reader, "UNPACKED_BYTES", 100_000)
    with pytest.raises(InputError, match="too many bytes in the unpacked workbook"):
        read(edited(with_time(1), b"<sheetData>", b" " * 100_000 + b"<sheetData>"))


def test_the_old_format_is_refused_with_a_way_out(read):
    with pytest.raises(InputError, match=r"Save it as \.xlsx"):
        read(b"\xd0\xcf\x11\xe0" + bytes(100))


@settings(max_examples=20)
@given(st.integers(4, 4000))
def test_a_cut_off_workbook_is_refused(read, size):
    with pytest.raises(InputError, match="damaged"):
        read(with_time(1)[:size])


def test_a_stored_zero_of_a_formula_is_no_time(read):
    stale = edited(with_time(6), b"<v>6</v>", b"<f>2*3</f><v>0</v>")
    with pytest.raises(InputError, match="C4 has a formula but no value"):
        read(stale)
    with pytest.raises(InputError, match="every formula of this sheet gives 0"):
        read(edited(stale, b' fullCalcOnLoad="1"', b"", "xl/workbook.xml"))


def test_a_cell_formatted_as_a_time_is_a_duration(read):
    assert read(with_time(datetime.time(0, 5, 30)), "min") == jobs(5.5)
    assert read(with_time(datetime.timedelta(hours=26)), "h") == jobs(26)


def test_a_merged_cell_holds_for_all_that_it_spans(read):
    def merge(sheet):
        for cells in ("A1:F1", "C4:C5", "D3:D6", "E4:F4"):
            sheet.merge_cells(cells)

    rows = "Week 9\nJob,Op,After,Due,A,B\nJ,a,,30,1\nJ,b,a,,2\nJ,c,,,,3\nK,a,,,4"
    read_jobs = read(workbook(merge, Plan=rows))
    assert [job["due"] for job in read_jobs.values()] == [30, 30]
    steps = read_jobs["J"]["operations"]
    assert [step["after"] for step in steps] == [[], ["a"], ["a"]]
    assert steps[1]["machines"] == {"A": 2, "B": 2}


def test_hidden_rows_and_columns_are_read_with_a_warning_or_skipped(read):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["D"].hidden = True

    data = workbook(hide, Plan="Job,Operation,Saw,M2\n7,10,1,5\n8,10,2")
    with pytest.warns(InputWarning, match='csv:3: hidden.*1 of the rows, "M2".*{hidden: skip}'):
        assert list(read(data)) == ["7", "8"]
    assert read(data, hidden="skip") == jobs(1)


def test_a_pasted_line_break_is_no_part_of_a_name(read):
    assert read(workbook(Plan=[["Job", "Op", "Saw_x000D_\n"], [7, 10, 1]])) == jobs(1)
