"""JSON text with one row a line, and the line on which a value stands."""

from __future__ import annotations

import json
import re
from typing import Any

from shopweave_base.errors import Key

WIDTH = 100

_flat = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda n: n.item()).encode
_BETWEEN = re.compile(r"[\s,:]*")


def json_text(document: dict[str, Any]) -> str:
    return _text(document, "") + "\n"


def line_of(text: str, key: Key) -> int | None:
    """The line in valid JSON of the value at `key`, or of the nearest one around it."""
    position = text.find("{")
    for part in key:
        inner = _find(text, position, part)
        if inner is None:
            break
        position = inner
    return text.count("\n", 0, position) + 1 if key else None


def _find(text: str, position: int, part: str | int) -> int | None:
    def skip(position: int) -> int:
        return match.end() if (match := _BETWEEN.match(text, position)) else position

    opening, decode, index = text[position], json.JSONDecoder().raw_decode, 0
    position = skip(position + 1)
    while opening in "{[" and text[position] not in "}]":
        name, end = decode(text, position) if opening == "{" else (index, position)
        if name == part:
            return skip(end)
        position, index = skip(decode(text, skip(end))[1]), index + 1
    return None


def _text(value: Any, indent: str) -> str:
    if _is_row(value) and (indent or not value):
        flat = _flat(value)
        if len(flat) <= 2 * WIDTH or not isinstance(value, dict):
            return flat
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{_flat(str(key))}: {_text(item, inner)}" for key, item in value.items()]
    else:
        lines = _plain_rows(value) or [_text(item, inner) for item in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{closing}"


def _plain_rows(items: list[Any]) -> list[str] | None:
    """A table of flat mappings in one call of the encoder, or None if it holds anything else."""
    if not all(isinstance(item, dict) for item in items):
        return None
    text = _flat(items)[1:-1]
    if "[" in text or not text.count("{") == text.count("}") == len(items):
        return None
    return text.replace("}, {", "}\n{").split("\n")


def _is_row(value: Any) -> bool:
    """Whether `value` is free of tables, which are lists of lists or of mappings."""
    if isinstance(value, dict):
        return all(map(_is_row, value.values()))
    nested = (dict, list, tuple)
    return not isinstance(value, nested) or not any(isinstance(item, nested) for item in value)
