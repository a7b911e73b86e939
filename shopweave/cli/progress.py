"""The progress bar, and the note that first-run compiling is under way."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from scenarios.scenario import Scenario
from shopweave.cli.terminal import complain, console, plain
from shopweave.status import ROBUST_STAGE, Listener, Status
from shopweave.wording import amount, objective_unit
from visualizer.times import TimeFormat

COMPILING = "Compiling the planner. This takes up to half a minute, "
ONCE = "on the first run only."
ALWAYS = "on every run until NUMBA_CACHE_DIR names a writable folder."
WORTH_A_LINE, LINE_SECONDS = 10, 60  # seconds left, and between two lines of a log


@contextmanager
def progress_bar(scenario: Scenario) -> Iterator[Listener]:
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
            precompile(scenario)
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
