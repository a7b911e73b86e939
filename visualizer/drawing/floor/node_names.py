"""Finding room for the name of each node, right beside it."""

from __future__ import annotations

from pygame import Rect

from visualizer.drawing.floor.ground import Ground, touching
from visualizer.drawing.pen import Pen, pixel, square
from visualizer.replay.floor_map import FloorMap

MOST_NAMES = 600
SIDES = (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j, 1j, -1j, 1, -1)


def place_names(
    pen: Pen, floor: FloorMap, ground: Ground, view: Rect, signs: list[Rect]
) -> list[tuple[str, Rect]]:
    """The names in `view`, clear of `signs`; none if too many of them would find no room."""
    seen = touching(ground.points, ground.points, view)
    if len(seen) > MOST_NAMES:
        return []
    gap = max(ground.lane_width * 0.55, 3 * pen.unit)
    taken = signs + [square(point, gap - 1) for point in ground.points[seen].tolist()]
    lanes = touching(ground.tails, ground.heads, view)
    middles = (ground.tails[lanes] + ground.heads[lanes]) / 2
    arrows = [square(middle, gap) for middle in middles[floor.one_way[lanes]].tolist()]
    names = []
    for index in seen.tolist():
        name, point = floor.names[index], complex(ground.points[index])
        marked = name in floor.stations_at or name in floor.depots or name in floor.bays
        away = 0.8 * ground.vehicle_radius + 1 if marked else gap
        room = Rect(0, 0, min(pen.width(name, 10), pen.px(130)) + 2, pen.px(13))
        reach = (room.width / 2 + away, room.height / 2 + away)
        offsets = (complex(side.real * reach[0], side.imag * reach[1]) for side in SIDES)
        places = (room.move_to(center=pixel(point + offset)) for offset in offsets)
        free = [rect for rect in places if view.contains(rect) and rect.collidelist(taken) < 0]
        if free:
            rect = min(free, key=lambda rect: rect.collidelist(arrows) >= 0)
            taken.append(rect.inflate(pen.px(6), 0))
            names.append((name, rect))
    return names if len(seen) < 120 or len(names) > 0.75 * len(seen) else []
