"""What was drawn where, which is how a click finds its meaning."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from pygame import Rect

Kind = Literal["button", "vehicle", "node", "list", "tip"]


@dataclass(frozen=True)
class Label:
    """A piece of text as it was drawn; not `whole` if an edge cut it."""

    text: str
    rect: Rect
    whole: bool


@dataclass(frozen=True)
class Target:
    """An area that answers to the mouse: with a `tip` on hovering, and perhaps to a click.

    `name` says which button, vehicle, node or list it is.
    """

    rect: Rect
    kind: Kind
    name: str
    tip: tuple[str, ...] = ()


@dataclass
class Frame:
    """One drawn picture of the window."""

    labels: list[Label] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    vehicles: dict[str, tuple[int, int]] = field(default_factory=dict)
    hidden_rows: dict[str, int] = field(default_factory=dict)

    def under(self, position: tuple[int, int]) -> list[Target]:
        """The targets at `position`, topmost first."""
        return [target for target in reversed(self.targets) if target.rect.collidepoint(position)]
