"""Printing, such that users' text stays text on any terminal."""

from __future__ import annotations

import io
import os
import re
import shlex
import subprocess
import sys
import textwrap
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from shutil import which

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from shopweave.wording import Table

CHECK_FAILED, BAD_INPUT = 1, 2
# Control codes, line breaks, and the marks that reorder the text around them.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
FIGURE = re.compile(r"[-+−–<\d.,% ]*(to [-\d.]+)?")
OUR_SIGNS = str.maketrans("–−×→", "--x>")
PIPE_WIDTH = 200


def plain(text: object) -> str:
    """Text that cannot steer the terminal, with escapes for what the terminal cannot encode."""
    shown = UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))
    encoding = sys.stdout.encoding or "utf-8"
    try:
        shown.encode(encoding)
    except UnicodeEncodeError:
        return shown.translate(OUR_SIGNS).encode(encoding, "backslashreplace").decode(encoding)
    return shown


def tolerate_any_text() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


@cache
def console(stderr: bool = False) -> Console:
    """Answers go to standard output; progress, warnings and errors to standard error."""
    made = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal and "COLUMNS" not in os.environ:
        made.width = PIPE_WIDTH
    return made


def say(line: str = "", style: str = "") -> None:
    """One line, left unbroken so that a path in it can be copied."""
    console().print(Text(plain(line), style), soft_wrap=True)


def complain(line: str, style: str = "") -> None:
    console(stderr=True).print(Text(plain(line), style), soft_wrap=True)


def show_sentences(sentences: Iterable[str]) -> None:
    """Wrapped for the eye on a terminal, and one a line for a script."""
    width = console().width if console().is_terminal else sys.maxsize
    for sentence in sentences:
        for line in textwrap.wrap(
            plain(sentence), width, initial_indent="- ", subsequent_indent="  "
        ):
            say(line)


def show_table(output: Console, table: Table) -> None:
    """Figures are set flush right, and no cell is ever cut short."""
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, *cells in zip(table.header, *table.rows, strict=True):
        figures = all(FIGURE.fullmatch(cell) for cell in cells)
        grid.add_column(plain(heading), justify="right" if figures else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*(Text(plain(cell)) for cell in row))
    if output.measure(grid, options=output.options.update_width(PIPE_WIDTH)).maximum > output.width:
        grid.padding = (0, 0, 0, 0)  # Close ranks before any word is broken.
    output.print()
    output.print(Text(plain(table.title), "bold"))
    output.print(grid)
    output.print(Text(plain(table.note), "dim"))


def command_line(*words: str | Path) -> str:
    """A command to paste, which starts the program the way that it was started now."""
    script = sys.argv[0]
    start = [sys.executable, script] if script.endswith("run.py") else [script]
    parts = [_shortest(start[0]), *start[1:], *map(str, words)]
    return subprocess.list2cmdline(parts) if sys.platform == "win32" else shlex.join(parts)


def _shortest(program: str) -> str:
    """The bare name if the search path finds this program by it, else a path."""
    path = Path(program).absolute()
    found = which(path.name)
    if found and Path(found).absolute() == path:
        return path.name
    inside = path.is_relative_to(Path.cwd()) and path.parent != Path.cwd()
    return str(path.relative_to(Path.cwd())) if inside else program
