"""Times, counts and disturbances in the words that summaries and findings share."""

from __future__ import annotations

from collections.abc import Sequence

from scenarios.disturbances import Disturbances, RandomBlockages


def amount(time: float, unit: str) -> str:
    """A time with every decimal that a tick can give it."""
    return f"{time:.10g} {unit}".rstrip()


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(words: Sequence[str], most: int = 6) -> str:
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1:,} more"
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def describe_blockages(blockages: RandomBlockages, unit: str) -> str:
    kind = "blockages" if blockages.slowdown is None else f"slowdowns (x{blockages.slowdown:g})"
    least, most = blockages.duration
    span = amount(most, unit) if least == most else f"{least:g} to {amount(most, unit)}"
    return f"{100 * blockages.rate:g}% {blockages.pattern} {kind} of {span}"


def describe_disturbances(disturbances: Disturbances, unit: str) -> str:
    parts = []
    if disturbances.blockages:
        parts.append(describe_blockages(disturbances.blockages, unit))
    if disturbances.events:
        parts.append(count(len(disturbances.events), "scripted blockage"))
    if disturbances.breakdowns:
        parts.append(f"breakdowns every {amount(disturbances.breakdowns.mtbf, unit)} on average")
    if disturbances.noise:
        parts.append(f"{100 * disturbances.noise:g}% noise on processing times")
    return listing(parts)
