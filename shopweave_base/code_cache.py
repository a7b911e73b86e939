"""The disk cache of compiled kernels.

numba's own keeps a stale callee from another file, loads a damaged file, and mixes builds with and
without bounds checks. Here a file is named after all that went into it, and has a checksum.
"""

from __future__ import annotations

import inspect
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize

from shopweave_base.atomic import write_atomically

CHECKSUM_BYTES = sha256().digest_size


class CodeCache(caching.NullCache):  # type: ignore[misc]
    """One kernel's machine code. Whatever fails here only costs compiling it again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._sources = _digest_of_sources(Path(inspect.getfile(function)))

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            content = self._file(signature, context.codegen()).read_bytes()
            checksum, code = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
            if sha256(code).digest() == checksum:
                return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # Addresses hold for one process only.
                code = serialize.dumps(compiled._reduce())
                file = self._file(signature, compiled.codegen)
                write_atomically(file, sha256(code).digest() + code)

    def _file(self, signature: Any, codegen: Any) -> Path:
        if (folder := cache_folder()) is None:
            raise OSError("no folder is writable")
        tools = (sys.implementation.cache_tag, numba.__version__, codegen.magic_tuple())
        options = (bool(numba.config.BOUNDSCHECK), int(numba.config.OPT))
        build = repr((self._sources, [str(each) for each in signature], tools, options))
        return folder / f"{self._name}-{sha256(build.encode()).hexdigest()[:20]}.bin"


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


@cache
def _digest_of_sources(file: Path) -> str:
    """Of the decorators, `file`, and the modules with compiled code or tables that it imports."""
    sources, files = {Path(__file__).with_name("compiling.py").read_bytes()}, [file]
    while files:
        source = files.pop().read_bytes()
        if source not in sources and b"shopweave_base.compiling import" in source:
            sources.add(source)
            for name in re.findall(rb"^from ([\w.]+) import", source, re.MULTILINE):
                path = getattr(sys.modules.get(name.decode()), "__file__", None) or ""
                files += [Path(path)] if path.endswith(".py") else []
    return sha256(b"".join(sorted(sources))).hexdigest()
