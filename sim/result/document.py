"""A result as JSON with one row a line, and back by way of pydantic. Whole numbers stay whole."""

from __future__ import annotations

import json
import re
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails, SchemaValidator, core_schema

from scenarios.scenario import Scenario
from shopweave_base.errors import InputError, Key
from sim.result.model import Result, Visit

# `from` cannot be a field's name.
KEYS = {"source": "from", "target": "to"}
LARGEST = 10**18

# pydantic's own would turn 5 into 5.0, and take "5" and true for numbers.
_NUMBER = core_schema.union_schema(
    [
        core_schema.int_schema(strict=True, gt=-LARGEST, lt=LARGEST),
        core_schema.float_schema(strict=True, gt=-LARGEST, lt=LARGEST, allow_inf_nan=False),
    ],
    custom_error_type="finite_number",
)
_WHOLE = core_schema.no_info_before_validator_function(  # Some programs write 5 as 5.0.
    lambda value: int(value) if type(value) is float and value.is_integer() else value,
    core_schema.int_schema(strict=True),
)
_STRICT = {"float": _NUMBER, "int": _WHOLE, "bool": core_schema.bool_schema(strict=True)}
_EXPECTED = {
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "tuple_type": "a list",
    "too_long": "a list of {max_length}",
    "dataclass_type": "an object",
    "literal_error": "{expected}",
}

WIDTH = 100

_flat = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda n: n.item()).encode
_BETWEEN = re.compile(r"[\s,:]*")


def to_json(value: Any, without: str = "") -> Any:
    """Plain data. An optional field that is None is left out."""
    if isinstance(value, Visit):  # There may be a million.
        return {"node": value.node, "arrive": value.arrive, "depart": value.depart}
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


def from_json(data: dict[str, Any], scenario: Scenario) -> Result:
    """Check the types of `data`, and build its result. Keys that we do not know are passed over."""
    try:
        result: Result = _validator().validate_python([{**data, "scenario": scenario}])[0]
    except ValidationError as error:
        raise _explained(error.errors()[0]) from None
    return result


@cache
def _validator() -> SchemaValidator:
    """Of a list, because pydantic takes no settings for a dataclass at the top."""
    config = ConfigDict(alias_generator=lambda name: KEYS.get(name, name))
    return SchemaValidator(_made_strict(TypeAdapter(list[Result], config=config).core_schema))


def _made_strict(schema: Any) -> Any:
    if isinstance(schema, list):
        return [_made_strict(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    return _STRICT.get(schema.get("type", "")) or {k: _made_strict(v) for k, v in schema.items()}


def _explained(error: ErrorDetails) -> InputError:
    key, value = error["loc"][1:], error["input"]
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)[1:]
    if error["type"] == "missing":
        return InputError(f"{path} is missing", key[:-1])
    expected = _EXPECTED.get(error["type"], "valid").format_map(error.get("ctx", {}))
    nested: dict[type, str] = {dict: "an object", list: "this list"}
    shown = nested.get(type(value)) or json.dumps(value)[:40]
    return InputError(f"{path} must be {expected}, not {shown}", key)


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
