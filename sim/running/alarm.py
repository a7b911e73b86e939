"""A SimPy timeout that goes off before any machine or vehicle acts in its tick."""

from __future__ import annotations

from typing import cast

import simpy
from simpy.events import EventPriority

# SimPy's own priorities are 0 and 1. Outages end first, then others start, then the dispatcher
# reacts.
CLEAR = cast(EventPriority, -3)
DISTURB = cast(EventPriority, -2)
DISPATCH = cast(EventPriority, -1)


class Alarm(simpy.Event):
    def __init__(self, env: simpy.Environment, time: int, priority: EventPriority) -> None:
        super().__init__(env)
        self._ok = True
        self._value = None
        env.schedule(self, priority, time - env.now)
