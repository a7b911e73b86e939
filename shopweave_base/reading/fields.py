"""The kinds of value that a document's model is made of. Each converts the text that was typed."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator, ValidationInfo, WithJsonSchema

from shopweave_base.errors import InputError, quoted
from shopweave_base.times import DAY, TimeAxis, read_date
from shopweave_base.values import read_number

FORMAT = 1

_FLAGS = dict.fromkeys(("true", "yes", "on", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "n", "0"), False
)


def described(value: object) -> str:
    """What was found where something else was expected."""
    if isinstance(value, dict):
        return "keys with values"
    if isinstance(value, list | tuple):
        return "a list"
    return "nothing" if value is None else quoted(value)


def as_text(value: object, expected: str = "text") -> str:
    if not isinstance(value, str | int | float | date | time):
        raise InputError(f"expected {expected}, but found {described(value)}.")
    return str(value)


def _name(value: object) -> str:
    if isinstance(value, list | dict):
        raise InputError(f"expected one name, but found {described(value)}. Quote any brackets.")
    return as_text(value, "a name")


def _number(value: object) -> float:
    return read_number(as_text(value, "a number"))


def read_duration(value: object, info: ValidationInfo) -> float:
    axis: TimeAxis = info.context or TimeAxis()
    return axis.duration(as_text(value, "a number"))


def _point(**reading: bool) -> PlainValidator:
    def read(value: object, info: ValidationInfo) -> float:
        axis: TimeAxis = info.context or TimeAxis()
        return axis.point(as_text(value, "a number"), **reading)

    return PlainValidator(read)


def _date_time(value: object) -> datetime:
    day, clock = read_date(as_text(value, "a date and time"))
    if clock == DAY:
        raise InputError("write 00:00 of the next day in place of 24:00.")
    return datetime.combine(day, time()) + timedelta(seconds=clock or 0)


def _count(value: object) -> int:
    number = _number(value)
    if number % 1:
        raise InputError(f"{quoted(value)} is not a whole number.")
    return int(number)


def _share(value: object) -> float:
    text = as_text(value, "a share, such as 0.1 or 10%").strip()
    if text.endswith("%"):
        return float(Decimal(str(read_number(text[:-1]))) / 100)
    return read_number(text)


def _flag(value: object) -> bool:
    word = as_text(value, "true or false").strip().casefold()
    if word not in _FLAGS:
        raise InputError(f"expected true or false, but found {quoted(value)}.")
    return _FLAGS[word]


def _format(value: object) -> int:
    number = _count(value)
    if number > FORMAT:
        raise InputError(
            f"this file is in format {number}, and this version of Shopweave reads format "
            f"{FORMAT}. Upgrade Shopweave."
        )
    if number < 1:
        raise InputError(f"there is no format {number}. Write {FORMAT}, or leave it out.")
    return number


def _pair(example: str) -> Callable[[object], object]:
    def check(value: object) -> object:
        if not isinstance(value, list | tuple) or len(value) != 2:
            found = f"{len(value)}" if isinstance(value, list) else described(value)
            raise InputError(
                f"expected two values, such as {example}, but found {found}. "
                "Between brackets, quote a value that holds a comma."
            )
        return value

    return check


def listed(value: object) -> object:
    """One value stands for a list of it."""
    return value if isinstance(value, list | tuple) else [value]


def keyed(value: object) -> object:
    """A list of names stands for a mapping that says no more about them."""
    if not isinstance(value, list):
        return value
    entries: dict[str, None] = {}
    for index, item in enumerate(value):
        if not isinstance(item, str | int):
            raise InputError("list names alone, or write name: {…} without the dash.", (index,))
        if str(item) in entries:
            raise InputError(f"{quoted(item)} is listed twice. Remove one.", (index,))
        entries[str(item)] = None
    return entries


def _folded(value: object) -> str:
    return as_text(value, "a word").strip().casefold()


def _doubled(value: object) -> object:
    return [value, value] if isinstance(value, str | int | float) else value


def _typed(*types: str) -> Any:
    return WithJsonSchema({"type": list(types) if len(types) > 1 else types[0]})


Name = Annotated[str, PlainValidator(_name), _typed("string", "number", "boolean")]
Number = Annotated[float, PlainValidator(_number), _typed("number", "string")]
Count = Annotated[int, PlainValidator(_count), _typed("integer", "string")]
Share = Annotated[float, PlainValidator(_share), _typed("number", "string")]
Flag = Annotated[bool, PlainValidator(_flag), _typed("boolean")]
Format = Annotated[int, PlainValidator(_format), WithJsonSchema({"enum": [FORMAT]})]
Names = Annotated[tuple[Name, ...], BeforeValidator(listed, list[Name] | Name)]
Ends = Annotated[tuple[Name, Name], BeforeValidator(_pair("[a, b]"))]
Span = Annotated[tuple[Number, Number], BeforeValidator(_pair("[3, 10]"))]
Range = Annotated[Span, BeforeValidator(_doubled, Span | Number)]
Duration = Annotated[float, PlainValidator(read_duration), _typed("number", "string")]
DurationSpan = Annotated[tuple[Duration, Duration], BeforeValidator(_pair("[3, 10]"))]
DurationRange = Annotated[DurationSpan, BeforeValidator(_doubled, DurationSpan | Duration)]
# Points in time. A bare date starts with its day and ends with it, and only a deadline can be past.
Start = Annotated[float, _point(), _typed("number", "string")]
End = Annotated[float, _point(day_end=True), _typed("number", "string")]
Deadline = Annotated[float, _point(day_end=True, past=True), _typed("number", "string")]
Period = Annotated[tuple[Start, End], BeforeValidator(_pair("[3, 10]"))]
DateTime = Annotated[datetime, PlainValidator(_date_time), _typed("string")]
AnyCase = BeforeValidator(_folded)
