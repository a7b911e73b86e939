"""The decorators that compile kernels with numba.

They use some of numba's private options and steps for speed, each only where numba still has it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import compiler, event
from numba.core.registry import cpu_target
from numba.core.types.misc import unliteral
from numba.extending import register_jitable
from numpy.typing import NDArray

from shopweave_base.code_cache import CodeCache

Function = TypeVar("Function", bound=Callable[..., Any])

Ints = NDArray[np.int64]
Records = NDArray[Any]
Record = Any
Index = np.uint32
Indices = NDArray[Index]


def record(fields: str, indices: str = "") -> np.dtype[Any]:
    """A row of int64 fields that kernels and Python both read as attributes.

    Those that are `indices` are never negative, which spares each look-up a test for that.
    """
    wide = [(name, np.int64) for name in fields.split()]
    return np.dtype((np.record, [*wide, *((name, Index) for name in indices.split())]), align=True)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk.

    No compiled function may allocate: reference counting is off, because counting every array
    of a named tuple at each call costs more than the work, and makes threads contend.
    """
    compiled = numba.njit(**_options(nogil=True))(function)
    compiled._cache = CodeCache(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    # Left unset, `forceinline` is taken from the caller, and the router is copied into each.
    return _callee(function, forceinline=False)


def inline(function: Function) -> Function:
    """Like `inner`, for a small hot function whose arguments cost more to pass than its work."""
    return _callee(function, forceinline=True)


def shared(function: Function) -> Function:
    """Like `inline` inside kernels, and plain Python where Python calls it."""
    return cast(Function, register_jitable(**_callee_options(forceinline=True))(function))


@contextmanager
def announce_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, if anything in the block has to be compiled."""
    pending = [announce]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    """Makes no machine code of a callee: each kernel that calls it optimises its own copy."""

    def define_pipelines(self) -> Any:
        state = self.state
        library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
        steps = ("_optimize_final_module", "_finalize_final_module", "_finalized")
        if hasattr(state.targetctx, "get_executable") and all(hasattr(library, s) for s in steps):
            library._optimize_final_module = lambda: None
            library._finalize_final_module = lambda: setattr(library, "_finalized", True)
            state.library, state.targetctx = library, state.targetctx.subtarget()
            # numba wants a built-in function of its own for each callee, but never calls it.
            state.targetctx.get_executable = lambda *_: object().__dir__
        return super().define_pipelines()


def _callee(function: Function, **options: bool) -> Function:
    """numba would compile it again for each constant that is passed to it."""
    compiled = numba.njit(**_callee_options(**options))(function)
    if typed := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda args, kws: typed(tuple(map(_plain, args)), kws)
    return cast(Function, compiled)


def _plain(kind: Any) -> Any:
    return numba.int64 if kind == numba.uint32 else unliteral(kind)


def _options(**options: bool) -> dict[str, Any]:
    wanted = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy", **options}
    return {name: value for name, value in wanted.items() if hasattr(cpu_target.options, name)}


def _callee_options(**options: bool) -> dict[str, Any]:
    return {**_options(no_cpython_wrapper=True, **options), "pipeline_class": _CalleeCompiler}
