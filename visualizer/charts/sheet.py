"""The sheet that every chart is drawn on, and its SVG, which shows details on hover.

It is measured in points from its lower left corner. Everything is placed by hand, because
matplotlib's own layout draws a figure twice.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator
from matplotlib.transforms import IdentityTransform

from shopweave_base.threads import warnings_ignored
from visualizer.charts.lettering import FONT, SIZE, printable, shorten, width
from visualizer.palette import INK, MUTED, PAPER, Key
from visualizer.times import TimeFormat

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
WIDTH = 880
FOOT = 44  # Below the axes, for ticks and their title.
RIGHT = 36
KEY_LINE = 20
LONGEST_NAME = 190
Corners = list[tuple[float, float]]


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


def _to_svg(figure: Figure, title: str, tips: Sequence[Tip]) -> str:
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


class Sheet:
    """A drawing of `height`, under `legends` that each begin a new line."""

    def __init__(self, title: str, height: float, *legends: Iterable[Key]) -> None:
        self.title, self.height = title, height
        self._tips: list[Tip] = []
        lines = [line for keys in legends for line in _flow(keys)]
        top = round(height + KEY_LINE * len(lines) + (12 if lines else 6))
        self.figure = Figure(figsize=(WIDTH / 72, top / 72), dpi=72)
        for number, line in enumerate(lines):
            for x, key in line:
                self._key(x, top - KEY_LINE * (number + 0.5), key)

    def axes(self, left: float, bottom: float = FOOT, right: float = RIGHT) -> Axes:
        high = self.figure.bbox.height
        wide = WIDTH - left - right
        return self.figure.add_axes(
            (left / WIDTH, bottom / high, wide / WIDTH, (self.height - bottom) / high)
        )

    def rows(self, names: Sequence[str], right: float = RIGHT, room: float = LONGEST_NAME) -> Axes:
        """Axes with a named row at y = 0, 1, … from the top."""
        labels = [shorten(name, room) for name in names]
        left = max(map(width, labels), default=0) + 14
        axes = self.axes(left, right=right)
        axes.set(ylim=(len(names) - 0.5, -0.5), yticks=[])
        for row, label in enumerate(labels):
            self.write(left - 10, self.row_middle(row, len(names)), label, ha="right")
        return axes

    def row_middle(self, row: int, rows: int) -> float:
        return self.height - (row + 0.5) * (self.height - FOOT) / rows

    def write(self, x: float, y: float, text: str, size: float = SIZE, **style: Any) -> None:
        """One line, with its middle at height `y`."""
        if text:
            line, base = printable(text), y - 0.35 * size
            self.figure.text(x, base, line, size=size, transform=IdentityTransform(), **style)

    def scale(
        self, axis: Axis, title: str, whole: bool = False, times: TimeFormat | None = None
    ) -> None:
        """Round ticks written in full, grid lines, and a title below or above them."""
        longest = max(len(f"{end:,.0f}") for end in axis.get_view_interval())
        bins = 6 if longest > 7 else 8 if axis is axis.axes.yaxis else 10
        axis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 9) + 0:,.12g}"))
        if times and times.in_hours:
            first, last = axis.get_view_interval()
            labels = dict(times.ticks(max(0, first), last, 7 if times.start else 8))
            axis.set_major_locator(FixedLocator(list(labels)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: labels[value]))
        axis.grid(True)
        box, title = axis.axes.bbox, shorten(title, WIDTH / 2)
        if axis is axis.axes.xaxis:
            self.write((box.x0 + box.x1) / 2, 9, title, ha="center", color=MUTED)
        else:
            middle = (box.y0 + box.y1) / 2
            style = {"rotation": 90, "rotation_mode": "anchor", "ha": "center", "color": MUTED}
            self.write(13, middle, shorten(title, box.height), SIZE, **style)

    def explain(self, tips: Iterable[Tip]) -> list[str]:
        """URLs for shapes, which make them show these tips."""
        first = len(self._tips)
        self._tips += tips
        return [f"#{number}" for number in range(first, len(self._tips))]

    def svg(self) -> str:
        return _to_svg(self.figure, self.title, self._tips)

    def _key(self, x: float, y: float, key: Key) -> None:
        style: dict[str, Any] = {"transform": IdentityTransform()}
        if key.mark == "":
            self.write(x, y, key.label, 11.5, color=MUTED)
            return
        if key.mark is None:
            patch = Rectangle((x, y - 5), 16, 10, fc=key.colour, lw=0, hatch=key.hatch, **style)
            self.figure.add_artist(patch)
        elif key.mark in ("-", "--", ":"):
            line = Line2D([x, x + 16], [y, y], c=key.colour, ls=key.mark, lw=1.8, **style)
            self.figure.add_artist(line)
        else:
            self.figure.add_artist(
                Line2D([x + 8], [y], c=key.colour, marker=key.mark, ms=7, **style)
            )
        self.write(x + 22, y, key.label, 11.5)


def box(start: float, end: float, middle: float, thickness: float) -> Corners:
    low, high = middle - thickness / 2, middle + thickness / 2
    return [(start, low), (end, low), (end, high), (start, high)]


def padded(values: Iterable[float], share: float = 0.06) -> tuple[float, float]:
    """A range round times, which has a width even if they are all alike."""
    low, *_, high = sorted([*values] * 2)
    margin = (high - low) * share or max(1.0, high / 50)
    return max(low - margin, -margin / 4), high + margin


def _flow(keys: Iterable[Key]) -> list[list[tuple[float, Key]]]:
    lines: list[list[tuple[float, Key]]] = []
    x = float(WIDTH)
    for key in keys:
        label = shorten(key.label, 2 * LONGEST_NAME)
        room = width(label, 11.5) + (6 if key.mark == "" else 34)
        if x + room > WIDTH:
            lines.append([])
            x = 2
        lines[-1].append((x, key._replace(label=label)))
        x += room
    return lines
