"""A run as one XLSX workbook: its summary, the dispatch lists and every table."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import accumulate
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from shopweave.reports import dispatch_lists
from shopweave.summary import summarise
from shopweave.tables import Records, run_tables
from shopweave_base.atomic import write_atomically
from shopweave_base.times import DAY, SECONDS
from sim.result.model import Result
from visualizer.times import TimeFormat

WORKBOOK = "schedule.xlsx"
WIDEST = 110  # characters


def write_workbook(result: Result, folder: Path) -> None:
    file, scenario = io.BytesIO(), result.scenario
    with Workbook(file, {"in_memory": True}) as workbook:
        book = _Book(workbook, TimeFormat.of(scenario, result.makespan))
        unit = [("Time unit", scenario.time_unit)] * bool(scenario.time_unit)
        book.add("Summary", Records(("Scenario", scenario.name), [*summarise(result), *unit]))
        book.add_lists("Machine", dispatch_lists.machine_lists(result))
        book.add_lists("Vehicle", dispatch_lists.vehicle_lists(result))
        for name, table in run_tables(result).items():
            book.add_table(name.replace("_", " ").capitalize(), table)
    write_atomically(folder / WORKBOOK, file.getvalue())


class _Book:
    def __init__(self, workbook: Any, times: TimeFormat) -> None:
        self._workbook, self._times = workbook, times
        self._heading = workbook.add_format({"bold": True, "bottom": 1})
        self._date = workbook.add_format({"num_format": "ddd yyyy-mm-dd hh:mm:ss"})
        self._elapsed = workbook.add_format({"num_format": "[h]:mm:ss"})

    def add_lists(self, noun: str, lists: Mapping[str, Records]) -> None:
        """On one sheet, which prints each list on pages of its own."""
        if not lists:
            return
        header = (noun, *next(iter(lists.values())).header)
        moments = [index for index, title in enumerate(header) if title in dispatch_lists.MOMENTS]
        rows = [
            tuple(self._moment(c) if i in moments else c for i, c in enumerate((name, *row)))
            for name, records in lists.items()
            for row in records.rows
        ]
        titles = (self._times.heading(t) if t in dispatch_lists.MOMENTS else t for t in header)
        sheet = self.add_table(f"{noun} lists", Records(tuple(titles), rows))
        if self._times.in_hours and not self._times.start:
            for index in moments:
                sheet.set_column(index, index, 11, self._elapsed)
        lengths = (len(records.rows) for records in lists.values() if records.rows)
        sheet.set_h_pagebreaks([1 + end for end in accumulate(lengths)][:-1])

    def add_table(self, name: str, table: Records) -> Any:
        sheet = self.add(name, table)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(table.rows), len(table.header) - 1)
        return sheet

    def add(self, name: str, table: Records) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_row(0, None, self._heading)
        for column, cells in enumerate(zip(table.header, *table.rows, strict=True)):
            sheet.set_column(column, column, _width(cells))
            for row, cell in enumerate(cells):
                if isinstance(cell, str):
                    _write_text(sheet, row, column, cell)
                elif isinstance(cell, datetime):
                    sheet.write_datetime(row, column, cell, self._date)
                elif cell is not None:
                    sheet.write_number(row, column, cell)
        return sheet

    def _moment(self, time: Any) -> object:
        """A spreadsheet counts elapsed time in days."""
        times = self._times
        if time is None or not times.in_hours:
            return time
        return times.date(time) if times.start else time * SECONDS[times.unit] / DAY


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Never as a formula, a number or a link."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter takes this for its own XML.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)


def _width(cells: Sequence[object]) -> int:
    if any(isinstance(cell, datetime) for cell in cells):
        return 24
    return min(WIDEST, 4 + max(7, *(len(cell) for cell in cells if isinstance(cell, str))))
