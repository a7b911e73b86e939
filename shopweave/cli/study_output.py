"""How a study ends in the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from typer import Exit

from shopweave.cli.interrupts import INTERRUPTED
from shopweave.cli.terminal import (
    console,
    say,
    show_sentences,
    show_table,
)
from shopweave.wording import Table


def show_study(name: str, first: list[str], shown: list[Table], last: Sequence[str]) -> None:
    show_sentences(first)
    for table in shown:
        show_table(console(), table)
    say()
    say(f"Findings for {name}" if last else f"No further findings for {name}.", "bold")
    show_sentences(last)
    say()


def exit_if_interrupted(interrupted: bool, folder: Path) -> None:
    if interrupted:
        way_on = f" To continue, repeat the command with --out {folder}" if folder.exists() else ""
        say(f"Interrupted.{way_on}")
        raise Exit(INTERRUPTED)
