"""The colours that playback and charts share, so that a job looks the same everywhere."""

from __future__ import annotations

from scenarios.scenario import Scenario

# From the colour-blind-safe sets of Okabe and Ito and of Paul Tol, most distinct first.
# Their reds are left out, as red means a blockage.
JOB_COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#332288",
    "#DDCC77",
    "#882255",
    "#999933",
    "#117733",
)

INK = "#1F2933"
MUTED = "#66727F"
PAPER = "#FFFFFF"
CLOSED = "#D1342F"
SLOW = "#C77700"
CHARGING = "#1B9E8F"
ZONE = "#8E6BBF"
REROUTE = "#7A3FD1"


def job_colours(scenario: Scenario) -> dict[str, str]:
    """Each job's colour as `#RRGGBB`. Past ten jobs come tints, and past twenty repeats."""
    colours = JOB_COLOURS + tuple(blend(colour, PAPER, 0.5) for colour in JOB_COLOURS)
    return {job.name: colours[index % len(colours)] for index, job in enumerate(scenario.jobs)}


def text_colour(background: str) -> str:
    """Dark or white, whichever reads better on `background`."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(background))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.27 else PAPER


def blend(colour: str, other: str, share: float) -> str:
    """`colour` with a `share` of `other` mixed in."""
    pairs = zip(_channels(colour), _channels(other), strict=True)
    return "#" + "".join(f"{round(a + (b - a) * share):02X}" for a, b in pairs)


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])
