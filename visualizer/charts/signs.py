"""Room for labels beside points, clear of each other and of the edge."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

GAPS = (9, 18, 30, 46)
# Above first, then below, the sides and the corners.
WAYS = tuple(cmath.rect(1, math.tau * eighth / 8) for eighth in (2, 6, 0, 4, 1, 3, 7, 5))


class Sign(NamedTuple):
    """A label of some `extent`, for a mark of some `radius` at a `point`."""

    point: complex
    radius: float
    extent: complex


def site_signs(signs: Sequence[Sign], clutter: Points, size: complex) -> Iterator[complex | None]:
    """The middle of each sign, or None where the sheet has no room.

    No sign covers a point, and each covers as little `clutter` as it can.
    """
    middles = np.array([sign.point for sign in signs], complex)
    extents = np.array([max(12, 1.5 * sign.radius) * (1 + 1j) for sign in signs])
    for point, radius, extent in signs:
        near = clutter[abs(clutter - point) < extent.real + GAPS[-1]]
        options = []
        for gap in GAPS:
            for way in WAYS:
                side = complex(round(way.real) * extent.real, round(way.imag) * extent.imag) / 2
                middle = point + (gap + max(0, radius - 5)) * way + side
                inside = _within(np.array([middle - size / 2]), size - extent).all()
                if inside and not _within(middles - middle, extents + extent).any():
                    options.append((_within(near - middle, extent).sum() + gap / 2, middle))
        best = min(options, key=lambda option: option[0])[1] if options else None
        if best is not None:
            middles, extents = np.append(middles, best), np.append(extents, extent)
        yield best


def _within(offsets: Points, extents: Points | complex) -> NDArray[np.bool_]:
    return (2 * abs(offsets.real) < extents.real) & (2 * abs(offsets.imag) < extents.imag)
