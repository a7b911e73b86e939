"""The sheets of an XLSX workbook, with merged cells filled in and hidden rows marked."""

from __future__ import annotations

import datetime
import io
import re
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any

import openpyxl
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from shopweave_base import limits
from shopweave_base.errors import InputError, quoted
from shopweave_base.sheets import (
    MOST_CELLS,
    RECALCULATE,
    SHORTER,
    DateText,
    FormulaZero,
    Row,
    Sheet,
    Unreadable,
    filled_rows,
    is_number,
    trimmed,
)
from shopweave_base.threads import warnings_ignored

UNPACKED_BYTES = 2 * limits.FILE_BYTES
SAVE_AS = "Save it as an Excel workbook (.xlsx) or as CSV."

_MOST_COLUMNS = 16_384
# Programs that write formulas without working them out store 0, and leave this request.
_UNCALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with warnings_ignored(module="openpyxl"):  # Styles and extensions do not matter here.
            return _read(data)
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in openpyxl, in any way.
        if any(isinstance(e, DefusedXmlException) for e in (error, error.__cause__)):
            cause = "the workbook uses XML entities, which are not read."
        else:
            cause = "the workbook is damaged, or is not XLSX."
        raise InputError(f"{cause} {SAVE_AS}") from None


def _read(data: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares.
        size = sum(member.file_size for member in archive.infolist())
        limits.require_at_most(size, UNPACKED_BYTES, "bytes in the unpacked workbook", SHORTER)
        books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        stale = any(_UNCALCULATED.search(archive.read(name)) for name in books)
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False)
        for only in (True, False)
    )
    return [_sheet(sheet, formulas[sheet.title], stale) for sheet in values.worksheets]


def _sheet(values: Any, formulas: Any, stale: bool) -> Sheet:
    results: set[object] = set()
    rows = filled_rows(_records(values, formulas, stale, results))
    if any(results):
        for row in rows:
            row.cells[:] = ["0" if isinstance(cell, FormulaZero) else cell for cell in row.cells]
    lines = [row.line for row in rows]
    hidden_rows: set[int] = set()
    hidden_columns: set[int] = set()
    line = merged = 0
    # Only the mode that holds every cell in memory offers these, so they come from the XML.
    with values._get_source() as source:
        for _, element in iterparse(source):
            tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
            line = int(element.get("r", line + 1)) if tag == "row" else line
            if tag == "row" and hidden:
                hidden_rows.add(line)
            elif tag == "col" and hidden:
                last = min(int(element.get("max")), _MOST_COLUMNS)
                hidden_columns.update(range(int(element.get("min")) - 1, last))
            elif tag == "mergeCell":
                left, top, right, bottom = range_boundaries(element.get("ref"))
                spanned = rows[bisect_left(lines, top) : bisect_right(lines, bottom)]
                merged += len(spanned) * right
                limits.require_at_most(merged, MOST_CELLS, "merged cells", SHORTER)
                if spanned and spanned[0].line == top:
                    _fill(spanned, left - 1, right)
            element.clear()
    visible = values.sheet_state == "visible"
    return Sheet(rows, False, values.title, visible, *map(frozenset, (hidden_rows, hidden_columns)))


def _fill(rows: list[Row], left: int, end: int) -> None:
    """A merged cell holds for each of its rows. Across columns only a time does, not a title."""
    if text := rows[0].text(left):
        end = end if left and is_number(text) else left + 1
        for row in rows:
            row.cells.extend([""] * (end - len(row.cells)))
            row.cells[left:end] = [text] * (end - left)


def _records(
    values: Any, formulas: Any, stale: bool, results: set[object]
) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and cells. What the formulas give is added to `results`."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs state a wrong size.
    for line, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        texts = []
        for cell, typed in zip(*pair, strict=True):
            if typed.data_type == "f":
                results.add(cell.value)
            texts.append(_result(cell, stale) if typed.data_type == "f" else _text(cell))
        yield line, texts


def _result(cell: Any, stale: bool) -> str:
    # A formula whose value is empty text has the type "str".
    if cell.data_type == "n" and (cell.value is None or (stale and cell.value == 0)):
        return Unreadable(f"cell {cell.coordinate} has a formula but no value. {RECALCULATE}")
    return FormulaZero("0") if cell.data_type == "n" and cell.value == 0 else _text(cell)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable(f"cell {cell.coordinate} holds the error {quoted(value)}. Correct it.")
    if cell.data_type == "d":
        return DateText(_iso(value, cell.number_format.casefold()))
    if isinstance(value, float):
        return f"{value:.14g}"  # As it is shown: 0.1 + 0.2 is 0.3.
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return trimmed(unescape(str(value)))


def _iso(value: datetime.date | datetime.time | datetime.timedelta, style: str) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second or "s" in style else "minutes")
    if isinstance(value, datetime.datetime) and (value.time() != datetime.time() or "h" in style):
        return value.isoformat(" ", "seconds")
    return value.isoformat()[:10]
