"""The decorators that compile kernels with numba, and a disk cache that is safe to rely on."""

from __future__ import annotations

import hashlib
import inspect
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])

Ints = NDArray[np.int64]
Records = NDArray[Any]
Record = Any


def record(fields: str) -> np.dtype[Any]:
    """A row of int64 fields that kernels and Python both read as attributes."""
    return np.dtype((np.record, [(name, np.int64) for name in fields.split()]))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk.

    No compiled function may allocate: reference counting is off, because counting every array
    of a named tuple at each call costs more than the work, and makes threads contend.
    """
    folder = _cache_folder(Path(inspect.getfile(function)))
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or before)
    try:
        return _compile(function, nogil=True, cache=folder is not None)
    finally:
        numba.config.CACHE_DIR = before


def inner(function: Function) -> Function:
    """Compile a function that only kernels call; with no Python entry, it compiles faster."""
    return _compile(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """Like `inner`, for a small hot function whose arguments cost more to pass than its work."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def shared(function: Function) -> Function:
    """Like `inline` inside kernels, and plain Python where Python calls it."""
    options = {"_nrt": False, "error_model": "numpy", "forceinline": True}
    return cast(Function, register_jitable(**options)(function))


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


def _compile(function: Function, **options: bool) -> Function:
    compiler = numba.njit(_nrt=False, no_cfunc_wrapper=True, error_model="numpy", **options)
    return cast(Function, compiler(function))


@cache
def _cache_folder(file: Path) -> Path | None:
    """A writable folder named after every source that a kernel in `file` can call.

    numba checks only the kernel's own file, so it would keep a stale copy of a callee.
    """
    digest = hashlib.sha256()
    for source in sorted(_sources(file)):
        digest.update(source)
    for root in _cache_roots():
        folder = root / digest.hexdigest()[:16]
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code, so a folder that another user planted must not be read.
            if sys.platform != "win32" and root.stat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _sources(file: Path) -> set[bytes]:
    """This module, `file`, and the modules with compiled code or tables that it imports."""
    sources, files = {Path(__file__).read_bytes()}, [file]
    while files:
        source = files.pop().read_bytes()
        if source not in sources and b"shopweave_base.compiling import" in source:
            sources.add(source)
            for name in re.findall(rb"^from ([\w.]+) import", source, re.MULTILINE):
                path = getattr(sys.modules.get(name.decode()), "__file__", None) or ""
                files += [Path(path)] if path.endswith(".py") else []
    return sources


def _cache_roots() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if os.environ.get(variable):
            yield Path(os.environ[variable]) / "shopweave"
    with suppress(RuntimeError):  # A user without a home folder.
        yield Path.home() / ".cache" / "shopweave"
    with suppress(OSError):  # No temporary folder is writable either.
        user = "" if sys.platform == "win32" else f"-{os.getuid()}"
        yield Path(tempfile.gettempdir()) / f"shopweave{user}"
