"""A result as plain data, and back by way of pydantic. Whole numbers stay whole."""

from __future__ import annotations

import json
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails, SchemaValidator, core_schema

from scenarios.scenario import Scenario
from shopweave_base.errors import InputError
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
