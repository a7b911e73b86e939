"""The error and the warning that bad input gives."""

from __future__ import annotations

Key = tuple[str | int, ...]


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


class InputWarning(UserWarning):
    """Something in the input that was understood but is not honoured, or was chosen for it."""
