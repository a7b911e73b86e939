"""The commands that give the user YAML to edit: init and convert."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument

from shopweave.cli.terminal import command_line, say
from shopweave_base.atomic import write_atomically
from shopweave_base.errors import InputError


def init(file: Annotated[Path, Argument(metavar="[FILE]")] = Path("scenario.yaml")) -> None:
    """Write a commented scenario to start from."""
    from scenarios.writing import template

    if os.path.lexists(file):
        message = "this already exists, and is left as it is. Give another name: init FILE."
        raise InputError(message, file=str(file))
    write_atomically(file, template())
    say(f"Wrote {file}. Edit it, then run: {command_line(file)}")


def convert(file: Annotated[Path, Argument(metavar="FILE")]) -> None:
    """Print a benchmark, a plant file or a table as editable YAML."""
    from scenarios import writing

    text = writing.convert(file)
    if sys.stdout.isatty():
        for line in text.splitlines():
            say(line)
    else:  # Bound for a file, which must be UTF-8 whatever the terminal's code page.
        sys.stdout.buffer.write(text.encode())
        sys.stdout.flush()
