"""Working a figure out once for a result, as summary, tables and report all ask for it."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from sim.result.model import Result

Answer = TypeVar("Answer")


def once_per_result(function: Callable[[Result], Answer]) -> Callable[[Result], Answer]:
    """Like `functools.cache`, for results, which are not hashable. Callers share the answer."""
    known: dict[int, Answer] = {}

    @wraps(function)
    def cached(result: Result) -> Answer:
        if id(result) not in known:
            known[id(result)] = function(result)
            weakref.finalize(result, known.pop, id(result), None)
        return known[id(result)]

    return cached
