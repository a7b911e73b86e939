"""The error and the warning that bad input gives, and the wording that their messages share."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

Key = tuple[str | int, ...]

LONGEST_SHOWN = 80
MOST_LISTED = 12


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the way out.

    `key` is the path to the culprit in the scenario's document, such as
    `("jobs", "Bracket", "release")`; a reader turns it into `file` and `line`.
    """

    def __init__(
        self, message: str, key: Key = (), file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(message)
        self.message = message
        self.key = key
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.message}" if place else self.message

    def within(self, where: str, key: Key) -> InputError:
        """The same error, seen from the thing that holds the culprit and that lies at `key`."""
        return InputError(f"{where}: {self.message}", (*key, *self.key), self.file, self.line)


class InputWarning(UserWarning):
    """Something in the input that was understood but is not honoured, or was chosen for it."""


def shown(text: object) -> str:
    """Users' text as it may stand in a message: short, on one line, without control codes."""
    whole = str(text)
    safe = "".join(c if c.isprintable() else repr(c)[1:-1] for c in whole[:LONGEST_SHOWN])
    return safe + "…" * (len(whole) > LONGEST_SHOWN)


def quoted(text: object) -> str:
    return f'"{shown(text)}"'


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known name that `name` is most likely a slip for, if any."""
    folded = {each.casefold(): each for each in known}
    slip = str(name)[:LONGEST_SHOWN].casefold()
    matches = difflib.get_close_matches(slip, folded, n=1, cutoff=likeness)
    return folded[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """The sentence that follows an unknown name: the likely one, or else some to choose from."""
    names = list(known)
    if (match := nearest(name, names)) is not None:
        return f"Did you mean {quoted(match)}?"
    if not names:
        return "There are none yet: add it."
    more = f" or {len(names) - MOST_LISTED:,} more" if len(names) > MOST_LISTED else ""
    return f"Choose from {', '.join(map(shown, names[:MOST_LISTED]))}{more}."
