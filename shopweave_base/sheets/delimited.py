"""The rows of a CSV file, with whichever sign parts its cells."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from shopweave_base.errors import InputError
from shopweave_base.limits import require_at_most
from shopweave_base.sheets.cells import (
    HEADER_WITHIN,
    MOST_CELLS,
    SHORTER,
    Sheet,
    filled_rows,
    trimmed,
)

DELIMITERS = ",;\t|"

# How much a row looks like the header that the caller expects.
HeaderRank = Callable[[Sequence[str]], int]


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
