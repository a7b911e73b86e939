"""A figure as SVG that can stand alone or inside a page, with details on hover."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure

from shopweave_base.threads import warnings_ignored
from visualizer.charts.lettering import FONT, SIZE, printable
from visualizer.palette import INK, MUTED, PAPER

GRID = "#E6EAEE"
RULE = "#B8C1CA"
FONTS = f"'Segoe UI', 'Helvetica Neue', Arial, '{FONT}', sans-serif"
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.color": INK,
    "font.family": FONT,
    "font.size": SIZE,
    "axes.axisbelow": True,
    "axes.edgecolor": RULE,
    "axes.facecolor": "none",
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": GRID,
    "hatch.color": PAPER,
    "xtick.color": RULE,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "ytick.left": False,
}


class Tip(NamedTuple):
    """What a shape says under the pointer."""

    text: str


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings whatever the user's matplotlibrc says, and theirs again afterwards.

    The settings are global, so it matters that `warnings_ignored` lets in one thread at a time.
    """
    missing = "Glyph .* missing|Matplotlib currently does not support"
    with warnings_ignored(message=missing), matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(STYLE)
        yield


def to_svg(figure: Figure, title: str, tips: Sequence[Tip]) -> str:
    """A shape whose URL is `#n` gets tip n. The same figure always gives the same text."""
    file = io.StringIO()
    matplotlib.rcParams["svg.hashsalt"] = printable(title)  # Charts of one page share no id.
    metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(file, format="svg", metadata=metadata)
    body = file.getvalue().partition("<svg")[2].partition(">")[2]

    def explain(link: re.Match[str]) -> str:
        text = tips[int(link[1])].text
        lines = "\n".join(escape(printable(line)) for line in text.split("\n"))
        return f'<g class="tip"><title>{lines}</title>'

    # Each pattern begins with "<", which is escaped wherever a user wrote it.
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    body = re.sub(r"<text [^>]*>", lambda tag: tag[0].replace(f"'{FONT}'", FONTS), body)
    body = re.sub(r"<path [^>]*>", lambda tag: re.sub(r"(\.\d\d)\d+", r"\1", tag[0]), body)
    body = re.sub(r'<a xlink:href="#(\d+)"[^>]*>', explain, body).replace("</a>", "</g>")
    wide, high = (round(side) for side in figure.bbox.size)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{wide}" height="{high}" viewBox="0 0 {wide} {high}" role="img" '
        f'aria-label="{escape(printable(title))}">{body}'
    )
