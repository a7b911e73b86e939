"""A sheet under its header: its columns, what `table` settles, and what is in doubt."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated, Literal

import yaml
from pydantic import Field

from shopweave_base.errors import InputError, quoted
from shopweave_base.reading.fields import AnyCase, Flag, Name, Names
from shopweave_base.reading.sections import Section
from shopweave_base.sheets import DASHES, DateText, Row, Sheet, Unreadable

Shape = Literal["list", "alternatives", "flow", "pairs", "matrices"]


class TableSection(Section):
    """How to read the spreadsheet that `jobs` names."""

    sheet: Names = Field(default=(), description="The sheet with the routings, or several.")
    orders: Name | None = Field(default=None, description="The sheet with the orders.")
    shape: Annotated[Shape, AnyCase] | None = None
    columns: dict[Name, Name] = Field(
        default={}, description="The file's heading for each of our columns."
    )
    skip: Names = Field(default=(), description="Headings and sheets that are not to be read.")
    quantity: Annotated[Literal["copies", "lot"], AnyCase] | None = None
    machine_lists: Flag | None = Field(
        default=None, description="Whether A/B is two machines or one."
    )
    dates: Annotated[Literal["day-first", "month-first"], AnyCase] | None = None
    hidden: Annotated[Literal["read", "skip"], AnyCase] | None = None

    def skips(self, name: str) -> bool:
        return any(name.casefold() == each.strip().casefold() for each in self.skip)

    def line(self, **changes: object) -> str:
        """The key with these changes and all that it already says, ready to paste."""
        keys = self.model_dump(mode="json", exclude_defaults=True)
        for key, value in changes.items():
            if key == "skip" and isinstance(value, list):
                value = [*self.skip, *value]
            keys[key] = self.columns | value if isinstance(value, dict) else value
        text = yaml.safe_dump(
            keys, default_flow_style=True, sort_keys=False, allow_unicode=True, width=sys.maxsize
        )
        return f"`table: {text.strip()}`"


@dataclass(eq=False)
class Table:
    """`others` are the columns whose headings mean nothing to us, and so may be machines.

    `notes` are skipped without a warning, and `unread` with one.
    """

    sheet: Sheet
    options: TableSection
    rank: int
    header: Row
    rows: list[Row]
    columns: dict[str, int] = field(default_factory=dict)
    others: list[int] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)
    unread: list[int] = field(default_factory=list)
    doubts: dict[str, tuple[int, str]] = field(default_factory=dict)

    def heading(self, key: str) -> str:
        return self.header.text(self.columns.get(key))

    def headings(self, columns: list[int]) -> list[str]:
        return [self.header.text(column) for column in sorted(columns)]

    def titles(self) -> list[tuple[int, str]]:
        """With their rows, nearest first: the corner, the rows above it, the sheet's name."""
        line = self.header.line
        above = [(row.line, " ".join(row.cells)) for row in self.sheet.rows if row.line < line]
        return [(line, self.heading("job")), *reversed(above), (line, self.sheet.title)]

    def filled(self, column: int | None) -> list[str]:
        return [text for row in self.rows if (text := row.text(column)) and text not in DASHES]

    def cell(self, row: Row, key: str) -> str:
        text = row.text(self.columns.get(key))
        if isinstance(text, Unreadable):
            raise InputError(str(text), line=row.line)
        if isinstance(text, DateText) and key in ("job", "operation", "machine", "after"):
            cause = f"column {quoted(self.heading(key))} holds the date or time {text}."
            raise InputError(f"{cause} Format it as text and type it again.", line=row.line)
        return text

    def doubt(self, kind: str, note: str, line: int | None = None) -> None:
        """Keep the first of each kind for a warning."""
        self.doubts.setdefault(kind, (line or self.header.line, note))

    def refusal(self, message: str) -> InputError:
        return InputError(message, line=self.header.line)

    @contextmanager
    def at(self, row: Row) -> Iterator[None]:
        """Give errors their row."""
        try:
            yield
        except InputError as error:
            raise InputError(error.message, line=error.line or row.line) from None


@dataclass(frozen=True)
class Entry:
    """What every shape comes to: a row's word on one operation, or with no times on its job.

    `times` has each machine's cell and its column. An empty name continues the one above.
    """

    row: Row
    job: str
    operation: str
    sequence: str
    times: dict[str, tuple[str, int]]
