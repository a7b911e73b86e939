"""The disk cache of compiled kernels.

numba's own keeps a stale callee from another file, loads a damaged file, and mixes builds with and
without bounds checks. Here a file is named after all that went into it, and has a checksum.
"""

from __future__ import annotations

import inspect
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from enum import Enum
from functools import cache
from hashlib import sha256
from numbers import Number
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np

from shopweave_base.atomic import write_atomically

Function = Callable[..., Any]

CHECKSUM_BYTES = sha256().digest_size
_COMPILERS = ("compiling.py", "numba_private.py", "numba_public.py")
_decorators: dict[Function, str] = {}


def read(name: str) -> bytes | None:
    """None if the file is missing or damaged."""
    with suppress(OSError):
        if folder := cache_folder():
            content = (folder / name).read_bytes()
            checksum, code = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
            return code if sha256(code).digest() == checksum else None
    return None


def write(name: str, code: bytes) -> None:
    with suppress(Exception):  # A full disk only costs compiling again.
        if folder := cache_folder():
            write_atomically(folder / name, sha256(code).digest() + code)


@cache
def cache_folder() -> Path | None:
    """The first of the usual places that is ours and writable."""
    for folder in _usual_folders():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code, so a folder that another user planted must not be read.
            if sys.platform == "win32" or folder.stat().st_uid == os.getuid():
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


def _usual_folders() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if os.environ.get(variable):
            yield Path(os.environ[variable]) / "shopweave"
    with suppress(RuntimeError):  # A user without a home folder.
        yield Path.home() / ".cache" / "shopweave"
    with suppress(OSError):  # No temporary folder is writable either.
        user = "" if sys.platform == "win32" else f"-{os.getuid()}"
        yield Path(tempfile.gettempdir()) / f"shopweave{user}"


def tracked(function: Function, decorator: str) -> Function:
    """Note that a function is compiled, so that its code counts in the names of its callers."""
    _decorators[function] = decorator
    return function


def build_name(function: Function, signature: Iterable[Any], processor: object = None) -> str:
    """It changes with anything that the kernel's machine code depends on, and with little else."""
    arguments = [_layout(kind) for kind in signature]
    build = _digest((list(_contents(function, set())), arguments, processor, tools_digest()))
    return f"{function.__module__}.{function.__qualname__}-{build}"


def tools_digest() -> str:
    versions = (sys.version, numba.__version__, np.__version__)
    options = (bool(numba.config.BOUNDSCHECK), int(numba.config.OPT))
    return _digest((versions, options, _compilers_digest()))


@cache
def _compilers_digest() -> str:
    return _digest([Path(__file__).with_name(name).read_bytes() for name in _COMPILERS])


def _digest(content: object) -> str:
    return sha256(repr(content).encode()).hexdigest()[:20]


def _layout(kind: Any) -> object:
    """The name of a tuple's type leaves out what its fields are called."""
    members = [_layout(member) for member in getattr(kind, "types", ())]
    return str(kind), list(getattr(kind, "fields", ())), members


def _contents(value: Any, seen: set[object], names: tuple[str, ...] = ()) -> Iterator[object]:
    """What numba makes of a global. Of a module, it takes the attributes with these `names`.

    Values count and not files, so it does not matter how or from where they were imported.
    """
    if isinstance(value, ModuleType):
        if (value, names) not in seen:
            seen.add((value, names))
            yield from _named(vars(value), names, seen)
    elif isinstance(value, tuple):
        yield getattr(value, "_fields", len(value))
        for member in value:
            yield from _contents(member, seen)
    elif isinstance(value, type):  # a named tuple or an enumeration
        tables = ("_fields", "_field_defaults", "__members__")
        yield value.__qualname__, [getattr(value, name, None) for name in tables]
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.tolist()
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _contents(value.co_consts, seen)
    elif isinstance(value, str | bytes | Number | Enum | np.generic | np.dtype):
        yield value
    elif isinstance(value, frozenset):  # a constant after `in`
        yield sorted(map(repr, value))
    elif not callable(value):  # None, or an object that only shares an attribute's name
        yield type(value)
    elif (function := inspect.unwrap(value)) in _decorators or hasattr(value, "py_func"):
        yield function.__module__, function.__qualname__, _decorators.get(function)
        if function not in seen:
            seen.add(function)
            enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
            yield from _contents((function.__code__, function.__defaults__, enclosed), seen)
            yield from _named(function.__globals__, _names(function.__code__), seen)
    else:  # one that numba has its own version of
        yield getattr(value, "__name__", None)


def _named(space: dict[str, Any], names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    for name in names:
        if name in space:
            yield from _contents(space[name], seen, names)


def _names(code: CodeType) -> tuple[str, ...]:
    """The globals and attributes that a function and those inside it read."""
    nested = (each for each in code.co_consts if isinstance(each, CodeType))
    return sum(map(_names, nested), code.co_names)
