"""The base of a document's model: keys in any case, none unknown, and errors in plain words."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from shopweave_base.errors import InputError, Key, quoted, shown, suggestion
from shopweave_base.reading.fields import described
from shopweave_base.reading.lines import fold_key, follow
from shopweave_base.reading.yaml_text import Null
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
