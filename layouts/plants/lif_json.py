"""The JSON of a LIF file, taken as loosely as exporters write it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from shopweave_base.errors import InputError, shown
from shopweave_base.reading.fields import described

Entry = dict[str, Any]


def parse_json(text: str) -> Entry:
    """Keys are in lower case, and numbers stay text, so that the id 1.10 is not 1.1."""
    try:
        document: Entry = json.loads(
            text,
            object_pairs_hook=lambda pairs: {key.strip().casefold(): v for key, v in pairs},
            parse_int=str,
            parse_float=str,
            parse_constant=str,
            strict=False,
        )
    except json.JSONDecodeError as error:
        cut_off = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if cut_off else error.msg.lower()
        message = f"this is not valid JSON: {cause}. Export the LIF file again."
        raise InputError(message, line=error.lineno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply for a LIF file. Export it again.") from None
    return document


def field(entry: Entry, *keys: str) -> Any:
    """The value of the first key that has one. Versions of LIF spell some keys differently."""
    values = (entry.get(key.casefold()) for key in keys)
    return next((value for value in values if value is not None), None)


def listed(entry: Entry, *keys: str) -> list[Any]:
    """A list, of which one value stands for a list of it."""
    value = field(entry, *keys)
    return value if isinstance(value, list) else [value] if value else []


def entries(entry: Entry, *keys: str) -> list[Entry]:
    items = listed(entry, *keys)
    for item in items:
        if not isinstance(item, dict):
            cause = f"{keys[0]} must hold objects, but holds {described(item)}."
            raise InputError(f"{cause} Export the LIF file again.")
    return items


def part(entry: Entry, key: str) -> Entry:
    """The object under `key`, or an empty one."""
    return next(iter(entries(entry, key)), {})


def label(entry: Entry, key: str) -> str:
    """Text that may be missing."""
    value = field(entry, key)
    return value.strip() if isinstance(value, str) else ""


def identifier(entry: Entry, key: str) -> str:
    if not (name := label(entry, key)):
        raise InputError(f"{key} is missing. Add it.")
    return name


@contextmanager
def reading(kind: str, entry: Entry, text: str) -> Iterator[None]:
    """Give errors the name and the line of the node, edge or station that is being read."""
    try:
        yield
    except InputError as error:
        name = label(entry, f"{kind}Id")
        found = re.search(rf'"(?i:{kind}Id)"\s*:\s*"?{re.escape(name)}["\s,}}]', text)
        line = text.count("\n", 0, found.start()) + 1 if found and name else None
        where = f"{kind} {shown(name)}" if name else f"one {kind}"
        raise InputError(f"{where}: {error.message}", line=line) from None
