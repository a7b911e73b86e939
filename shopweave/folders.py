"""Output folders, found to be writable before any work is spent on their files."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from shopweave_base.errors import InputError

RESULTS = Path("results")
WORST_RUN = "worst.json"
MAIN_FILES = ("result.json", "stress.json", "suggest.json", "compare.json", "report.html")


@contextmanager
def output_folder(out: Path | None, name: str) -> Iterator[Path]:
    """`out`, or a new folder under results/. One made here that stays empty is removed again."""
    with _explained(out or RESULTS):
        existed = out is not None and out.exists()
        folder = out or _new_folder(name)
    try:
        yield prepare_folder(folder)
    finally:
        if not existed:
            with suppress(OSError):
                folder.rmdir()


def prepare_folder(folder: Path) -> Path:
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        for name in MAIN_FILES:
            if (folder / name).is_dir():
                raise IsADirectoryError(0, f"{name} in it is a folder")
    return folder


def _new_folder(name: str) -> Path:
    """Making the folder claims its name, even against a run that starts in the same second."""
    RESULTS.mkdir(exist_ok=True)
    words = re.sub(r"\W+", "-", name.lower())[:40].strip("-") or "shop"
    stem = f"{words}-{datetime.now():%Y%m%d-%H%M%S}"
    for attempt in count(1):
        folder = RESULTS / (stem if attempt == 1 else f"{stem}-{attempt}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
        cause = "a file is in its place" if in_the_way else error.strerror
        message = f"cannot write into this folder: {cause}. Choose another with --out."
        raise InputError(message, file=str(folder)) from None
