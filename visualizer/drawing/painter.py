"""One whole picture of the window."""

from __future__ import annotations

from pygame import Rect, Surface

from visualizer.drawing import theme
from visualizer.drawing.floor.scene import Scene
from visualizer.drawing.panels.gantt import Gantt
from visualizer.drawing.panels.overlays import draw_help, draw_notice, draw_tip
from visualizer.drawing.panels.sidebar import draw_figures, draw_lists
from visualizer.drawing.panels.toolbars import (
    draw_header,
    draw_heat_scale,
    draw_legend,
    draw_play_buttons,
)
from visualizer.drawing.pen import Frame, Pen
from visualizer.replay.replay import Replay
from visualizer.window.state import Viewer


class Painter:
    """Draws a viewer's state, which it never changes."""

    def __init__(self, viewer: Viewer) -> None:
        self._viewer = viewer
        self._scene = Scene(viewer)
        self._gantt = Gantt(viewer, viewer.replay) if viewer.replay else None

    def draw(self, surface: Surface) -> Frame:
        """Draw onto a surface of the viewer's size, and say what went where."""
        viewer, regions = self._viewer, self._viewer.regions
        pen = Pen(surface, regions.unit)
        self._scene.draw(pen)
        for region in (regions.header, regions.lists, regions.toolbar, regions.figures):
            surface.fill(theme.PANEL, region)
        draw_header(pen, viewer)
        with pen.inside(regions.lists):
            draw_lists(pen, viewer)
        if viewer.replay and self._gantt:
            self._gantt.draw(pen)
            self._draw_toolbar(pen, viewer.replay, self._gantt.kinds)
            draw_figures(pen, viewer.replay, viewer.time, regions.figures)
        for y in (regions.floor.top - 1, regions.floor.bottom):
            surface.fill(theme.RULE, (0, y, regions.window.width, 1))
        surface.fill(theme.RULE, (regions.lists.topleft, (1, regions.window.height)))
        draw_notice(pen, viewer)
        draw_tip(pen, viewer)
        if viewer.shows_help:
            draw_help(pen, viewer)
        return pen.frame

    def _draw_toolbar(self, pen: Pen, replay: Replay, kinds: set[str]) -> None:
        regions = self._viewer.regions
        left = draw_play_buttons(pen, self._viewer)
        rest = Rect(left, regions.toolbar.top, regions.bars.right - left, regions.toolbar.height)
        if self._viewer.shows_heat:
            draw_heat_scale(pen, replay, rest)
        else:
            draw_legend(pen, replay, kinds, rest)
