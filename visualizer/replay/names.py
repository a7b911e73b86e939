"""Names and times as the window writes them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence


def job_codes(names: Sequence[str]) -> dict[str, str]:
    """A unique label of a few characters for each job: `Gearbox#2` is `Ge2`."""
    codes = {name: _abbreviate(name) for name in names}
    uses = Counter(codes.values())
    # No abbreviation has a dot, so a numbered code cannot clash with one.
    return {
        name: code if uses[code] == 1 and code else f"{code[:1]}.{number}"
        for number, (name, code) in enumerate(codes.items(), start=1)
    }


def _abbreviate(name: str) -> str:
    words = re.findall(r"[^\W\d_]+", name)
    digits = "-".join(re.findall(r"\d+", name))[-4:]
    if len(name) <= 3 and name.isalnum():
        return name
    letters = words[0][0] + words[-1][0] if len(words) > 1 else "".join(words)[:2]
    return letters + digits


def reading_order(names: Sequence[str]) -> list[str]:
    """By number if the names differ only in one, such as `M2` and `M10`; else as they are."""
    if len({re.sub(r"[0-9]+$", "#", name) for name in names}) > 1:
        return list(names)
    return sorted(names, key=lambda name: (len(name), name))


def format_time(time: float) -> str:
    """A time without trailing zeros, and with separators once it is long."""
    grouping = "," if abs(time) >= 10_000 else ""
    return f"{time:{grouping}.3f}".rstrip("0").rstrip(".")
