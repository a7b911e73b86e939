"""Short labels for jobs, and the order in which machines are listed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

MOST_DIGITS = 7


def job_codes(names: Sequence[str]) -> dict[str, str]:
    """A unique label of a few characters for each job, which never reads as another job's name.

    `Gearbox#2` is `Ge2`, and `WO-24101` is `24101`. A number that is cut begins with `…`.
    """
    options = {name: _abbreviations(name) for name in names}
    uses = Counter(code for codes in options.values() for code in set(codes))
    plain = Counter(map(_plain, names))

    def is_free(code: str, name: str) -> bool:
        return uses[code] == 1 and plain[_plain(code)] == (_plain(code) == _plain(name))

    # No abbreviation has a dot, so a numbered code cannot clash with one.
    return {
        name: next((code for code in codes if code and is_free(code, name)), None)
        or (name if re.search(r"\d", name) else f"{codes[0][:1]}.{number}")
        for number, (name, codes) in enumerate(options.items(), start=1)
    }


def _abbreviations(name: str) -> list[str]:
    """The shortest first."""
    if len(name) <= 3 and name.isalnum():
        return [name]
    words = re.findall(r"[^\W\d_]+", name)
    letters = words[0][0] + words[-1][0] if len(words) > 1 else "".join(words)[:2]
    digits = "-".join(re.findall(r"\d+", name))
    if len(digits) > MOST_DIGITS:
        return [f"…{digits[-kept:]}" for kept in range(4, MOST_DIGITS + 1)]
    return [digits, letters + digits] if len(digits) > 3 else [letters + digits]


def _plain(name: str) -> str:
    """What is left of a name when it is read aloud."""
    return re.sub(r"[^\w…]|_", "", name).casefold()


def reading_order(names: Sequence[str]) -> list[str]:
    """By number if the names differ only in one, such as `M2` and `M10`; else as they are."""
    if len({re.sub(r"[0-9]+$", "#", name) for name in names}) > 1:
        return list(names)
    return sorted(names, key=lambda name: (len(name), name))
