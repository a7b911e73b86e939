"""CSV and XLSX files as sheets of text cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from shopweave_base.errors import InputError, quoted
from shopweave_base.limits import require_at_most
from shopweave_base.text import read_bytes, read_text
from shopweave_base.values import read_number

MOST_ROWS = 1_048_576  # As many as a sheet of Excel has.
HEADER_WITHIN = 200  # rows
MOST_CELLS = 20_000_000
SHORTER = "Keep only the jobs of one period, and delete unused rows and columns."

RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it."
DASHES = frozenset(("-", "--", "–", "—", "−"))

_DECIMAL = re.compile(r"\d*([.,])\d+")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_POINTS_AND_COMMA = re.compile(r"[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})")
_SPACED = re.compile(r"[1-9]\d{0,2}( \d{3})+([.,]\d+)?")
_COMMAS_AND_POINT = re.compile(r"[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})")

DELIMITERS = ",;\t|"

# How much a row looks like the header that the caller expects.
HeaderRank = Callable[[Sequence[str]], int]

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class Unreadable(str):
    """In place of a cell's text, why it has none. That is an error only if the cell is used."""


class DateText(str):
    """A workbook's date or time of day, in ISO form."""


class FormulaZero(str):
    """The 0 of a formula in a sheet whose formulas all give 0, as uncalculated ones do."""


class Lines(str):
    """A cell's text on one line, which remembers the lines that it had."""

    lines: list[str]


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def text(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. Where semicolons part the cells, commas are for decimals."""

    rows: list[Row]
    semicolons: bool = False
    title: str = ""
    visible: bool = True
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()

    @cached_property
    def _decimal_marks(self) -> set[str]:
        cells = {cell for row in self.rows for cell in row.cells}
        return {"," for cell in cells if _POINTS_AND_COMMA.fullmatch(cell)} | {
            decimal[1]
            for cell in cells
            if (decimal := _DECIMAL.fullmatch(cell)) and not _THOUSANDS_OR_DECIMALS.fullmatch(cell)
        }

    def _may_have_decimal_commas(self) -> bool:
        """A workbook, whose sheets have titles, holds numbers and not their spelling."""
        return self.semicolons or (not self.title and self._decimal_marks == {","})

    def number(self, text: str) -> float:
        if _POINTS_AND_COMMA.fullmatch(text):
            return read_number(text.replace(".", ""))
        if _SPACED.fullmatch(text):
            return read_number(text.replace(" ", "").replace(",", "."))
        commas = _THOUSANDS_OR_DECIMALS.fullmatch(text) and not (self.semicolons or self.title)
        if _COMMAS_AND_POINT.fullmatch(text) or (commas and self._decimal_marks == {"."}):
            return read_number(text.replace(",", ""))
        if _THOUSANDS_OR_DECIMALS.fullmatch(text) and self._may_have_decimal_commas():
            if self._decimal_marks == {"."}:
                return read_number(text)
            if "." in text and self._decimal_marks != {","}:
                readings = f"{text.replace('.', ',')} or {text.replace('.', '')}"
                raise InputError(f"{quoted(text)} could mean {readings}. Write the one you mean.")
            text = text.replace(".", "").replace(",", ".")
        return read_number(text)


def is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?[.,]?\d[\d.,]*", text) is not None


def filled_rows(rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    filled, total = [], 0
    for line, cells in rows:
        total += len(cells)
        require_at_most(line, MOST_ROWS, "rows", SHORTER)
        require_at_most(total, MOST_CELLS, "cells", SHORTER)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            filled.append(Row(line, cells))
    return filled


def trimmed(text: str) -> str:
    """Without stray or invisible spaces, and on one line."""
    text = text.replace("\u200b", "").replace("\ufeff", "")
    if "\n" not in text and "\r" not in text:
        return " ".join(text.split())
    joined = Lines(" ".join(text.split()))
    joined.lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    return joined


def listed(text: str, signs: str) -> list[str]:
    """The things that a cell lists, one to a line or parted by the pattern `signs`."""
    lines = text.lines if isinstance(text, Lines) else [text]
    return [part.strip() for line in lines for part in re.split(signs, line) if part.strip()]


def read_delimited(text: str, rank: HeaderRank | None = None) -> Sheet:
    delimiter = max(DELIMITERS, key=lambda sign: _fit(text[:200_000], sign, rank))
    require_at_most(text.count(delimiter), MOST_CELLS, "cells", SHORTER)
    return Sheet(filled_rows(_records(text, delimiter)), semicolons=delimiter == ";")


def _fit(text: str, delimiter: str, rank: HeaderRank | None) -> tuple[int, int]:
    """How well the best of the first rows serves as a header. Titles and decimals can't mislead."""
    best = (0, 0)
    try:
        for _, cells in islice(_records(text, delimiter), HEADER_WITHIN):
            best = max(best, (rank(cells) if rank else 0, len(cells)))
    except InputError:
        pass  # It is raised again if this is the delimiter.
    return best


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # A line past the end shows up in the last cell if a quote was never closed.
    reader = csv.reader(io.StringIO(f"{text}\n\0"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == ["\0"]:
                return
            if cells and cells[-1].endswith("\0"):
                break
            yield line, [trimmed(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error:
        pass  # A cell grew past the reader's limit.
    raise InputError('a cell in this row has no end. Close its quote (").', line=line)


def is_workbook(path: Path) -> bool:
    return path.is_file() and read_bytes(path).startswith((_ZIP, _OLD_OFFICE))


def read_sheets(path: Path, rank: HeaderRank | None = None) -> list[Sheet]:
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        cause = "this is an old Excel file, or one with a password."
        raise InputError(f"{cause} Save it as .xlsx without a password, or as CSV.")
    if data.startswith(_ZIP):
        from shopweave_base.sheets.workbook import read_workbook

        return read_workbook(data)
    return [read_delimited(read_text(path), rank)]
