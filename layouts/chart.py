"""Travel times from a from/to chart: a CSV or XLSX file with a row for each starting place."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from layouts.layout import LOAD, UNLOAD
from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, quoted, shown, suggestion
from shopweave_base.reading.yaml_text import located
from shopweave_base.sheets import (
    DASHES,
    HEADER_WITHIN,
    RECALCULATE,
    DateText,
    FormulaZero,
    Row,
    Sheet,
    Unreadable,
    is_number,
    read_sheets,
)
from shopweave_base.times import UNITS, TimeAxis, read_clock
from shopweave_base.values import check_number

_STATED_UNIT = re.compile(r"(?:[(\[]|\bin )\s*(\w+)")
_LENGTHS = {"m", "mm", "km", "ft", "metres", "meters", "meter", "feet"}
_TO_THEN_FROM = re.compile(r"(to|nach)\W+(from|von)\b")


class _Chart(NamedTuple):
    """A header whose cells name the places, and below it their rows, named in column `left`."""

    sheet: Sheet
    header: Row
    left: int
    columns: dict[str, int]
    rows: dict[str, Row]

    @property
    def likeness(self) -> float:
        shared = self.columns.keys() & self.rows.keys()
        return len(shared) / len(self.columns.keys() | self.rows.keys())


def read_chart(path: Path, title: str | None, axis: TimeAxis) -> dict[str, tuple[float, ...]]:
    """Each place's times, in the order of the rows. `title` chooses a sheet."""
    with located(str(path)):
        chart = _find(read_sheets(path), title)
        _check_places(chart)
        times = dict(_times(chart, _unit(chart), axis))
        pairs = list(combinations(chart.rows, 2))
        for half in (pairs, [(b, a) for a, b in pairs]):
            if not any(pair in times for pair in half) and all((b, a) in times for a, b in half):
                times |= {(a, b): times[b, a] for a, b in half}
                _warn(path, "half of the chart is empty, so both ways take the same time.")
        for a, row in chart.rows.items():
            if b := next((b for b in chart.rows if a != b and (a, b) not in times), None):
                cause = f"there is no time from {shown(a)} to {shown(b)}. Give one for each pair."
                raise InputError(cause, line=row.line)
    if _TO_THEN_FROM.match(corner := chart.header.text(chart.left).casefold()):
        _warn(path, f"each row is read as a starting place, though the corner is {quoted(corner)}.")
    return {_place(a): tuple(times.get((a, b), 0) for b in chart.rows) for a in chart.rows}


def _warn(path: Path, note: str) -> None:
    warnings.warn(f"{path}: {note}", InputWarning, stacklevel=3)


def _place(name: str) -> str:
    return name.casefold() if name.casefold() in (LOAD, UNLOAD) else str(name)


def _find(sheets: list[Sheet], title: str | None) -> _Chart:
    titles = [sheet.title for sheet in sheets if sheet.title]
    if title is not None and title not in titles:
        raise InputError(f"there is no sheet {quoted(title)}. {suggestion(title, titles)}")
    chosen = (s for s in sheets if s.title == title or (title is None and s.visible))
    best = (max(_candidates(s), key=lambda chart: chart.likeness, default=None) for s in chosen)
    charts = [chart for chart in best if chart and chart.likeness]
    whole = [chart.sheet.title for chart in charts if chart.likeness == 1]
    if len(whole) > 1:
        cause = f"the sheets {quoted(whole[0])} and {quoted(whole[1])} both hold a chart."
        raise InputError(f"{cause} Choose one after the file's name, as in #{shown(whole[0])}.")
    if not charts:
        cause = "this is no from/to chart."
        raise InputError(f"{cause} Name the same places in its first row and its first column.")
    return max(charts, key=lambda chart: chart.likeness)


def _candidates(sheet: Sheet) -> Iterator[_Chart]:
    """Each of the first rows as the header. A row of one cell may be a title or a note."""
    for number, header in enumerate(sheet.rows[:HEADER_WITHIN]):
        body = [row for row in sheet.rows[number + 1 :] if any(row.cells)]
        left = min((_first_filled(row) for row in body), default=0)
        columns = _columns(header, body, left)
        rows = {
            name: row
            for row in body
            if (name := row.text(left)) in columns or any(row.cells[left + 1 :])
        }
        if len(columns) > 1:
            yield _Chart(sheet, header, left, columns, rows)


def _columns(header: Row, body: list[Row], left: int) -> dict[str, int]:
    """Spelled as the rows are, where only the case differs; and without a column of remarks."""
    places = {row.text(left) for row in body}
    spelled = {name.casefold(): name for name in sorted(places - set(header.cells))}
    columns = {}
    for at, cell in enumerate(header.cells):
        name = cell if cell in places else spelled.pop(cell.casefold(), cell)
        texts = [text for row in body if (text := row.text(at))]
        remarks = name not in places and texts and not any(text[0].isdigit() for text in texts)
        if cell and at > left and not remarks:
            columns[name] = at
    return columns


def _first_filled(row: Row) -> int:
    return next(at for at, cell in enumerate(row.cells) if cell)


def _check_places(chart: _Chart) -> None:
    limits.require_at_most(len(chart.rows), limits.MATRIX_NODES, "places", "Keep the used ones.")
    for row in (row for row in chart.sheet.rows if row.line > chart.header.line):
        name = row.text(chart.left)
        if chart.rows.get(name, row) is not row:
            raise InputError(f"{quoted(name)} has two rows. Remove one.", line=row.line)
        if name in chart.rows and name not in chart.columns:
            way_out = suggestion(name, chart.columns)
            raise InputError(f"{quoted(name)} has a row but no column. {way_out}", line=row.line)
    for name in chart.columns:
        if name not in chart.rows or chart.header.cells[chart.left + 1 :].count(name) > 1:
            cause = f"{quoted(name)} needs exactly one column and one row."
            raise InputError(f"{cause} Add or remove one.", line=chart.header.line)


def _unit(chart: _Chart) -> str:
    """The unit that the corner or a title states, if any."""
    above = [row.cells for row in chart.sheet.rows if row.line < chart.header.line]
    texts = [chart.header.text(chart.left), *(" ".join(cells) for cells in above)]
    for word in _STATED_UNIT.findall(" ".join(texts).casefold()):
        if word in _LENGTHS:
            cause = f"the chart holds distances in {word}, not times."
            raise InputError(f"{cause} Divide them by the speed.", line=chart.header.line)
        if word in UNITS:
            return UNITS[word]
    return ""


def _times(chart: _Chart, unit: str, axis: TimeAxis) -> Iterator[tuple[tuple[str, str], float]]:
    for source, row in chart.rows.items():
        for target, column in chart.columns.items():
            cell = row.text(column)
            if source == target or not cell or cell in DASHES:
                continue
            try:
                time = _time(cell, chart.sheet, unit, axis)
                check_number(time, "the time", ())
            except InputError as error:
                cause = f"from {shown(source)} to {shown(target)}: {error.message}"
                raise InputError(cause, line=row.line) from None
            yield (source, target), time


def _time(cell: str, sheet: Sheet, unit: str, axis: TimeAxis) -> float:
    if isinstance(cell, Unreadable):
        raise InputError(cell)
    if isinstance(cell, FormulaZero):
        raise InputError(f"its formula seems never to have been calculated. {RECALCULATE}")
    if isinstance(cell, DateText):
        return axis.duration(f"{read_clock(cell)} s")
    if not is_number(cell):
        return axis.duration(cell)
    number = sheet.number(cell)
    return axis.duration(f"{number:.12f} {unit}") if unit and axis.unit else number
