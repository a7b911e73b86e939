"""Compiling with numba's documented options alone, for where `numba_private` does not work."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from threading import Lock
from typing import Any

import numba
from numba.extending import overload, register_jitable

from shopweave_base import code_cache

Function = Callable[..., Any]

_OPTIONS: dict[str, object] = {"error_model": "numpy"}
_SETTING_UP = Lock()


def kernel(function: Function) -> Function:
    """Its cache is chosen at the first call, because only then is all that it calls defined."""
    compiled: Function | None = None

    @wraps(function)
    def call(*arguments: object) -> Any:
        nonlocal compiled
        with _SETTING_UP:
            compiled = compiled or _cached(function, arguments)
        return compiled(*arguments)

    overload(call, jit_options=_OPTIONS, strict=False)(lambda *_: function)
    return function if numba.config.DISABLE_JIT else call


def callee(function: Function, inline: bool) -> Any:
    """Like the private one, it takes unsigned indices as int64, which mix with other numbers."""

    def implementation(*kinds: object, **_: object) -> Any:
        if numba.uint32 not in kinds:
            return function
        names = [f"a{number}" for number in range(len(kinds))]
        wide = [
            f"int64({a})" if k == numba.uint32 else a for a, k in zip(names, kinds, strict=True)
        ]
        # numba cannot map over a tuple of mixed types, so the call is written out.
        call = f"lambda {', '.join(names)}: function({', '.join(wide)})"
        return eval(call, {"function": function, "int64": numba.int64, "__name__": __name__})

    overload(function, jit_options=_OPTIONS | {"forceinline": inline}, strict=False)(implementation)
    return function


def shared(function: Function) -> Any:
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def by_reference(_: type) -> None:
    """It stays a named tuple."""


def _cached(function: Function, arguments: tuple[object, ...]) -> Any:
    """numba's cache misses a change in another file, so each version gets a folder of its own."""
    if cache := code_cache.cache_folder():
        folder = cache / code_cache.build_name(function, [numba.typeof(a) for a in arguments])
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = usual
        if Path(compiled.stats.cache_path).is_relative_to(folder):
            return compiled
    return numba.njit(nogil=True, **_OPTIONS)(function)
