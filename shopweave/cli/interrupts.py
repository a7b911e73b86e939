"""Ctrl-C: never lost, and never at the cost of finished work."""

from __future__ import annotations

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

INTERRUPTED = 130  # the exit status
# A double tap counts once, and so does a signal that a launcher passes on to its child.
REPEAT_SECONDS = 2


class _Handler:
    """Raises KeyboardInterrupt, as Python's own handler does, but not for a quick repeat."""

    def __init__(self) -> None:
        self.ignored_until = 0.0
        self.postponing = False

    def __call__(self, *_: object) -> None:
        if monotonic() < self.ignored_until:
            return
        self.ignored_until = monotonic() + REPEAT_SECONDS
        if not self.postponing:
            raise KeyboardInterrupt
        self.postponing = False


@contextmanager
def interrupts_handled() -> Iterator[None]:
    """Also sends again an interrupt that Python dropped, as it does in a compiler's callback."""
    usual_hook, usual_handler = sys.unraisablehook, signal.getsignal(signal.SIGINT)
    handler = _Handler()

    def hook(unraisable: sys.UnraisableHookArgs) -> None:
        if issubclass(unraisable.exc_type, KeyboardInterrupt):
            handler.ignored_until = 0
            threading.Timer(0.001, _thread.interrupt_main).start()
        else:
            usual_hook(unraisable)

    sys.unraisablehook = hook
    if usual_handler != signal.SIG_IGN:  # A shell makes its background jobs ignore it.
        signal.signal(signal.SIGINT, handler)
    try:
        yield
    except Exception as error:
        if monotonic() < handler.ignored_until:  # An import can turn an interrupt into any error.
            raise KeyboardInterrupt from error
        raise
    finally:
        sys.unraisablehook = usual_hook
        signal.signal(signal.SIGINT, usual_handler)


@contextmanager
def interrupt_postponed() -> Iterator[None]:
    """Let the block finish before a Ctrl-C takes effect. A second one is obeyed at once."""
    installed = signal.getsignal(signal.SIGINT)
    handler = installed if isinstance(installed, _Handler) else _Handler()
    handler.postponing = True
    try:
        yield
        if not handler.postponing:
            raise KeyboardInterrupt
    finally:
        handler.postponing = False
