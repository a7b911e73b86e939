"""The colours that playback and charts share, so that a job looks the same everywhere."""

from __future__ import annotations

from typing import NamedTuple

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
ACCENT = "#2F5D8A"


class Key(NamedTuple):
    """An entry of the legend: a patch, or a `mark` of matplotlib's, or with "" only a heading."""

    label: str
    colour: str
    mark: str | None = None
    hatch: str | None = None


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


# Each thing that a machine or a vehicle does.
LOOKS = {
    "working": Key("Working", ACCENT),
    "loaded": Key("Driving loaded", ACCENT),
    "carrying": Key("Carrying", ACCENT),
    "handling": Key("Loading, unloading", "#7FA6CB"),
    "empty": Key("Driving empty", "#9AA5B1"),
    "setup": Key("Setup", "#7FA6CB", hatch="///"),
    "waiting": Key("Waiting", "#EBD9B4"),
    "held": Key("Held up", "#8A4B14"),
    "charging": Key("Charging", blend(CHARGING, PAPER, 0.35), hatch="||"),
    "downtime": Key("Planned downtime", "#9AA5B1", hatch="xx"),
    "off": Key("Hours off", "#DDE2E8"),
    "broken": Key("Breakdown", "#E2706B", hatch="\\\\"),
    "lost": Key("Lost work", "#5B6470", hatch="xx"),
    "closed": Key("Lane closed", CLOSED),
    "slow": Key("Lane slow", SLOW),
    "idle": Key("Idle", "#E9EDF1"),
    "parked": Key("Parked", "#E9EDF1"),
    "reroute": Key("Re-route", REROUTE, "D"),
    "replan": Key("Replan", INK, "D"),
    "due": Key("Due date met", "#7B8794", "v"),
    "late": Key("Due date missed", CLOSED, "X"),
}
