"""The decorators that compile kernels with numba.

They go through `numba_private` where a self-check shows that this works with the installed numba.
Otherwise they go through `numba_public`, which gives the same answers more slowly.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from shopweave_base import code_cache, numba_public

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

Ints = NDArray[np.int64]
Records = NDArray[Any]
Record = Any
Index = np.uint32
Indices = NDArray[Index]
as_index = cast(Callable[[int], int], Index)  # for a number that is never negative


def record(fields: str, indices: str = "") -> np.dtype[Any]:
    """A row of int64 fields that kernels and Python both read as attributes.

    Those that are `indices` are never negative, which spares each look-up a test for that.
    """
    wide = [(name, np.int64) for name in fields.split()]
    return np.dtype((np.record, [*wide, *((name, Index) for name in indices.split())]), align=True)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk.

    No compiled function may allocate: reference counting is off, because counting every array
    at each call costs more than the work, and makes threads contend.
    """
    return cast(Function, _compiler.kernel(code_cache.tracked(function, "kernel")))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _compiler.callee(code_cache.tracked(function, "inner"), inline=False))


def inline(function: Function) -> Function:
    """Like `inner`, for a small hot function. Each call of it is a copy."""
    return cast(Function, _compiler.callee(code_cache.tracked(function, "inline"), inline=True))


def shared(function: Function) -> Function:
    """Like `inline` inside kernels, and plain Python where Python calls it."""
    return cast(Function, _compiler.shared(code_cache.tracked(function, "shared")))


def by_reference(named_tuple: Class) -> Class:
    """Pass a named tuple of many arrays as one pointer, which halves the time to compile.

    Compiled code can read its fields, but cannot make, index, unpack or return one.
    """
    _compiler.by_reference(named_tuple)
    return named_tuple


@contextmanager
def announce_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, if anything in the block has to be compiled."""
    pending = [announce]

    def on_start(*_: object) -> None:
        if pending:
            pending.pop()()

    with ExitStack() as listening:
        with suppress(ImportError):  # Compiling then goes unannounced.
            from numba.core.event import Listener, install_listener

            methods = {"on_start": on_start, "on_end": lambda *_: None}
            listener = type("Announcer", (Listener,), methods)()
            listening.enter_context(install_listener("numba:compile", listener))
        yield


def _working_compiler() -> ModuleType:
    """A self-check that has passed is not repeated until numba or the patches change."""
    if numba.config.DISABLE_JIT:
        return numba_public
    try:
        from shopweave_base import numba_private

        passed = f"self-check-{code_cache.tools_digest()}"
        if code_cache.read(passed) is None:
            numba_private.self_check()
            code_cache.write(passed, b"")
    except Exception as error:
        warnings.warn(
            f"Shopweave's shortcuts do not work with numba {numba.__version__} "
            f"({type(error).__name__}), so it compiles and searches more slowly. "
            "Install Shopweave again to get a numba that it was tested with.",
            stacklevel=2,
        )
        return numba_public
    return numba_private


_compiler = _working_compiler()
