"""What machines and vehicles share in a run: the clock, the tasks' progress and the floor."""

from __future__ import annotations

import math
from array import array
from collections import defaultdict, deque
from collections.abc import Callable, Generator
from fractions import Fraction
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar, cast

import numpy as np
import simpy
from simpy.events import EventPriority

from shopweave_base.compiling import Ints
from sim.problem.roadmap import NEVER, NONE, Roadmap, charger_resource
from sim.problem.shop import Shop

Waits = Generator[simpy.Event, object, None]
Item = TypeVar("Item")

# SimPy's own priorities are 0 and 1. Outages end first, then others start, then what should have
# ended is missed, and then the dispatcher reacts.
CLEAR = cast(EventPriority, -4)
DISTURB = cast(EventPriority, -3)
OVERDUE = cast(EventPriority, -2)
DISPATCH = cast(EventPriority, -1)


class Alarm(simpy.Event):
    """A timeout that goes off before any machine or vehicle acts in its tick."""

    def __init__(self, env: simpy.Environment, time: int, priority: EventPriority) -> None:
        super().__init__(env)
        self._ok = True
        self._value = None
        env.schedule(self, priority, time - env.now)


class Reserved:
    """A node or lane that one vehicle holds at a time, or the turns at a zone or charger.

    Granting turns in the plan's order, and not to whoever comes first, is what rules out deadlock:
    every wait is for a step that the plan has earlier, however late things run. The turns are the
    edges of an action dependency graph.
    """

    __slots__ = ("left_at", "left_by", "turn", "waiting")

    def __init__(self) -> None:
        self.turn = 0
        self.waiting: dict[int, simpy.Event] = {}
        self.left_at = -NEVER
        self.left_by: object = None

    def request(self, env: simpy.Environment, turn: int) -> simpy.Event:
        """An event for when a later turn comes."""
        granted = self.waiting[turn] = env.event()
        return granted

    def release(self, vehicle: object, now: int) -> None:
        self.left_at = now
        self.left_by = vehicle
        self.turn += 1
        if self.turn in self.waiting:
            self.waiting.pop(self.turn).succeed()

    def renumber(self) -> None:
        """Start the turns of a new plan, in which a present holder has the first."""
        self.turn = 0
        self.waiting.clear()


class Corridor:
    """A lane that holds several vehicles. They enter in the plan's order, and leave in the same."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.inside: deque[object] = deque()  # from the front
        self.turn = 0
        self._towards = NONE
        self._change: simpy.Event | None = None

    def admits(self, turn: int, towards: int) -> bool:
        follows = towards == self._towards and len(self.inside) < self._capacity
        return turn == self.turn and (follows or not self.inside)

    def change(self, env: simpy.Environment) -> simpy.Event:
        """An event for when some vehicle enters or leaves."""
        self._change = self._change or env.event()
        return self._change

    def enter(self, vehicle: object, towards: int) -> None:
        self.inside.append(vehicle)
        self.turn, self._towards = self.turn + 1, towards
        self._tell()

    def leave(self) -> None:
        self.inside.popleft()
        self._tell()

    def renumber(self) -> None:
        """Start the turns of a new plan, in which those inside have the first."""
        self.turn = len(self.inside)

    def _tell(self) -> None:
        if self._change:
            self._change.succeed()
            self._change = None


def split(first: Ints, items: list[Item]) -> list[list[Item]]:
    """The lists that a pair of arrays stores."""
    return [items[start:end] for start, end in pairwise(first.tolist())]


class Rules:
    """A shop's arrays as Python lists, which processes read several times faster."""

    def __init__(self, shop: Shop, roadmap: Roadmap) -> None:
        self.shop = shop
        self.roadmap = roadmap
        self.predecessors = split(shop.first_predecessor, shop.predecessors.tolist())
        self.wait: list[int] = shop.wait.tolist()
        self.family: list[int] = shop.family.tolist()
        self.starts: list[int] = roadmap.place_node[shop.start_place].tolist()
        capacity, twin = roadmap.limits["capacity"], roadmap.limits["twin"]
        lanes = np.unique(roadmap.exits["lane"]) if capacity.max() > 1 else capacity[:0]
        self.corridors = {int(lane): int(capacity[lane]) for lane in lanes[capacity[lanes] > 1]}
        self.twins = {int(lane): int(twin[lane]) for lane in np.flatnonzero(twin != NONE)}
        self.chargers = range(charger_resource(roadmap, 0), roadmap.resources)

    def blocked_with(self, lane: int) -> tuple[int, ...]:
        """A blockage is on all lanes between two nodes."""
        return (lane, self.twins[lane]) if lane in self.twins else (lane,)


class RunState:
    """The clock, the tasks' progress, the reservations and the true state of the lanes."""

    def __init__(self, rules: Rules, now: int = 0) -> None:
        self.rules = rules
        self.env = simpy.Environment(now)
        self.began = array("q", [NONE]) * len(rules.predecessors)  # numpy copies these at once.
        self.ended = self.began[:]
        self.reserved: defaultdict[int, Reserved] = defaultdict(Reserved)
        self.corridors = {lane: Corridor(capacity) for lane, capacity in rules.corridors.items()}
        self.closed_until: dict[int, int] = {}  # of lanes, and of chargers in use
        self.slow: dict[int, list[tuple[int, Fraction]]] = {}
        self.announced: list[tuple[int, int, Fraction | None]] = []  # lane, end and slowdown
        self.on_hold_up: Callable[[int], None] = lambda lane: None  # hears of a blocked lane met
        self._endings: dict[int, simpy.Event] = {}

    # Read so often that a getter written in Python would cost a twentieth of a run.
    now = cast(int, property(attrgetter("env.now")))

    def ending(self, task: int) -> simpy.Event:
        """An event for the end of a task that has not ended yet."""
        if task not in self._endings:
            self._endings[task] = self.env.event()
        return self._endings[task]

    def end(self, task: int) -> None:
        self.ended[task] = self.now
        if task in self._endings:
            self._endings.pop(task).succeed()

    def obstruct(self, lane: int, end: int, slowdown: Fraction | None) -> None:
        for each in self.rules.blocked_with(lane):
            if slowdown is None:
                self.closed_until[each] = max(end, self.closed_until.get(each, 0))
            else:
                self.slow.setdefault(each, []).append((end, slowdown))

    def slow_crossing(self, lane: int, drive: int) -> int:
        """How long a crossing takes from now; of overlapping slowdowns, the largest counts."""
        active = self.slow[lane] = [each for each in self.slow[lane] if each[0] > self.now]
        if active:
            self.on_hold_up(lane)
        return math.ceil(drive * max((factor for _, factor in active), default=1))


class Actor:
    """A SimPy process whose plan can be replaced while it waits."""

    def __init__(self, state: RunState) -> None:
        self.state = state
        self.position = 0
        self.process: simpy.Process | None = None

    def follow(self) -> Waits:
        """Carry out the plan from `position`. All state is kept on the actor between waits."""
        raise NotImplementedError

    def restart(self) -> None:
        """Start on a new plan."""
        self.position = 0
        if self.process is not None and self.process.is_alive:
            self.process.interrupt()
        else:
            self.process = self.state.env.process(self._live())

    @property
    def done(self) -> bool:
        return self.process is None or not self.process.is_alive

    @property
    def due(self) -> bool:
        """Whether it will go on by itself, rather than when another actor does something."""
        return self.process is not None and not self.done and self.process.target.triggered

    def _live(self) -> Waits:
        while True:
            try:
                yield from self.follow()
            except simpy.Interrupt:
                continue
            return
