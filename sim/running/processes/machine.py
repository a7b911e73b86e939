"""The SimPy process of one machine."""

from __future__ import annotations

import bisect
import heapq
from collections.abc import Callable, Iterable
from typing import NamedTuple

from sim.planning.plan import Plan
from sim.problem.hours import Span, stops_after
from sim.problem.roadmap import NONE
from sim.problem.timing import earliest_span, setup_time
from sim.running.processes.state import Actor, RunState, Waits


def finish_time(start: int, work: int, stops: Iterable[Span]) -> int:
    """When `work` is done, if it begins at `start` and pauses during the sorted `stops`."""
    time = start
    for stop, resume in stops:
        if time + work <= stop:
            break
        if resume > time:
            work -= max(0, stop - time)
            time = resume
    return time + work


class Attempt(NamedTuple):
    """What a machine had done for an operation when that was given up."""

    operation: int
    setup: Span | None
    work: Span | None
    given_up: int
    needed: int = 0  # the ticks of work that it would have taken


class MachineProcess(Actor):
    """Runs its operations in order, each after its setup and when its parts are there."""

    def __init__(self, state: RunState, index: int, plan: Plan) -> None:
        super().__init__(state)
        self.index = index
        self.plan = plan
        self.sequence: list[int] = []
        self.breakdowns: list[Span] = []
        self.repaired_at = 0
        self.announced_until = 0  # the end of its scripted stops, which the dispatcher may know
        self.is_lost = False
        self.abandoned: list[Attempt] = []
        self.true_time: Callable[[int, int], int] | None = None  # of (operation, planned time)
        self.on_deviation: Callable[[], None] | None = None
        self.on_start: Callable[[MachineProcess], None] | None = None
        self.family = 0
        self.prepared = NONE  # the operation whose setup has begun
        self.running = NONE
        # The latest setup or operation: its start, its planned and true work, and its true end.
        self.since = self.planned_work = self.work = self.busy_until = 0
        self.planned_end = 0  # of its planned work, with the breakdowns that it has met
        self.setups: dict[int, Span] = {}
        self.worked: dict[int, int] = {}

    def follow(self) -> Waits:
        state, shop = self.state, self.state.rules.shop
        while True:
            while self.busy_until > state.now:  # A breakdown moves the end meanwhile.
                yield state.env.timeout(self.busy_until - state.now)
            if self.running != NONE:
                self._end_operation()
            if self.position == len(self.sequence):
                return
            operation = self.sequence[self.position]
            setup_start = int(self.plan.setup_start[operation])
            if setup_start != NONE and self.prepared == NONE:
                setup = setup_time(shop, self.index, self.family, operation)
                yield from self._await_slot(operation, setup_start, setup)
                self.prepared = operation
                self._begin(setup, setup)
                continue
            ready = int(self.plan.start[operation])
            for task in self._parts(operation):
                if state.ended[task] == NONE:
                    yield state.ending(task)
                ready = max(ready, state.ended[task] + state.rules.wait[task])
            duration = int(shop.duration[operation, self.index])
            if shop.hours.has_stops or max(ready, self.repaired_at) > state.now:
                yield from self._await_slot(operation, ready, duration)
            self._begin_operation(operation, duration)

    def restart(self) -> None:
        is_busy = self.busy_until > self.state.now
        is_idle = not (is_busy or self.sequence or self.running != NONE)
        if is_idle if self.done else is_busy:
            self.position = 0  # It has nothing to do, or reads the new plan when it is free.
        else:
            super().restart()

    def break_down(self, start: int, end: int) -> None:
        """Stop until `end`; what is under way resumes afterwards."""
        bisect.insort(self.breakdowns, (start, end))
        self.repaired_at = max(self.repaired_at, end)
        if self.busy_until > self.state.now and not self.is_lost:
            self.update_end()

    def lose(self, time: int) -> None:
        """Stop for good at `time`. What is not finished by then is abandoned."""
        if self.is_lost:
            return
        self.is_lost, now = True, self.state.now
        self.give_up_setup()
        if self.busy_until <= time:
            return
        if (operation := self.running) != NONE:
            setup = self.setups.pop(operation, None)
            self.abandoned.append(Attempt(operation, setup, (self.since, time), now, self.work))
            del self.worked[operation]
            self.state.began[operation] = self.running = NONE
        self._end_at(time)

    def give_up_setup(self) -> None:
        """The setup runs to its end all the same, and leaves the machine set for that family."""
        if (operation := self.prepared) != NONE:
            self.abandoned.append(
                Attempt(operation, self.setups.pop(operation), None, self.state.now)
            )
            self.family, self.prepared = self.state.rules.family[operation], NONE

    def end_of(self, work: int, breakdowns: list[Span]) -> int:
        """When the latest setup or operation ends, if it takes `work` and meets `breakdowns`."""
        hours = self.state.rules.shop.hours
        if not hours.has_stops:
            return finish_time(self.since, work, breakdowns)
        stops = heapq.merge(stops_after(hours, self.index, self.since), breakdowns)
        return finish_time(self.since, work, stops)

    def _parts(self, operation: int) -> list[int]:
        """The tasks that bring the parts: a transport or, where none is needed, its source."""
        predecessors = self.state.rules.predecessors
        if len(tasks := predecessors[operation]) == 1 and self.plan.start[tasks[0]] != NONE:
            return tasks
        return [
            part
            for task in tasks
            for part in (predecessors[task] if self.plan.start[task] == NONE else (task,))
        ]

    def _await_slot(self, operation: int, ready: int, work: int) -> Waits:
        """Wait until the machine works, and `work` may begin in view of its planned stops."""
        state, shop = self.state, self.state.rules.shop
        while True:
            start = max(ready, state.now, self.repaired_at)
            if shop.hours.has_stops:
                pausable = shop.pausable[operation, self.index]
                start, _ = earliest_span(shop.hours, self.index, start, work, pausable)
            if start == state.now:
                return
            yield state.env.timeout(start - state.now)

    def _begin_operation(self, operation: int, duration: int) -> None:
        self.position += 1
        self.prepared = NONE
        self.running = operation
        self.family = self.state.rules.family[operation]
        self.state.began[operation] = self.state.now
        self._begin(duration, self.true_time(operation, duration) if self.true_time else duration)
        self.worked[operation] = self.work
        if self.on_start:
            self.on_start(self)

    def _end_operation(self) -> None:
        self.state.end(self.running)
        self.running = NONE
        if self.work != self.planned_work and self.on_deviation:
            self.on_deviation()

    def _begin(self, planned_work: int, work: int) -> None:
        self.since = self.state.now
        self.planned_work = planned_work
        self.work = work
        self.update_end()

    def update_end(self) -> None:
        self._end_at(self.end_of(self.work, self.breakdowns))
        self.planned_end = self.busy_until
        if self.work != self.planned_work:
            self.planned_end = self.end_of(self.planned_work, self.breakdowns)

    def _end_at(self, time: int) -> None:
        self.busy_until, last = time, self.abandoned[-1] if self.abandoned else None
        if self.prepared != NONE:
            self.setups[self.prepared] = (self.since, time)
        elif last and last.setup and not last.work and last.setup[0] == self.since:
            self.abandoned[-1] = last._replace(setup=(self.since, time))
