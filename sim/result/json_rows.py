"""Dataclasses as JSON with one row a line, and back. Whole numbers stay whole."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from shopweave_base.errors import InputError, Key

Row = TypeVar("Row")
Reader = Callable[[Any, Key], Any]

# `from` cannot be a field's name.
KEYS = {"source": "from", "target": "to"}
LARGEST_NUMBER = 1e18
WIDTH = 100

_flat = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda n: n.item()).encode
_BETWEEN = re.compile(r"[\s,:]*")
_PLAIN: dict[Any, tuple[tuple[type, ...], str]] = {
    str: ((str,), "text"),
    bool: ((bool,), "true or false"),
    int: ((int,), "a whole number"),
    float: ((int, float), "a finite number"),
}


def to_json(value: Any, without: str = "") -> Any:
    """Plain data. An optional field that is None is left out."""
    if isinstance(value, tuple):
        return [to_json(item) for item in value]
    if not is_dataclass(value):
        return value
    return {
        KEYS.get(field.name, field.name): to_json(item)
        for field in fields(value)
        if field.name != without
        and ((item := getattr(value, field.name)) is not None or field.default is MISSING)
    }


def from_json(kind: type[Row], data: Any, **given: Any) -> Row:
    """Check the types of `data`, and build a `kind`. Keys that we do not know are passed over."""
    row: Row = _row_reader(kind, given)(data, ())
    return row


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
        lines = [_text(item, inner) for item in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{closing}"


def _is_row(value: Any) -> bool:
    """Whether `value` is free of tables, which are lists of lists or of mappings."""
    if isinstance(value, dict):
        return all(map(_is_row, value.values()))
    nested = (dict, list, tuple)
    return not isinstance(value, nested) or not any(isinstance(item, nested) for item in value)


@cache
def _reader(hint: Any) -> Reader:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        (read,) = (_reader(argument) for argument in arguments if argument is not NoneType)
        return lambda value, key: None if value is None else read(value, key)
    if origin is Literal:
        expected = "one of " + ", ".join(arguments)
        return lambda value, key: value if value in arguments else _refuse(value, key, expected)
    if origin is tuple:
        return _tuple_reader(arguments)
    if hint not in _PLAIN:
        return _row_reader(hint, {})
    types, expected = _PLAIN[hint]

    def read_plain(value: Any, key: Key) -> Any:
        if hint is int and type(value) is float and value.is_integer():
            return int(value)  # Some programs write every number with a point.
        fits = type(value) in types and (hint is not float or abs(value) < LARGEST_NUMBER)
        return value if fits else _refuse(value, key, expected)

    return read_plain


def _tuple_reader(hints: tuple[Any, ...]) -> Reader:
    """All our tuples hold one type."""
    read_item, length = _reader(hints[0]), None if hints[-1] is Ellipsis else len(hints)

    def read(value: Any, key: Key) -> Any:
        if not isinstance(value, list) or length not in (None, len(value)):
            _refuse(value, key, f"a list of {length}" if length else "a list")
        return tuple(read_item(item, (*key, index)) for index, item in enumerate(value))

    return read


def _row_reader(kind: Any, given: dict[str, Any]) -> Reader:
    hints = get_type_hints(kind)
    columns = [
        (field, KEYS.get(field.name, field.name), _reader(hints[field.name]))
        for field in fields(kind)
        if field.name not in given
    ]

    def read(value: Any, key: Key) -> Any:
        if not isinstance(value, dict):
            _refuse(value, key, "an object")
        values = dict(given)
        for field, name, read_field in columns:
            if name in value:
                values[field.name] = read_field(value[name], (*key, name))
            elif field.default is MISSING:
                raise InputError(f"{_path((*key, name))} is missing", key)
        return kind(**values)

    return read


def _refuse(value: Any, key: Key, expected: str) -> None:
    nested: dict[type, str] = {dict: "an object", list: "this list"}
    shown = nested.get(type(value)) or json.dumps(value)[:40]
    raise InputError(f"{_path(key)} must be {expected}, not {shown}", key)


def _path(key: Key) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)[1:]
