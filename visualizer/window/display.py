"""The window itself: events in, pictures out."""

from __future__ import annotations

import itertools
import os
from pathlib import Path

import pygame

from shopweave_base.errors import InputError
from visualizer.drawing import sprites, theme
from visualizer.drawing.painter import Painter
from visualizer.recording import SMALLEST, save_picture
from visualizer.window.controls import handle, repeat
from visualizer.window.state import Subject, Viewer

FRAMES_A_SECOND = 60
LONGEST_FRAME = 0.25  # seconds; after a stall, play on from where it was


class Display:
    """An open window on a result or a layout."""

    def __init__(self, subject: Subject, size: tuple[int, int] | None = None) -> None:
        # Without this, Windows stretches the picture on dense screens, and blurs it.
        os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
        pygame.display.init()
        size = size or _comfortable_size()
        self.viewer = Viewer(subject, size)
        title = "".join(letter for letter in self.viewer.title[:80] if letter.isprintable())
        self.window = pygame.Window(f"{title} - Shopweave", size, resizable=True)
        self.window.minimum_size = SMALLEST
        self.window.set_icon(sprites.vehicle(16, 0, theme.ACCENT))
        self._painter = Painter(self.viewer)
        self._draw()

    def run(self) -> None:
        """Play until the user closes the window."""
        clock = pygame.time.Clock()
        while not self.viewer.closed:
            self.turn(min(clock.tick(FRAMES_A_SECOND) / 1000, LONGEST_FRAME))

    def turn(self, seconds: float) -> None:
        """Take in what the user did, let `seconds` pass, and draw unless nothing has changed."""
        events = pygame.event.get()
        for event in events:
            handle(self.viewer, event, self.frame)
        repeat(self.viewer, seconds)
        if events or self.viewer.held or self.viewer.playing or self.viewer.notice:
            self.viewer.advance(seconds)
            self._draw()
        if self.viewer.wants_screenshot:
            self.viewer.wants_screenshot = False
            self._save_screenshot()

    def close(self) -> None:
        """Take the window off the screen."""
        self.window.destroy()
        pygame.display.quit()

    def _draw(self) -> None:
        surface = self.window.get_surface()
        if surface.get_size() != self.viewer.regions.window.size:
            self.viewer.resize(surface.get_size())
        self.frame = self._painter.draw(surface)
        self.window.flip()

    def _save_screenshot(self) -> None:
        viewer = self.viewer
        pointer, viewer.pointer, viewer.notice = viewer.pointer, None, ""
        picture = pygame.Surface(viewer.regions.window.size, 0, 32)
        self._painter.draw(picture)
        viewer.pointer = pointer
        paths = (Path(f"shopweave-{number}.png") for number in itertools.count(1))
        try:
            path = next(path for path in paths if not path.exists())
            save_picture(picture, path)
            viewer.tell(f"Saved {path} in {Path.cwd()}")
        except (OSError, InputError) as error:
            viewer.tell(f"No screenshot: {error}")


def _comfortable_size() -> tuple[int, int]:
    width, height = pygame.display.get_desktop_sizes()[0]
    height = max(round(height * 0.84), SMALLEST[1])
    return max(min(round(width * 0.92), height * 8 // 5), SMALLEST[0]), height
