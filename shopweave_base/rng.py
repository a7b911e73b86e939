"""Random numbers for kernels, from a state that the caller owns, so that threads share none."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from shopweave_base.compiling import inline

Rng = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    """The state of a xorshift generator, which must not be zero."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    bits = rng[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    rng[0] = bits
    return float(bits >> np.uint64(11)) / 2.0**53


@inline
def below(rng: Rng, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(rng) * limit)


@inline
def coin(rng: Rng) -> bool:
    return uniform(rng) < 0.5


@inline
def sign(rng: Rng) -> int:
    """1 or -1."""
    return 1 if coin(rng) else -1
