"""The scenario's `table` key, which settles what a table leaves open."""

from __future__ import annotations

import sys
from typing import Annotated, Literal

import yaml
from pydantic import Field

from shopweave_base.reading.fields import AnyCase, Flag, Name, Names
from shopweave_base.reading.sections import Section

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
