"""Mappings and lists that remember their lines, so that an error's key leads to a place."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from shopweave_base.errors import InputError, Key


class LinedDict(dict[str, Any]):
    """A mapping with the line of each key."""

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}


class LinedList(list[Any]):
    """A list with the line of each item."""

    def __init__(self) -> None:
        self.lines: list[int] = []


def fold_key(key: str) -> str:
    """A key as the format spells it: "Time Unit" and "time-unit" are time_unit."""
    return re.sub(r"[\s-]+", "_", key.strip().casefold())


def follow(data: object, key: Key) -> Iterator[tuple[object, int | None]]:
    """The value and line at each step of `key`, as far as the data goes."""
    for part in key:
        if isinstance(data, dict) and isinstance(part, str):
            typed = part if part in data else next((k for k in data if fold_key(str(k)) == part), 0)
            if typed not in data:
                return
            data, line = data[typed], getattr(data, "lines", {}).get(typed)
        elif isinstance(data, list) and isinstance(part, int) and part < len(data):
            data, line = data[part], data.lines[part] if isinstance(data, LinedList) else None
        else:
            return
        yield data, line


def line_of(data: object, key: Key) -> int | None:
    """The line of `key`, or of the nearest thing around it that the file has."""
    lines = [line for _, line in follow(data, key) if line is not None]
    return lines[-1] if lines else None


@contextmanager
def located(file: str, data: object = None) -> Iterator[None]:
    """Give errors that have no place yet their place in `file`, which holds `data`."""
    try:
        yield
    except InputError as error:
        if error.file is None:
            error.file, error.line = file, error.line or line_of(data, error.key)
        raise
