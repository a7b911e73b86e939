"""Playing, photographing and filming a result. Pygame is loaded only when one of them is done."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from layouts.layout import Layout, TravelMatrix
from shopweave_base.errors import InputError
from sim.result.model import Result

Size = tuple[int, int]

UNSEEN_DRIVERS = ("", "dummy", "offscreen", "evdev")
PROBE = "import pygame; pygame.display.init(); print(pygame.display.get_driver())"
PROBE_SECONDS = 20


def has_display() -> bool:
    """Whether a window would be seen by anyone."""
    chosen = os.environ.get("SDL_VIDEODRIVER")
    desktop = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if chosen and chosen.lower() in UNSEEN_DRIVERS:
        return False
    if sys.platform in ("win32", "darwin"):
        if "SSH_CONNECTION" in os.environ:
            return False
    elif not (desktop or chosen):
        return False
    # In a process of its own, as SDL can hang on a dead display, and prints complaints.
    command = [sys.executable, "-P", "-c", PROBE]
    try:
        probe = subprocess.run(command, capture_output=True, timeout=PROBE_SECONDS, check=True)
    except (OSError, subprocess.SubprocessError):
        return False
    driver = probe.stdout.decode(errors="replace").strip().rpartition("\n")[2].lower()
    # Unless asked for, KMSDRM is SDL's last resort: the machine's own console, not the user's.
    return driver not in UNSEEN_DRIVERS and (driver != "kmsdrm" or bool(chosen))


def play(result: Result, *, at: float | None = None, size: Size | None = None) -> None:
    """Play a result in a window until that is closed; with `at`, open it paused at that time."""
    _show(result, at, size)


def show_layout(layout: Layout | TravelMatrix, *, size: Size | None = None) -> None:
    """Show a layout with the names of its nodes and stations, until the window is closed."""
    _show(layout, 0, size)


def snapshot(
    subject: Result | Layout | TravelMatrix,
    path: str | Path,
    at: float | None = None,
    *,
    size: Size | None = None,
) -> None:
    """Save the window as PNG, at time `at` or else halfway through the run. Needs no screen."""
    from visualizer.recording import take_snapshot

    with _blaming_violations(subject):
        take_snapshot(subject, Path(path), at, size)


def record(
    result: Result,
    path: str | Path,
    *,
    size: Size | None = None,
    start: float | None = None,
    end: float | None = None,
    seconds: float | None = None,
) -> None:
    """Save the run from `start` to `end` as a GIF or MP4 of `seconds`. Needs no screen."""
    from visualizer.recording import make_film

    with _blaming_violations(result):
        make_film(result, Path(path), size, (start, end), seconds)


def _show(subject: Result | Layout | TravelMatrix, at: float | None, size: Size | None) -> None:
    from visualizer.recording import checked_size, checked_time
    from visualizer.window.display import Display

    size = size and checked_size(size)
    with _blaming_violations(subject), closing(Display(subject, size)) as display:
        display.viewer.seek(checked_time(at or 0, display.viewer))
        display.viewer.playing = at is None
        display.run()


@contextmanager
def _blaming_violations(subject: Result | Layout | TravelMatrix) -> Iterator[None]:
    """A run that breaks the rules plays if it can, since a collision is worth seeing."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, ValueError, ArithmeticError) as error:
        from sim.checker import check

        if isinstance(subject, Result) and (violations := check(subject)):
            cause = f"this run cannot be played, as it breaks the rules ({violations[0]})."
            raise InputError(f"{cause} `shopweave check` lists every violation.") from error
        raise
