"""Choosing the command, and turning whatever ends it into a message and an exit status."""

from __future__ import annotations

import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path

import typer

from shopweave.checking import CheckError
from shopweave.cli import files, solving, studies
from shopweave.cli.terminal import BAD_INPUT, CHECK_FAILED, complain, tolerate_any_text
from shopweave_base.errors import InputError, InputWarning, nearest

COMMANDS: dict[str, Callable[..., None]] = {
    "view": files.view,
    "check": files.check,
    "replan": solving.replan,
    "stress": studies.stress,
    "suggest": studies.suggest,
    "compare": studies.compare,
    "init": files.init,
    "convert": files.convert,
}


def run_program(arguments: list[str]) -> None:
    tolerate_any_text()
    try:
        with warnings.catch_warnings(), _showing_log():
            _show_input_warnings()
            _dispatch(arguments)
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except CheckError as error:
        _fail(str(error), CHECK_FAILED)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}.", BAD_INPUT)
    except (MemoryError, BrokenExecutor):
        _fail("memory ran out, or a worker process was killed. Try fewer --workers.", BAD_INPUT)


def _dispatch(arguments: list[str]) -> None:
    """Any first word but a command is a scenario, so its options are the program's own."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
    name = "shopweave"
    if arguments and arguments[0] in COMMANDS:
        name += f" {arguments[0]}"
        app.command(context_settings=settings)(COMMANDS[arguments.pop(0)])
    else:
        _refuse_mistyped_command(arguments)
        app.command(context_settings=settings, epilog=_epilog(), no_args_is_help=True)(solving.run)
    typer.main.get_command(app).main(arguments, name)


def _refuse_mistyped_command(arguments: list[str]) -> None:
    if not arguments or not arguments[0].isalpha() or Path(arguments[0]).is_file():
        return
    word, commands = arguments[0], ", ".join(COMMANDS)
    if close := nearest(word, COMMANDS, likeness=0.7):
        raise InputError(f'there is no command or file "{word}". Did you mean "{close}"?')
    if len(arguments) > 1 and not arguments[1].startswith("-"):
        way_out = f"Give one scenario alone, or start with one of {commands}."
        raise InputError(f'there is no command "{word}". {way_out}')


def _epilog() -> str:
    lines = [f"  {name:9}{(f.__doc__ or '').splitlines()[0]}" for name, f in COMMANDS.items()]
    return "\b\nCommands (shopweave COMMAND --help):\n" + "\n".join(lines)


def _show_input_warnings() -> None:
    """One line for each, and only once, though a study may read a file many times."""
    seen: set[str] = set()
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: object) -> None:
        if not issubclass(category, InputWarning):
            usual(message, category, *place)  # type: ignore[arg-type]
        elif (text := " ".join(str(message).splitlines())) not in seen:
            seen.add(text)
            complain(f"Warning: {text}", "yellow")

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show  # type: ignore[assignment]


class _LogLines(logging.Handler):
    """How an input was read, each line only once."""

    def __init__(self) -> None:
        super().__init__()
        self.seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self.seen:
            self.seen.add(text)
            complain(text)


@contextmanager
def _showing_log() -> Iterator[None]:
    log, handler = logging.getLogger("shopweave"), _LogLines()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


def _fail(message: str, status: int) -> None:
    for line in message.split("\n"):
        complain(line, "red")
    sys.exit(status)
