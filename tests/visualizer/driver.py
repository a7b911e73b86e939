"""A user at the window: real events through SDL's queue, and eyes on what is drawn."""

import itertools

import pygame

from visualizer.window.display import Display


class User:
    def __init__(self, subject, size=(1000, 700)):
        self.display = Display(subject, size)
        self.viewer = self.display.viewer
        pygame.event.clear()

    @property
    def frame(self):
        return self.display.frame

    @property
    def texts(self):
        return [label.text for label in self.frame.labels]

    def post(self, kind, **details):
        pygame.event.post(pygame.event.Event(kind, **details))
        self.display.turn(0)

    def press(self, key, mod=0, typed=""):
        self.post(pygame.KEYDOWN, key=key, mod=mod, unicode=typed)
        self.post(pygame.KEYUP, key=key, mod=mod)

    def point(self, position):
        self.post(pygame.MOUSEMOTION, pos=tuple(position))

    def drag(self, start, *path, button=pygame.BUTTON_LEFT):
        self.post(pygame.MOUSEBUTTONDOWN, pos=tuple(start), button=button)
        for position in path:
            self.point(position)
        self.post(pygame.MOUSEBUTTONUP, pos=tuple([start, *path][-1]), button=button)

    def click(self, position):
        self.drag(position)

    def click_on(self, kind, name):
        self.click(
            next(t for t in self.frame.targets if (t.kind, t.name) == (kind, name)).rect.center
        )

    def wheel(self, position, turns):
        self.point(position)
        self.post(pygame.MOUSEWHEEL, x=0, y=turns)

    def go_to(self, time):
        self.viewer.seek(time)
        self.post(pygame.WINDOWEXPOSED)

    def between(self, a, b, share=0.5):
        """The pixel at `share` of the way from node `a` to node `b`."""
        points = self.viewer.floor.point
        pixel = self.viewer.camera.to_screen(points[a] + share * (points[b] - points[a]))
        return round(pixel.real), round(pixel.imag)

    def node(self, name):
        return self.between(name, name)

    def in_gantt(self, time, row=0):
        return round(self.viewer.gantt.x(time)), round(self.viewer.gantt.y(row + 0.5))

    def colour_at(self, position):
        return "#" + bytes(self.display.window.get_surface().get_at(position)[:3]).hex().upper()

    def label_faults(self):
        """Labels that an edge cuts or that overlap, leaving the blank above and below letters."""
        labels = self.frame.labels
        inked = [label.rect.inflate(0, -label.rect.height // 4) for label in labels]
        pairs = itertools.combinations(zip(labels, inked, strict=True), 2)
        overlaps = [(a.text, b.text) for (a, one), (b, other) in pairs if one.colliderect(other)]
        return overlaps + [label.text for label in labels if not label.whole]
