"""Printing, such that users' text stays text on any terminal, and the progress bar."""

from __future__ import annotations

import io
import math
import os
import re
import shlex
import subprocess
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from shutil import which
from time import monotonic

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table as Grid
from rich.text import Text

from scenarios.scenario import Scenario
from shopweave.status import ROBUST_STAGE, Listener, Status
from shopweave.wording import Table, amount, objective_unit
from visualizer.times import TimeFormat

CHECK_FAILED, BAD_INPUT = 1, 2
# Control codes, line breaks, and the marks that reorder the text around them.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
FIGURE = re.compile(r"(?:[-+−–<\d.,% ]|\b(?:to|h|min|s)\b)*")
OUR_SIGNS = str.maketrans("–−×→", "--x>")
PIPE_WIDTH = 200
COMPILING = "Compiling the planner. This takes up to half a minute, "
ONCE = "on the first run only."
ALWAYS = "on every run until NUMBA_CACHE_DIR names a writable folder."
WORTH_A_LINE, LINE_SECONDS = 10, 60  # seconds left, and between two lines of a log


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


@contextmanager
def progress_bar(scenario: Scenario, disturbed: bool = True) -> Iterator[Listener]:
    """One line that follows the stages, and starts afresh with each."""
    from shopweave.precompiling import precompile  # These load numba.
    from shopweave_base.code_cache import cache_folder
    from shopweave_base.compiling import announce_compiling

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[best]}", markup=False),
        console=console(stderr=True),
        redirect_stdout=False,
        refresh_per_second=5,
    )
    line = bar.add_task("Starting", total=None, best="")
    latest, quiet_until = Status("Starting"), 0.0

    def show(status: Status) -> None:
        nonlocal line, latest, quiet_until
        is_log = not bar.console.is_terminal  # which gets no bar until the end
        if is_log and (status.left or 0) >= WORTH_A_LINE and monotonic() >= quiet_until:
            complain(f"{status.stage}: {_left(status)}.")
            quiet_until = monotonic() + LINE_SECONDS
        if status.done is None or (latest.done or 0) >= 1 > status.done:
            bar.remove_task(line)  # rich can neither restart a finished line nor make it pulse.
            line = bar.add_task(status.stage, total=None, best="")
        latest = status
        if status.done is not None:
            best = plain(_best(status, scenario) or _left(status))
            bar.update(line, description=status.stage, total=1, completed=status.done, best=best)

    note = COMPILING + (ONCE if cache_folder() else ALWAYS)
    try:
        with bar, announce_compiling(lambda: complain(note)):
            precompile(scenario, disturbed)
            yield show
    except KeyboardInterrupt:
        complain("Interrupted before there was anything to report.")
        raise


def _left(status: Status) -> str:
    if status.left is None or status.left < 1:
        return ""
    rounded = round(status.left / 60) * 60 if status.left >= 90 else math.ceil(status.left / 5) * 5
    words = f"{rounded} s" if rounded < 120 else TimeFormat("s", math.inf).length(rounded)
    return f"about {words} left"


def _best(status: Status, scenario: Scenario) -> str:
    if status.best is None:
        return ""
    kind = "mean " if status.stage.endswith(ROBUST_STAGE) else ""
    return f"best {kind}{scenario.objective} {amount(status.best, objective_unit(scenario))}"
