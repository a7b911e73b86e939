"""Single numbers and names: reading them as people type them, and checking their range."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral, Real

from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown

_DECIMAL = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_NOT_FINITE = re.compile(r"[+-]?\.?(nan|inf|infinity)|∞", re.IGNORECASE)


def read_number(text: str) -> float:
    """The finite number in `text`, which may have a decimal comma. A whole one is an int."""
    typed = text.strip().replace("−", "-")
    if _THOUSANDS_OR_DECIMALS.fullmatch(typed):
        readings = f"{typed.replace(',', '.')} or {typed.replace(',', '')}"
        raise InputError(f"{quoted(text)} could mean {readings}. Write the one that you mean.")
    if _DECIMAL.fullmatch(typed):
        number = float(typed.replace(",", "."))
        if math.isfinite(number):
            return plain_number(number)
    elif not _NOT_FINITE.fullmatch(typed):
        raise InputError(f"{quoted(text)} is not a number. Write digits alone, such as 12 or 1.5.")
    raise InputError(f"{quoted(text)} is not a finite number. Give a real value, or leave it out.")


def plain_number(number: float) -> float:
    """Any kind of number as a built-in one: an int when whole, so that files say 11, not 11.0."""
    return int(number) if abs(number) <= limits.NUMBER and number % 1 == 0 else float(number)


def fraction(number: float) -> Fraction:
    """The simple fraction that a float stands for, such as 20 s in minutes, or else its decimal."""
    decimal = Fraction(str(number))
    simple = decimal.limit_denominator(100_000)
    return simple if float(simple) == number else decimal


def check_number(
    value: float,
    what: str,
    key: Key,
    *,
    least: float = 0,
    above: float | None = None,
    most: float = limits.NUMBER,
    below: float | None = None,
) -> None:
    """Refuse anything but a number in range, which by default is that of a time."""
    if type(value) not in (int, float) and (isinstance(value, bool) or not isinstance(value, Real)):
        demand = "a number"
    elif value != value or abs(value) == math.inf:
        demand = "a finite number"
    elif above is not None and value <= above:
        demand = f"more than {above:g}"
    elif value < least:
        demand = f"{least:g} or more"
    elif below is not None and value >= below:
        demand = f"less than {below:g}"
    elif value > most:
        demand = f"at most {most:g}"
    else:
        return
    raise InputError(f"{what} must be {demand}, not {shown(value)}.", key)


def check_count(value: int, what: str, key: Key, least: int, most: float = limits.NUMBER) -> None:
    check_number(value, what, key, least=least, most=most)
    if not isinstance(value, Integral):
        raise InputError(f"{what} must be a whole number, not {value}.", key)


def check_names(names: Iterable[str], what: str, key: Key) -> None:
    """Refuse names that are not text, are blank or repeat."""
    seen = set()
    for name in names:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"every {what} needs a name in text, not {shown(repr(name))}.", key)
        if name in seen:
            raise InputError(
                f"the {what} name {quoted(name)} is used twice. Rename or remove one.", (*key, name)
            )
        seen.add(name)
