"""The dispatch lists, on their page and in the workbook."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from html import unescape

import pytest
from openpyxl import load_workbook

from shopweave.reports.dispatch_lists import write_dispatch_pages
from shopweave.reports.workbook import write_workbook
from tests.visualizer.workshop import workshop


def changed(**keys):
    return replace(workshop(), scenario=replace(workshop().scenario, **keys))


def page_text(result, folder):
    write_dispatch_pages(result, folder)
    html = (folder / "dispatch.html").read_text(encoding="utf-8")
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def workbook(result, folder):
    write_workbook(result, folder)
    return load_workbook(folder / "schedule.xlsx")


def test_lists_are_in_order_and_name_stations(tmp_path):
    text = page_text(workshop(), tmp_path)
    assert "1 2 6 Frame cut load Press 2 10 11 Lid trim load unload 16" in text
    assert "1 0 load Frame cut Saw 2 2 6 Saw Frame bend Press 12 3 15 Press Frame unload 17" in text


def test_with_a_start_the_times_are_clock_times(tmp_path):
    result = changed(start=datetime(2027, 3, 1, 6))
    assert "1 06:10 06:12 06:15 Frame bend Saw unload" in page_text(result, tmp_path)
    book, two_past = workbook(result, tmp_path), datetime(2027, 3, 1, 6, 2)
    assert book["Machine lists"]["D2"].value == two_past
    first = dict(zip(*list(book["Operations"].values)[:2], strict=True))
    assert (first["start"], first["start_at"]) == (2, two_past)


def test_a_long_run_without_a_start_has_elapsed_hours(tmp_path):
    assert workbook(changed(time_unit="h"), tmp_path)["Machine lists"]["D2"].value == timedelta(
        hours=2
    )


@pytest.mark.parametrize("name", ["=1+1", "{=A1}", "007", "mailto:a", "<r>&</r>", "<i>门"])
def test_a_name_stays_text(name, tmp_path):
    result = workshop(name)
    book = workbook(result, tmp_path)
    cells = [book["Machine lists"]["F2"], book["Vehicle lists"]["E2"], book["Jobs"]["A2"]]
    assert {(cell.value, cell.data_type, cell.hyperlink) for cell in cells} == {(name, "s", None)}
    assert f"2 6 {name} cut" in page_text(result, tmp_path)
