"""YAML as mappings, lists and text, with line numbers and within limits.

No scalar gets a type here. YAML's own guesses would turn the names NO, 010 and 1:30 into a truth
value and two numbers, so the model that knows what is expected converts them instead.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import yaml

from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_HARMLESS_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "null", "seq", "map")
}
_CONTROL_CODE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_PASTED_INDENT = re.compile("^[ \xa0]*\xa0", re.MULTILINE)
_BLANK_WITH_TABS = re.compile(r"^[ \t]+(?=#|$)", re.MULTILINE)
_WHOLE = re.compile(r"[+-]?\d+")
_WAYS_OUT = {
    "mapping values": "Check the indentation, and quote text that holds a colon.",
    "expected ','": "Check that each bracket is closed and that commas part the items.",
    "escape": "Write a path with / or between single quotes.",
    "hexdecimal": "Write a path with / or between single quotes.",
    "cannot start any token": "Quote text that starts with a sign such as @ or %.",
    "nesting depth": f"The limit is {limits.NESTING} levels.",
    "end of stream": "Close the quote.",
}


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


class Null(str):
    """An unquoted null or ~: a name where a name is expected, and otherwise nothing."""


def parse_yaml(text: str, file: str) -> Any:
    """The one document in `text`. A value that was left empty is None."""
    if "\xa0" in text:
        text = _PASTED_INDENT.sub(lambda indent: " " * len(indent[0]), text)
        text = text.replace(":\xa0", ": ").replace(" -\xa0", " - ")
    if "\t" in text:
        text = _BLANK_WITH_TABS.sub(lambda blank: blank[0].replace("\t", " "), text)
    with located(file):
        if code := _CONTROL_CODE.search(text):
            line = text.count("\n", 0, code.start()) + 1
            raise InputError(f"remove the control character {shown(code[0])}.", line=line)
        try:
            return _Builder(yaml.parse(text, _LOADER)).document()
        except yaml.MarkedYAMLError as error:
            raise _syntax_error(error, text) from None


class _Builder:
    """Builds values from the parser's events, so that a limit stops it before any harm is done."""

    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0

    def document(self) -> Any:
        found = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                value = self.value(event, 0)
                if found is not None and value is not None:
                    raise _error("a second document starts here. Remove the --- above it.", event)
                found = value if found is None else found
        return found

    def value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        if event.tag not in _HARMLESS_TAGS:
            raise _error(f"{quoted(event.tag)} is a YAML tag. Remove it, or quote it.", event)
        if depth > limits.NESTING:
            raise _error(f"nested deeper than the limit of {limits.NESTING} levels.", event)
        before = self.values
        self.count(1, event)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else _unquoted(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(depth + 1)
        else:
            value = self.mapping(depth + 1)
        if event.anchor is not None:
            self.anchors[event.anchor] = value, self.values - before
        return value

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            name = shown(event.anchor)
            raise _error(f"*{name} needs a finished &{name} above. If it is text, quote it.", event)
        value, size = self.anchors[event.anchor]
        self.count(size, event)
        return value

    def count(self, values: int, event: Any) -> None:
        self.values += values
        if self.values > limits.YAML_VALUES:
            cause = f"more than the limit of {limits.YAML_VALUES:,} values, with aliases expanded."
            raise _error(f"{cause} Use quantity for copies of a job.", event)

    def sequence(self, depth: int) -> LinedList:
        items = LinedList()
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.lines.append(event.start_mark.line + 1)
            items.append(self.value(event, depth))
        return items

    def mapping(self, depth: int) -> LinedDict:
        entries, merged = LinedDict(), []
        last_key, last_end = "", -2
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.value(event, depth)
            value = self.value(value_event := next(self.events), depth)
            if not isinstance(key, str):
                raise _error("a key must be text. Quote a name that has brackets.", event)
            touches = event.start_mark.index == last_end + 1
            if touches and value is None and key.isdigit() and _is_whole(entries.get(last_key)):
                # To YAML, {Saw: 4,5} has a key 5 with no value, which nobody means.
                entries[last_key] += f",{key}"
            elif key == "<<" and not getattr(event, "style", None):
                merged += [
                    (each, event) for each in (value if isinstance(value, list) else [value])
                ]
            elif key in entries:
                cause = f"{quoted(key)} is given twice, here and on line {entries.lines[key]}."
                raise _error(f"{cause} Rename or remove one.", event)
            else:
                entries[str(key)], entries.lines[key] = value, event.start_mark.line + 1
                last_key, last_end = key, value_event.end_mark.index
        for source, event in merged:
            _merge(source, entries, event)
        return entries


def _unquoted(text: str) -> str | None:
    text = text.strip()
    return Null(text) if text in ("~", "null", "Null", "NULL") else text or None


def _is_whole(value: object) -> bool:
    return isinstance(value, str) and _WHOLE.fullmatch(value) is not None


def _merge(source: object, entries: LinedDict, event: Any) -> None:
    if not isinstance(source, LinedDict):
        raise _error("<< takes the alias of a mapping, as in <<: *frame.", event)
    for key, value in source.items():
        entries.setdefault(key, value)
        entries.lines.setdefault(key, source.lines[key])


def _error(message: str, event: Any) -> InputError:
    return InputError(message, line=event.start_mark.line + 1)


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> InputError:
    problem, context = error.problem or "", error.context or ""
    # What was left open, or lacks its colon, is noticed only later: name where it starts.
    opened = any(word in context for word in ("flow", "quoted", "simple key"))
    mark = error.context_mark if opened else error.problem_mark
    lines = text.rstrip("\n").split("\n")
    line = min(mark.line + 1 if mark else 1, len(lines))
    ways_out = (way for sign, way in _WAYS_OUT.items() if sign in problem)
    way_out = next(ways_out, "Check the indentation and the colons here and just above.")
    if re.match(r" *\t", lines[line - 1]):
        way_out = "Indent with spaces, not tabs."
    return InputError(f"this is not valid YAML: {shown(problem)}. {way_out}", line=line)
