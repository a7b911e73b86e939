"""Keeping threads apart: what each must own, and what they must take turns at."""

from __future__ import annotations

import pickle
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Built = TypeVar("Built")

_filters = threading.RLock()


def last_built(build: Callable[[Any], Built]) -> Callable[[bytes], Built]:
    """For a worker that is sent one pickle again and again: each thread builds its own, once."""
    last = threading.local()

    def built_from(pickled: bytes) -> Built:
        if getattr(last, "pickled", None) != pickled:
            last.built, last.pickled = build(pickle.loads(pickled)), pickled
        built: Built = last.built
        return built

    return built_from


@contextmanager
def warnings_ignored(*, message: str = "", module: str = "") -> Iterator[None]:
    """One thread at a time, since all threads share the filters. Keep the patterns narrow."""
    with _filters, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, module=module)
        yield


@contextmanager
def warnings_caught() -> Iterator[list[str]]:
    """The warnings within are not shown. The list has their texts once it ends."""
    texts: list[str] = []
    with _filters, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield texts
    texts += (str(each.message) for each in caught)
