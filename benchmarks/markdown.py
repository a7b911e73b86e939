"""The Markdown that every benchmark prints: a table, its method and the hardware."""

from __future__ import annotations

import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

from loky import cpu_count


def print_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[object]], method: str = ""
) -> None:
    """Print a titled table and, given a method, a line with that and the hardware."""
    print(f"### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(_cell(value) for value in row) + " |")
    print(f"\n{method} Hardware: {hardware()}.\n" if method else "", flush=True)


def hardware() -> str:
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{_processor()}, {cpu_count()} cores, {system}"


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def _cell(value: object) -> str:
    if value is None:
        return "–"
    return f"{round(value, 2):.10g}" if isinstance(value, float) else str(value)
