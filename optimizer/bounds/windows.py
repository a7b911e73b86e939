"""When and where each operation can still run, if all work is to end by a deadline."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from optimizer.bounds.budget import Budget
from optimizer.bounds.relaxation import HEAD, SIDES, TAIL, ByMachine, Relaxation
from sim.problem.roadmap import NEVER
from sim.problem.timing import earliest_span

# Head, duration, tail, whether the operation has no other machine left, and the operation.
Row = tuple[int, int, int, bool, int]


class ImpossibleError(Exception):
    """No schedule meets the deadline."""


@dataclass
class Windows:
    """Each operation's head and tail on each machine that is left to it."""

    shop: Relaxation
    margin: list[list[ByMachine]]  # [side][operation]
    onward: list[list[tuple[int, ...]]]  # the shop's arcs, and those assumed since
    users: list[list[int]]  # [machine], the operations that could use it at first
    deadline: int
    budget: Budget
    changed: list[set[int]]  # [side], operations whose neighbours have yet to follow
    unsettled: set[int]  # machines

    @classmethod
    def of_paths(cls, shop: Relaxation, budget: Budget) -> Windows:
        """The longest paths through each job, over the best choice of machines."""
        users: list[list[int]] = [[] for _ in range(shop.machines)]
        for operation, options in enumerate(shop.duration):
            for machine in options:
                users[machine].append(operation)
        budget.spend(len(shop.order))
        windows = cls(shop, shop.margin, shop.onward, users, NEVER, budget, [set(), set()], set())
        for side, order in zip(SIDES, (shop.order, shop.order[::-1]), strict=True):
            for operation in order:
                windows._pass_on(side, operation)
        return windows

    def within(self, deadline: int, budget: Budget) -> Windows:
        """What is left of these windows under a deadline."""
        budget.spend(sum(map(len, self.users)))
        windows = replace(self.copy(), deadline=deadline, budget=budget)
        for operation, heads in enumerate(self.margin[HEAD]):
            windows.drop(operation, [m for m in heads if windows.slack(operation, m) < 0])
        windows.unsettled.update(range(self.shop.machines))
        windows.settle()
        return windows

    def copy(self) -> Windows:
        margin = [[by_machine.copy() for by_machine in side] for side in self.margin]
        onward = [side.copy() for side in self.onward]
        return replace(self, margin=margin, onward=onward, changed=[set(), set()], unsettled=set())

    def slack(self, operation: int, machine: int) -> int:
        head, tail = self.margin[HEAD][operation][machine], self.margin[TAIL][operation][machine]
        return self.deadline - head - self.shop.duration[operation][machine] - tail

    def ends(self, side: int, operation: int) -> list[tuple[int, int]]:
        """Its margin plus its time on each machine, with the machine. Only heads know of stops."""
        margins, duration = self.margin[side][operation].items(), self.shop.duration[operation]
        if side == TAIL or not self.shop.hours.has_stops:
            return [(margin + duration[m], m) for m, margin in margins]
        hours, pausable = self.shop.hours, self.shop.pausable[operation]
        return [(earliest_span(hours, m, at, duration[m], pausable[m])[1], m) for m, at in margins]

    def drop(self, operation: int, machines: Iterable[int]) -> None:
        """Rule machines out for an operation."""
        left = self.margin[HEAD][operation]
        for machine in machines:
            for side in SIDES:
                del self.margin[side][operation][machine]
                self.changed[side].add(operation)
        if not left:
            raise ImpossibleError
        if len(left) == 1:
            self.unsettled.update(left)

    def put_in_order(self, before: int, after: int) -> None:
        """Assume the order of two operations that are tied to one machine."""
        for side, operation, other in ((HEAD, before, after), (TAIL, after, before)):
            self.onward[side][operation] += (other,)
            self.changed[side].add(operation)

    def settle(self) -> None:
        """Draw conclusions until there are no more: along arcs first, as those are cheap."""
        while True:
            for side in SIDES:
                while self.changed[side]:
                    self._pass_on(side, self.changed[side].pop())
            if not self.changed[HEAD]:
                if not self.unsettled:
                    return
                self._share(self.unsettled.pop())

    def _pass_on(self, side: int, operation: int) -> None:
        margin, ends = self.margin[side], sorted(self.ends(side, operation))
        waits = self.shop.wait[side][operation]
        for other in self.onward[side][operation]:
            self.budget.spend(4 + len(ends) + len(margin[other]))
            wait = waits.get(other, 0)
            for machine, head in tuple(margin[other].items()):
                delay = self.shop.delay[side][machine]
                arrival = NEVER
                for end, source in ends:
                    if end >= arrival:
                        break
                    if end + delay[source] < arrival:
                        arrival = end + delay[source]
                if arrival + wait > head:
                    self._widen(side, other, machine, arrival + wait)

    def _share(self, machine: int) -> None:
        duration = self.shop.duration
        for side in SIDES:
            heads, tails = self.margin[side], self.margin[1 - side]
            rows = [
                (heads[o][machine], duration[o][machine], tails[o][machine], len(heads[o]) == 1, o)
                for o in self.users[machine]
                if machine in heads[o]
            ]
            self.budget.spend(4 + len(rows) * (1 + sum(row[3] for row in rows)))
            for operation, head in _later_heads(rows, self.deadline).items():
                self._widen(side, operation, machine, head)

    def _widen(self, side: int, operation: int, machine: int, margin: int) -> None:
        self.margin[side][operation][machine] = margin
        self.changed[side].add(operation)
        self.unsettled.add(machine)
        if self.slack(operation, machine) < 0:
            self.drop(operation, [machine])


def _later_heads(rows: list[Row], deadline: int) -> dict[int, int]:
    """The operations that must wait for others if they use this machine, and until when."""
    rows.sort()
    tied = [row for row in rows if row[3]]
    later: dict[int, int] = {}
    if not tied:
        return later
    for head, duration, _, _, operation in rows:
        room = deadline - head - duration
        end = 0
        for other_head, other_duration, other_tail, _, other in tied:
            if other_duration + other_tail > room and other != operation:
                end = (end if end > other_head else other_head) + other_duration
        if end > head:
            later[operation] = end
    for tail in {row[2] for row in tied}:
        _find_edges(rows, tail, deadline - tail, later)
    return later


def _find_edges(rows: list[Row], least_tail: int, due: int, later: dict[int, int]) -> None:
    """Edge finding: an operation that does not fit among those that end by `due` follows them."""
    end = work = 0
    for head, duration, tail, tied, operation in rows:
        if tied and tail >= least_tail:
            end = (end if end > head else head) + duration
            work += duration
            if end > due:
                later[operation] = NEVER
                return
    earlier_end = 0  # of all that work, judged from the heads passed so far
    for head, duration, tail, tied, operation in rows:
        if head >= end:
            return
        if tied and tail >= least_tail:
            if head + work > earlier_end:
                earlier_end = head + work
            work -= duration
        elif earlier_end + duration > due or head + work + duration > due:
            later[operation] = max(end, later.get(operation, 0))
