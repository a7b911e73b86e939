"""Telling a table and our own YAML from other files, by what they hold."""

from __future__ import annotations

import re
from pathlib import Path

from shopweave_base.errors import InputError
from shopweave_base.sheets import HEADER_WITHIN, is_number, read_delimited

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm")
_OWN_KEY = re.compile(
    r"""^[ \t{]*["']?(jobs|layout|lanes|nodes|map|stations|travel_times)["']?[ \t]*:""",
    re.IGNORECASE | re.MULTILINE,
)


def has_own_keys(text: str) -> bool:
    """Whether the text is a scenario or a layout, whatever its drawings and comments look like."""
    return _OWN_KEY.search(text) is not None


def is_text_table(text: str, path: Path) -> bool:
    """Whether a row is a header of jobs. Without one, the suffix decides whose error it gets."""
    if has_own_keys(text):
        return False
    from scenarios.job_table.headings import BLANK_CORNER, header_rank

    try:
        rows = read_delimited(text, header_rank).rows[:HEADER_WITHIN]
    except InputError:
        rows = []
    # Only what stands below tells a blank corner from an indented line.
    headed = any(
        (rank := header_rank(row.cells)) > BLANK_CORNER
        or (rank and below.cells[0] and is_number(below.cells[-1]) and not is_number(row.cells[-1]))
        for row, below in zip(rows, [*rows[1:], *rows[-1:]], strict=True)
    )
    return headed or path.suffix.casefold() in _TABLE_SUFFIXES
