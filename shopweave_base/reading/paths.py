"""Setting one value of a document by its dotted path, as in `machines.Oven.count`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from shopweave_base.errors import InputError, Key, quoted, suggestion
from shopweave_base.reading.fields import keyed
from shopweave_base.reading.sections import Section


def with_value(
    model: object, data: Any, parts: Sequence[str], value: object, known: Any = None
) -> tuple[Any, Key]:
    """A copy of `data` with `value` at the path, and that path as `model` spells it.

    Names must be in `data`, or at the same place in `known`. A name may span several `parts`, as
    it does if it holds a dot. An item of a list goes by its name, or by its number from 1.
    """
    if not parts:
        return value, ()
    step: str | int
    taken, known = 1, known if isinstance(known, dict) else {}
    for kind in _alternatives(model):
        if isinstance(kind, type) and issubclass(kind, Section):
            # A word in place of keys, such as `calendar: always`, gives way to them.
            is_word = isinstance(data, str) and not kind.short_for
            copy: Any = kind.spelled(None if is_word else data)
            step, inner = kind.field(parts[0])
            below = copy.get(step)
        elif get_origin(kind) is dict and isinstance(names := keyed(data or {}), dict):
            copy, inner = dict(names), get_args(kind)[1]
            step, taken = _name(parts, [*copy, *known])
            below = copy.get(step)
        elif get_origin(kind) is tuple and isinstance(data, list):
            copy, inner = list(data), get_args(kind)[0]
            step, taken = _item(parts, copy)
            below = copy[step]
        else:
            continue
        copy[step], key = with_value(inner, below, parts[taken:], value, known.get(step))
        return copy, (step, *key)
    raise InputError(f"there is no {quoted(parts[0])} in it. Set what is before it as a whole.")


def _alternatives(model: object) -> Iterator[object]:
    origin = get_origin(model)
    if origin in (Annotated, Union, UnionType):
        for each in get_args(model)[: 1 if origin is Annotated else None]:
            yield from _alternatives(each)
    else:
        yield model


def _name(parts: Sequence[str], names: Sequence[str]) -> tuple[str, int]:
    """The longest name with which the path starts, and the parts that it takes."""
    starts = {".".join(parts[:taken]): taken for taken in range(len(parts), 0, -1)}
    for start, taken in starts.items():
        if start in names:
            return start, taken
    for start, name in product(starts, names):
        if name.startswith(f"{start}#"):
            cause = f"the scenario has only copies of {quoted(start)}, such as {quoted(name)}."
            raise InputError(f"{cause} Name one, or vary the scenario as its file has it.")
    way_out = suggestion(parts[0], dict.fromkeys(names))
    raise InputError(f"the scenario has no {quoted(parts[0])} there. {way_out}")


def _item(parts: Sequence[str], items: Sequence[object]) -> tuple[int, int]:
    named = {
        str(name): index
        for index, item in enumerate(items)
        for key, name in (item.items() if isinstance(item, dict) else ())
        if key.casefold() == "name"
    }
    numbered = {str(index + 1): index for index in range(len(items))}
    name, taken = _name(parts, [*named, *numbered])
    return (numbered | named)[name], taken
