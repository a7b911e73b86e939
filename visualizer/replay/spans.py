"""Things that last from a start to an end, indexed by time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")


class Spans(Generic[Item]):
    """Items that each hold in [start, end) and may overlap, in order of their start."""

    def __init__(self, spans: Iterable[tuple[float, float, Item]]) -> None:
        ordered = sorted(spans, key=lambda span: span[0])
        self.starts = np.array([span[0] for span in ordered], dtype=float)
        self.ends = np.array([span[1] for span in ordered], dtype=float)
        self.items = [span[2] for span in ordered]
        self._latest_end = np.maximum.accumulate(self.ends)

    def __len__(self) -> int:
        return len(self.items)

    def indices(self, start: float, end: float) -> NDArray[np.intp]:
        """The positions of the items that hold at some moment from `start` to `end`."""
        first = self._latest_end.searchsorted(start, side="right")
        last = self.starts.searchsorted(end, side="right")
        return first + np.flatnonzero(self.ends[first:last] > start)

    def at(self, time: float) -> list[Item]:
        """The items that hold at `time`."""
        return [self.items[index] for index in self.indices(time, time).tolist()]

    def latest(self, time: float) -> Item | None:
        """Of the items that hold at `time`, the one that began last."""
        found = self.at(time)
        return found[-1] if found else None
