"""The options that several commands share. The API checks their values."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Argument, Option

from shopweave_base.errors import InputError

Value = TypeVar("Value")

Source = Annotated[
    str,
    Argument(metavar="SCENARIO", help="A YAML or benchmark file, or a bundled name: baseline."),
]
Algorithm = Annotated[str, Option(metavar="NAME", help="iga-ls, iga, ga or two-stage.")]
Seed = Annotated[int, Option(metavar="N", help="Decides the search and the disturbances.")]
Time = Annotated[float | None, Option(metavar="SECONDS", help="Search for at most this long.")]
Generations = Annotated[int | None, Option(metavar="N", help="Search for at most N generations.")]
Workers = Annotated[int | None, Option(metavar="N", help="Cores to use.  [default: all]")]
Vehicles = Annotated[int | None, Option(metavar="N", help="Use this many vehicles.")]
LayoutFile = Annotated[
    str | None, Option(metavar="FILE", help="Use this layout or plant file, or bundled layout.")
]
RecoveryName = Annotated[str, Option(metavar="NAME", help="wait, reroute, dispatch or reschedule.")]
ObjectiveName = Annotated[
    str | None,
    Option(metavar="NAME", help="makespan, tardiness or energy.  [default: the scenario's]"),
]
Robust = Annotated[bool, Option("--robust", help="Optimise the mean under disturbances.")]
Cluster = Annotated[
    str | None, Option(metavar="ADDRESS", help="Send the runs to this dask scheduler.")
]
Out = Annotated[
    Path | None, Option(metavar="DIR", help="Where files go.  [default: a new folder in results/]")
]
NoView = Annotated[bool, Option("--no-view", help="Open no window.")]
# The studies open no window anyway, but a script may pass every command the same flags.
IdleNoView = Annotated[bool, Option("--no-view", hidden=True)]


def comma_list(flag: str, text: str, read: Callable[[str], Value], example: str) -> list[Value]:
    try:
        return [read(item.strip()) for item in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes a comma list such as {example}, not {text!r}.") from None
