"""The rows of an XLSX workbook's sheet of jobs."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl
from defusedxml import DefusedXmlException

from scenarios.job_table.cells import SHORTER, Sheet, Unreadable, filled_rows, trimmed
from scenarios.job_table.header import HEADER_WITHIN, header_rank
from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, quoted
from shopweave_base.threads import warnings_ignored

UNPACKED_BYTES = 2 * limits.FILE_BYTES
SAVE_AS = "Save it as an Excel workbook (.xlsx) or as CSV."

_USUAL_TITLES = ("jobs", "routings", "routing", "operations")


def read_workbook(data: bytes, file: str) -> Sheet:
    try:
        with warnings_ignored(module="openpyxl"):  # Styles and extensions do not matter here.
            sheet, titles = _read(data)
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in openpyxl, in any way.
        if any(isinstance(e, DefusedXmlException) for e in (error, error.__cause__)):
            cause = "the workbook uses XML entities, which are not read."
        else:
            cause = "the workbook is damaged, or is not XLSX."
        raise InputError(f"{cause} {SAVE_AS}") from None
    if len(titles) > 1:
        note = f"{file}: the jobs are read from the sheet {quoted(titles[0])} alone"
        way_out = 'To read another, name it "Jobs".'
        warnings.warn(f"{note}, not from {quoted(titles[1])}. {way_out}", InputWarning, 2)
    return sheet


def _read(data: bytes) -> tuple[Sheet, list[str]]:
    """The sheet of jobs, and the titles of all that look like one, with its own first."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares.
        size = sum(member.file_size for member in archive.infolist())
    limits.require_at_most(size, UNPACKED_BYTES, "bytes in the unpacked workbook", SHORTER)
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False)
        for only in (True, False)
    )
    ranks = {}
    for sheet in values.worksheets:
        top = islice(_records(sheet, formulas[sheet.title]), HEADER_WITHIN)
        rank = max((header_rank(cells) for _, cells in top), default=0)
        usual = sheet.title.strip().casefold() in _USUAL_TITLES
        named = usual and rank > 1, rank > 1 and sheet.title.strip().casefold() == "jobs"
        ranks[sheet.title] = rank > 0, sheet.sheet_state == "visible", named, min(rank, 2)
    best = max(ranks, key=ranks.__getitem__)
    rivals = [title for title, rank in ranks.items() if title != best and rank == ranks[best]]
    rows = filled_rows(_records(values[best], formulas[best]))
    return Sheet(rows), [best, *(rivals if ranks[best][0] else ())]


def _records(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs state a wrong size.
    rows = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for line, (cells, typed) in enumerate(rows, 1):
        yield line, [_text(cell, formula) for cell, formula in zip(cells, typed, strict=True)]


def _text(cell: Any, typed: object) -> str:
    value = cell.value
    if value is None:
        # A formula whose value is empty text has the type "str".
        if typed is None or cell.data_type != "n":
            return ""
        return Unreadable(
            f"cell {cell.coordinate} has a formula but no value. "
            "Open the workbook in a spreadsheet program and save it."
        )
    if cell.data_type == "e":
        return Unreadable(f"cell {cell.coordinate} holds the error {quoted(value)}. Correct it.")
    if cell.data_type == "d":
        return Unreadable(
            f"cell {cell.coordinate} holds the date or time {value}. Format it as a number or "
            "text and type it again. Times count from 0, in the scenario's time_unit."
        )
    if isinstance(value, float):
        return f"{value:.14g}"  # As it is shown: 0.1 + 0.2 is 0.3.
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return trimmed(str(value))
