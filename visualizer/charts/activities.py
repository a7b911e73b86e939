"""How each thing that a machine or vehicle does looks, the same in every chart."""

from __future__ import annotations

from visualizer.charts.sheet import Key
from visualizer.palette import CHARGING, CLOSED, PAPER, SLOW, blend

ACCENT = "#2F5D8A"

LOOKS = {
    "working": Key("Working", ACCENT),
    "loaded": Key("Driving loaded", ACCENT),
    "handling": Key("Loading, unloading", "#7FA6CB"),
    "empty": Key("Driving empty", "#9AA5B1"),
    "setup": Key("Setup", "#7FA6CB", hatch="///"),
    "waiting": Key("Waiting", "#EBD9B4"),
    "held": Key("Held up in traffic", "#8A4B14"),
    "charging": Key("Charging", blend(CHARGING, PAPER, 0.35), hatch="||"),
    "downtime": Key("Planned downtime", "#9AA5B1", hatch="xx"),
    "off": Key("Hours off", "#DDE2E8"),
    "broken": Key("Breakdown", "#E2706B", hatch="\\\\"),
    "lost": Key("Lost work", "#5B6470", hatch="xx"),
    "closed": Key("Lane closed", CLOSED),
    "slow": Key("Lane slow", SLOW),
    "idle": Key("Idle", "#E9EDF1"),
    "parked": Key("Parked", "#E9EDF1"),
}
