"""The base of a document's model: reading keys with errors in plain words, and setting one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from types import UnionType
from typing import Annotated, Any, ClassVar, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from shopweave_base.errors import InputError, Key, quoted, shown, suggestion
from shopweave_base.reading.fields import described, keyed
from shopweave_base.reading.yaml_text import Null, fold_key, follow
from shopweave_base.times import TimeAxis

_NAME_KEYS = {"name", "family", "from", "to", "after", "start", "depots", "parking", "chargers"}
_ONE_OF = {
    "jobs": "job",
    "operations": "operation",
    "machines": "machine",
    "nodes": "node",
    "lanes": "lane",
    "stations": "station",
    "events": "event",
    "zones": "zone",
}

Element = TypeVar("Element")


class Section(BaseModel):
    """A mapping with fixed keys. A key that is left empty counts as left out."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    # The key that a single value in place of the whole mapping belongs to.
    short_for: ClassVar[str | None] = None
    # Keys for which "empty" could mean either "none" or "the default".
    never_empty: ClassVar[Mapping[str, str]] = {}

    @model_validator(mode="before")
    @classmethod
    def _spell_keys(cls, data: object) -> dict[str, Any]:
        return cls.spelled(data)

    @classmethod
    def spelled(cls, data: object) -> dict[str, Any]:
        """A new mapping of what was typed, with the keys as the model spells them."""
        if data is None or isinstance(data, Null):
            return {}
        if cls.short_for is not None and isinstance(data, str | int | float):
            return {cls.short_for: data}
        if not isinstance(data, dict):
            expected = ", ".join(_keys(cls))
            raise InputError(f"expected keys ({expected}), but found {described(data)}.")
        spelled: dict[str, object] = {}
        for typed, value in data.items():
            key, complaint = _spelling(cls, str(typed))
            if key in spelled:
                complaint = f"{quoted(key)} is given twice, in different spellings. Remove one."
            if value is None:
                complaint = complaint or cls.never_empty.get(key, "")
            if complaint:
                raise InputError(complaint, (typed,))
            spelled[key] = None if isinstance(value, Null) and key not in _NAME_KEYS else value
        return {key: value for key, value in spelled.items() if value is not None}

    @classmethod
    def field(cls, typed: str) -> tuple[str, object]:
        """A key as the model spells it, and the type of its value."""
        key, complaint = _spelling(cls, typed)
        if complaint:
            raise InputError(complaint)
        return key, dict(zip(_keys(cls), cls.model_fields.values(), strict=True))[key].annotation

    def given(self) -> dict[str, Any]:
        """The values that the document gives, without the defaults."""
        return {name: getattr(self, name) for name in self.model_fields_set}

    def made_into(self, kind: type[Element], **derived: object) -> Element:
        """A dataclass with the `derived` values. Its other fields are the keys of their names."""
        names = vars(kind)["__dataclass_fields__"].keys() - derived.keys()
        return kind(**{name: getattr(self, name) for name in names}, **derived)


AnySection = TypeVar("AnySection", bound=Section)


def read_section(model: type[AnySection], data: object, axis: TimeAxis | None = None) -> AnySection:
    """Check `data` against its model, and raise the first thing that is wrong with it.

    Durations with units, and dates, become numbers on `axis`.
    """
    try:
        return model.model_validate(data, context=axis)
    except ValidationError as failure:
        error = failure.errors(include_url=False)[0]
    key: Key = tuple(part for part in error["loc"] if part != "[key]")
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        message, culprit = cause.message, (*key, *cause.key)
    elif error["type"] == "missing":
        message, culprit, key = f"{quoted(key[-1])} is missing. Add it.", key, key[:-1]
    else:
        message, culprit = (
            f"expected {_expected(error)}, but found {described(error['input'])}.",
            key,
        )
    where = _where(data, key)
    raise InputError(f"{where}: {message}" if where else message, culprit)


def _keys(model: type[Section]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]


@lru_cache(maxsize=1024)
def _spelling(model: type[Section], typed: str) -> tuple[str, str]:
    """The key as the model spells it, and the complaint if the model has no such key."""
    keys = {key.replace("_", ""): key for key in _keys(model)}
    if (key := keys.get(fold_key(typed).replace("_", ""))) is not None:
        return key, ""
    if ":" in typed:
        return typed, f"unknown key {quoted(typed)}. Put a space after the colon."
    return typed, f"unknown key {quoted(typed)}. {suggestion(typed, keys.values())}"


def _expected(error: Mapping[str, Any]) -> str:
    if error["type"] == "literal_error":
        return str(error["ctx"]["expected"]).replace("'", "")
    if error["type"] == "dict_type":
        return "names with values, as in {name: value}"
    return "a list, with a dash before each item or between [ ]"


def _where(data: object, key: Key) -> str:
    """A key in words, such as "job Bracket, operation bend"."""
    values = [value for value, _ in follow(data, key)]
    words: list[str] = []
    kind = None
    for index, part in enumerate(key):
        label = f"{part + 1}" if isinstance(part, int) else shown(part)
        if isinstance(part, int) and index < len(values):
            name = next((value for value, _ in follow(values[index], ("name",))), None)
            label = shown(name) if isinstance(name, str) else label
        if kind is not None:
            words[-1], kind = f"{kind} {label}", None
        else:
            words.append(f"item {label}" if isinstance(part, int) else label)
            kind = _ONE_OF.get(label)
    return ", ".join(words)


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
