"""What is particular to XLSX files."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.job_table import workbook as reader
from shopweave_base.errors import InputError, InputWarning

HEADER = ["Job", "Operation", "Saw"]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def with_time(time):
    return workbook(Plan=[["Week 3"], [], HEADER, [7, 10, time]])


def edited(data, old, new):
    source, stream = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    assert old in source.read(SHEET)
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if name == SHEET else content)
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
    assert read(workbook(Cover=[["Plan"]], Old=one, Jobs=two)) == jobs(2)
    with pytest.warns(InputWarning, match='sheet "Old" alone, not from "New"'):
        assert read(workbook(Old=one, New=two)) == jobs(1)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("=2*3", "C4 has a formula but no value"),
        ("#DIV/0!", "C4 holds the error"),
        (datetime.time(0, 5), "C4 holds the date or time 00:05:00"),
        (datetime.date(2026, 5, 1), "C4 holds the date or time 2026-05-01"),
    ],
)
def test_a_cell_without_a_number_is_named(read, typed, words):
    with pytest.raises(InputError, match=f'jobs.csv:4: column "Saw": cell {words}'):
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
