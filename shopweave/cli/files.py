"""The commands that only read or write files: check, view, init and convert. None plans."""

from __future__ import annotations

import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import shopweave
from layouts.layout import Layout, TravelMatrix
from shopweave.cli.terminal import CHECK_FAILED, command_line, say
from shopweave.folders import WORST_RUN
from shopweave.wording import amount, count, describe_work
from shopweave_base.atomic import write_atomically
from shopweave_base.errors import InputError
from sim.result.model import Result
from visualizer import playback


def check(path: Annotated[Path, Argument(metavar="RESULT", help="A result.json.")]) -> None:
    """Verify a saved run against the rules, and list every violation."""
    result = read_run(path)
    violations = shopweave.check(result)
    for violation in violations:
        date = result.scenario.axis.moment(violation.time)
        say(f"{date}, {violation}" if date else str(violation))
    if violations:
        say(f"{path}: {count(len(violations), 'violation')}.", "red")
        raise Exit(CHECK_FAILED)
    makespan = amount(result.makespan, result.scenario.time_unit)
    say(f"{path}: valid, no violations ({describe_work(result)}, makespan {makespan}).", "green")


def view(
    source: Annotated[
        str, Argument(metavar="RESULT", help="A result.json, or a layout, plant file or scenario.")
    ],
    record: Annotated[
        Path | None, Option(metavar="FILE", help="Save a film (.gif, .mp4). Needs no screen.")
    ] = None,
    snapshot: Annotated[
        Path | None, Option(metavar="FILE", help="Save a picture (.png). Needs no screen.")
    ] = None,
    at: Annotated[
        str | None, Option(metavar="T", help="The time of the picture, or at which to start.")
    ] = None,
    until: Annotated[str | None, Option(metavar="T", help="The time at which a film ends.")] = None,
    seconds: Annotated[float | None, Option(metavar="S", help="How long a film plays.")] = None,
    size: Annotated[str | None, Option(metavar="WxH", help="In pixels, such as 1280x720.")] = None,
) -> None:
    """Play a saved run, or show a layout with its names."""
    if record is None and (until, seconds) != (None, None):
        raise InputError("--until and --seconds describe a film. Add --record FILE.")
    subject, pixels = _read_subject(source), _read_size(size)
    start, end = _read_time("--at", at, subject), _read_time("--until", until, subject)
    if record:
        if not isinstance(subject, Result):
            raise InputError("a layout has no run to film. Use --snapshot, or record a result.")
        playback.record(subject, record, size=pixels, start=start, end=end, seconds=seconds)
        say(f"Wrote {record}")
    if snapshot:
        playback.snapshot(subject, snapshot, start, size=pixels)
        say(f"Wrote {snapshot}")
    if record or snapshot:
        return
    if not playback.has_display():
        say("No display, so no window. --snapshot FILE.png and --record FILE.gif need none.")
    elif isinstance(subject, Result):
        playback.play(subject, at=start, size=pixels)
    else:
        playback.show_layout(subject, size=pixels)


def read_run(path: Path) -> Result:
    """From its file, or from the folder that holds it."""
    return shopweave.read_result(_run_in(path) or path)


def _read_time(option: str, text: str | None, subject: object) -> float | None:
    """A number, or whatever the run's scenario takes for a point in time, such as 08:30."""
    if text is None:
        return None
    with suppress(ValueError):
        return float(text)
    if not isinstance(subject, Result):
        return None  # A layout is the same at any time.
    try:
        return subject.scenario.axis.point(text)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def _read_size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if found := re.fullmatch(r"\s*(\d{1,6})\s*[xX×]\s*(\d{1,6})\s*", text):
        return int(found[1]), int(found[2])
    raise InputError(f"--size takes a width and a height such as 1280x720, not {text!r}.")


def _read_subject(source: str) -> Result | Layout | TravelMatrix:
    """Files are told apart by content, so that a broken one gets the error of its own kind."""
    from layouts.loading import load_layout
    from shopweave_base.text import read_text

    path = Path(source)
    if run := _run_in(path):
        return shopweave.read_result(run)
    if _looks_like_result(path):
        return shopweave.read_result(path)
    try:
        return load_layout(source)
    except InputError as layout_error:
        try:
            scenario = shopweave.load(source)
        except InputError:
            has_jobs = path.is_file() and re.search(r'(?im)^jobs\s*:|"jobs"', read_text(path))
            if has_jobs:
                raise
            raise layout_error from None
    if scenario.layout is None:
        raise InputError(
            "this shop has no layout to show. Run it, and view its result.", file=source
        )
    return scenario.layout


def _run_in(folder: Path) -> Path | None:
    """The run that an output folder stands for: its result, or a stress study's worst."""
    return next(filter(Path.is_file, (folder / "result.json", folder / WORST_RUN)), None)


def _looks_like_result(path: Path) -> bool:
    if not path.is_file():
        return path.suffix == ".json"
    with path.open("rb") as file:
        head = file.read(1 << 20).replace(b"\0", b"")  # Without the zeros, UTF-16 reads as well.
    return (
        path.name == "result.json" or re.search(rb'"(planned_)?makespans?"\s*:', head) is not None
    )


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
