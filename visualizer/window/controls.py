"""What each key, button and movement of the mouse does."""

from __future__ import annotations

from collections.abc import Callable

import pygame
from pygame.event import Event

from visualizer.drawing.pen import Frame
from visualizer.window.state import Viewer

ZOOM_STEP = 1.25
PAN_STEP = 80


def _toggle(switch: str) -> Callable[[Viewer], None]:
    return lambda viewer: setattr(viewer, switch, not getattr(viewer, switch))


def _dismiss(viewer: Viewer) -> None:
    if viewer.shows_help:
        viewer.shows_help = False
    elif viewer.following:
        viewer.follow(None)
    else:
        viewer.closed = True


ACTIONS: dict[str, Callable[[Viewer], None]] = {
    "play": Viewer.toggle_play,
    "faster": lambda viewer: viewer.change_speed(1),
    "slower": lambda viewer: viewer.change_speed(-1),
    "forward": lambda viewer: viewer.step(1),
    "back": lambda viewer: viewer.step(-1),
    "leap forward": lambda viewer: viewer.seek(viewer.time + viewer.end / 20),
    "leap back": lambda viewer: viewer.seek(viewer.time - viewer.end / 20),
    "restart": lambda viewer: viewer.seek(0),
    "end": lambda viewer: viewer.seek(viewer.end),
    "next": lambda viewer: viewer.visit_incident(1),
    "previous": lambda viewer: viewer.visit_incident(-1),
    "zoom in": lambda viewer: viewer.zoom(ZOOM_STEP),
    "zoom out": lambda viewer: viewer.zoom(1 / ZOOM_STEP),
    "pan up": lambda viewer: viewer.pan(PAN_STEP * 1j),
    "pan down": lambda viewer: viewer.pan(-PAN_STEP * 1j),
    "pan left": lambda viewer: viewer.pan(PAN_STEP),
    "pan right": lambda viewer: viewer.pan(-PAN_STEP),
    "fit": Viewer.fit,
    "next vehicle": lambda viewer: viewer.follow_next(1),
    "previous vehicle": lambda viewer: viewer.follow_next(-1),
    "heat": _toggle("shows_heat"),
    "names": _toggle("shows_names"),
    "gantt": Viewer.toggle_tall_gantt,
    "screenshot": _toggle("wants_screenshot"),
    "help": _toggle("shows_help"),
    "dismiss": _dismiss,
    "quit": _toggle("closed"),
}

KEYS = {
    pygame.K_SPACE: "play",
    pygame.K_UP: "faster",
    pygame.K_DOWN: "slower",
    pygame.K_RIGHT: "forward",
    pygame.K_LEFT: "back",
    pygame.K_r: "restart",
    pygame.K_HOME: "restart",
    pygame.K_END: "end",
    pygame.K_b: "next",
    pygame.K_EQUALS: "zoom in",
    pygame.K_KP_PLUS: "zoom in",
    pygame.K_MINUS: "zoom out",
    pygame.K_KP_MINUS: "zoom out",
    pygame.K_f: "fit",
    pygame.K_v: "next vehicle",
    pygame.K_t: "heat",
    pygame.K_n: "names",
    pygame.K_g: "gantt",
    pygame.K_s: "screenshot",
    pygame.K_h: "help",
    pygame.K_F1: "help",
    pygame.K_ESCAPE: "dismiss",
    pygame.K_q: "quit",
}
WITH_SHIFT = {
    pygame.K_RIGHT: "leap forward",
    pygame.K_LEFT: "leap back",
    pygame.K_b: "previous",
    pygame.K_v: "previous vehicle",
}
WITH_ALT = {
    pygame.K_UP: "pan up",
    pygame.K_DOWN: "pan down",
    pygame.K_LEFT: "pan left",
    pygame.K_RIGHT: "pan right",
}
# Which key types these depends on the keyboard's language.
CHARACTERS = {"?": "help", "+": "zoom in", "-": "zoom out"}
REPEATING = ("forward", "back", "leap", "zoom", "pan")
FIRST_REPEAT, NEXT_REPEAT = 0.35, 0.06  # seconds


def handle(viewer: Viewer, event: Event, frame: Frame) -> None:
    """Apply one event to the state; `frame` is what the user saw when causing it."""
    if event.type == pygame.QUIT:
        viewer.closed = True
    elif event.type == pygame.KEYDOWN:
        _press_key(viewer, event)
    elif event.type == pygame.KEYUP:
        viewer.held = None
    elif event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT:
        viewer.pointer = event.pos
        _press_button(viewer, event, frame)
    elif event.type == pygame.MOUSEBUTTONUP:
        viewer.dragging = None
    elif event.type == pygame.MOUSEMOTION:
        _move(viewer, event.pos)
    elif event.type == pygame.MOUSEWHEEL:
        _turn_wheel(viewer, getattr(event, "precise_y", event.y), frame)
    elif event.type == pygame.WINDOWLEAVE and viewer.dragging is None:
        viewer.pointer = None


def repeat(viewer: Viewer, seconds: float) -> None:
    """Repeat a held key. Pygame's own repeating would turn one press into many in a slow frame."""
    if viewer.held:
        action, left = viewer.held
        if left <= seconds:
            ACTIONS[action](viewer)
        viewer.held = (action, NEXT_REPEAT if left <= seconds else left - seconds)


def _press_key(viewer: Viewer, event: Event) -> None:
    action = CHARACTERS.get(event.unicode)
    if event.mod & pygame.KMOD_SHIFT:
        action = action or WITH_SHIFT.get(event.key)
    if event.mod & pygame.KMOD_ALT:
        action = action or WITH_ALT.get(event.key)
    if action := action or KEYS.get(event.key):
        ACTIONS[action](viewer)
        viewer.held = (action, FIRST_REPEAT) if action.startswith(REPEATING) else None


def _press_button(viewer: Viewer, event: Event, frame: Frame) -> None:
    left = event.button == pygame.BUTTON_LEFT
    clickable = ("button", "vehicle", "node") if left else ()
    target = next((target for target in frame.under(event.pos) if target.kind in clickable), None)
    if viewer.shows_help:
        viewer.shows_help = False
    elif target and target.kind == "button":
        ACTIONS[target.name](viewer)
    elif target and target.kind == "vehicle":
        viewer.follow(None if viewer.following == target.name else target.name)
    elif target:
        viewer.show_node(target.name)
    elif viewer.regions.floor.collidepoint(event.pos):
        viewer.dragging = "floor"
    elif viewer.regions.gantt.collidepoint(event.pos):
        viewer.dragging = "cursor" if left else "gantt"
        _move(viewer, event.pos)


def _move(viewer: Viewer, position: tuple[int, int]) -> None:
    moved = complex(*position) - complex(*(viewer.pointer or position))
    viewer.pointer = position
    if viewer.dragging == "floor" and moved:
        viewer.pan(moved)
    elif viewer.dragging == "gantt":
        viewer.gantt.pan(moved)
    elif viewer.dragging == "cursor":
        viewer.seek(viewer.gantt.time_at(position[0]))


def _turn_wheel(viewer: Viewer, turns: float, frame: Frame) -> None:
    position = viewer.pointer or viewer.regions.floor.center
    factor = ZOOM_STEP ** min(max(turns, -10), 10)
    if viewer.regions.floor.collidepoint(position):
        viewer.zoom(factor, complex(*position))
    elif viewer.regions.gantt.collidepoint(position):
        viewer.gantt.zoom_at(complex(*position), factor)
    for target in frame.under(position):
        if target.kind == "list" and turns:
            rows = max(1, round(2 * abs(turns))) * (-1 if turns > 0 else 1)
            last = frame.hidden_rows[target.name]
            viewer.scroll[target.name] = min(max(viewer.scroll[target.name] + rows, 0), last)
