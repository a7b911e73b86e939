"""A table as rows of text, whichever kind of file it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from shopweave_base.errors import InputError, quoted
from shopweave_base.limits import require_at_most
from shopweave_base.values import read_number

MOST_ROWS = 1_048_576  # As many as a sheet of Excel has.
MOST_CELLS = 20_000_000
SHORTER = "Keep only the jobs of one period, and delete unused rows and columns."

_DECIMAL = re.compile(r"\d*([.,])\d+")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Unreadable(str):
    """In place of a cell's text, why it has none. That is an error only if the cell is used."""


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

    @cached_property
    def decimal_comma(self) -> bool:
        marks = {
            decimal[1]
            for row in self.rows
            for cell in row.cells
            if (decimal := _DECIMAL.fullmatch(cell)) and not _THOUSANDS_OR_DECIMALS.fullmatch(cell)
        }
        return self.semicolons and marks != {"."}

    def number(self, text: str) -> float:
        if _THOUSANDS_OR_DECIMALS.fullmatch(text) and self.decimal_comma:
            if "." in text:
                readings = f"{text.replace('.', ',')} or {text.replace('.', '')}"
                raise InputError(f"{quoted(text)} could mean {readings}. Write the one you mean.")
            text = text.replace(",", ".")
        return read_number(text)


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
    return " ".join(text.replace("\u200b", "").replace("\ufeff", "").split())
