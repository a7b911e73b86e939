"""The sheets of a file, whether it is a workbook or text."""

from __future__ import annotations

from pathlib import Path

from shopweave_base.errors import InputError
from shopweave_base.sheets.cells import Sheet
from shopweave_base.sheets.delimited import HeaderRank, read_delimited
from shopweave_base.text import read_bytes, read_text

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_sheets(path: Path, rank: HeaderRank | None = None) -> list[Sheet]:
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        cause = "this is an old Excel file, or one with a password."
        raise InputError(f"{cause} Save it as .xlsx without a password, or as CSV.")
    if data.startswith(_ZIP):
        from shopweave_base.sheets.workbook import read_workbook

        return read_workbook(data)
    return [read_delimited(read_text(path), rank)]
