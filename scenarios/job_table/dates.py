"""Dates as spreadsheets write them, turned into the ISO form that a scenario takes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime

from scenarios.job_table.options import TableSection
from shopweave_base.errors import InputError, quoted

_CLOCK = re.compile(r"(?:^|[ T,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:\.0+)?)? ?([ap]m)?$", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(20\d\d)([01]\d)([0-3]\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_NAMED_MONTH = re.compile(
    r"(?:(\d\d?)[-. ]+([a-zä]+)|([a-z]+)[. ]+(\d\d?))[-,. ]+(\d{4}|\d\d)", re.I
)
_MONTHS = (
    *("jan", "feb", "mar|mär|mrz", "apr", "may|mai", "jun"),
    *("jul", "aug", "sep", "oct|okt", "nov", "dec|dez"),
)
_WEEKDAY = re.compile(r"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so)[., ]+", re.I)


def find_order(cells: Iterable[str]) -> str | None:
    """Whether the day or the month comes first, if some date can be read in only one way."""
    dates = [found for cell in cells if (found := _YEAR_LAST.match(_WEEKDAY.sub("", cell)))]
    orders = {"day-first" for date in dates if int(date[1]) > 12}
    orders |= {"month-first" for date in dates if int(date[3]) > 12}
    return orders.pop() if len(orders) == 1 else None


def iso_text(text: str, order: str | None, options: TableSection) -> str | None:
    """A date, a time of day or both; None for any other text."""
    clock = _CLOCK.search(text)
    day = _WEEKDAY.sub("", text[: clock.start()] if clock else text)
    parts = _day(day, order, options) if day else (2000, 1, 1)
    if parts is None:
        return None
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3]) if clock else (0, 0, 0)
    if clock and clock[4]:
        hour = hour % 12 + 12 * (clock[4].casefold() == "pm")
    try:
        moment = datetime(parts[0] + 2000 * (parts[0] < 100), *parts[1:], hour, minute, second)
    except ValueError:
        raise InputError(f"there is no date or time {quoted(text)}. Correct it.") from None
    whole = moment.isoformat(" ", "seconds" if second else "minutes")
    return whole[0 if day else 11 : None if clock else 10]


def _day(text: str, order: str | None, options: TableSection) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, found.groups()))
        return year, month, day
    if found := _NAMED_MONTH.fullmatch(text):
        name = (found[2] or found[3])[:3].casefold()
        for month, names in enumerate(_MONTHS, 1):
            if name in names.split("|"):
                return int(found[5]), month, int(found[1] or found[4])
    if not (found := _YEAR_LAST.fullmatch(text)):
        return None
    day, month = int(found[1]), int(found[3])
    if order is None and found[2] != "." and day != month:
        lines = " or ".join(options.line(dates=each) for each in ("day-first", "month-first"))
        raise InputError(f"{quoted(text)} may start with the day or the month. Write {lines}.")
    return (int(found[4]), day, month) if order == "month-first" else (int(found[4]), month, day)
