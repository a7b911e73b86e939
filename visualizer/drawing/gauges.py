"""A battery's level, as a bar."""

from __future__ import annotations

from pygame import Rect

from sim.analysis import BatteryLog
from visualizer.drawing import theme
from visualizer.drawing.pen import Pen
from visualizer.palette import CHARGING, CLOSED, PAPER, SLOW

LOW = 0.15  # of the capacity, above the reserve


def draw_gauge(pen: Pen, rect: Rect, battery: BatteryLog, time: float) -> None:
    spare = (battery.level(time) - battery.reserve) / battery.capacity
    colour = CLOSED if spare < -1e-9 else SLOW if spare < LOW else CHARGING
    pen.box(rect, PAPER, CLOSED if colour == CLOSED else theme.ARROW, radius=1)
    level = rect.inflate(-2, -2)
    level.width = round(level.width * battery.share(time))
    pen.box(level, colour, radius=0)
