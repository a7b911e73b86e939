"""The destructive bound: a short branch and bound proves deadlines impossible, one by one."""

from __future__ import annotations

from contextlib import suppress
from itertools import count, pairwise

from optimizer.bounds.budget import Budget, BudgetSpentError
from optimizer.bounds.relaxation import HEAD
from optimizer.bounds.windows import ImpossibleError, Windows
from sim.problem.roadmap import NEVER

# An operation, whose machine is to be chosen; or two on one machine, whose order is.
Choice = tuple[int, ...]


def destructive_bound(windows: Windows, bound: int, unit: int, budget: Budget) -> int:
    """Raise a bound to a multiple of `unit`, and past every deadline that can be refuted."""
    refuter, bound = _Refuter(windows, budget), -(-bound // unit)
    with suppress(BudgetSpentError):
        for refutes in (refuter.by_deduction, refuter.by_branching):
            stride, unrefuted = 1, NEVER
            while bound < unrefuted:
                deadline = min(bound + stride - 1, (bound + unrefuted - 1) // 2)
                if refutes(deadline * unit):
                    bound, stride = deadline + 1, 2 * stride
                else:
                    unrefuted = deadline
    return bound * unit


class _Refuter:
    """Branches first on the choices that failed last (Gay et al., conflict ordering search)."""

    def __init__(self, windows: Windows, budget: Budget) -> None:
        self._windows = windows
        self._budget = budget
        self._failed: dict[Choice, int] = {}
        self._failures = count()

    def by_deduction(self, deadline: int) -> bool:
        try:
            self._windows.within(deadline, self._budget)
        except ImpossibleError:
            return True
        return False

    def by_branching(self, deadline: int) -> bool:
        try:
            root = self._windows.within(deadline, self._budget)
        except ImpossibleError:
            return True
        pending: list[tuple[Windows, Choice, bool]] = []
        windows: Windows | None = root
        while True:
            if windows is not None:
                choice = self._choose(windows)
                if choice is None:
                    return False
                pending += [(windows, choice, False), (windows.copy(), choice, True)]
            if not pending:
                return True
            windows = self._branch(*pending.pop())

    def _branch(self, windows: Windows, choice: Choice, preferred: bool) -> Windows | None:
        try:
            if len(choice) == 2:
                windows.put_in_order(*(choice if preferred else choice[::-1]))
            else:
                (operation,) = choice
                machines = list(windows.margin[HEAD][operation])
                machines.sort(key=lambda machine: -windows.slack(operation, machine))
                windows.drop(operation, machines[1:] if preferred else machines[:1])
            windows.settle()
        except ImpossibleError:
            self._failed[tuple(sorted(choice))] = next(self._failures)
            return None
        return windows

    def _choose(self, windows: Windows) -> Choice | None:
        """None if starting every operation at its head is a schedule."""
        heads, duration = windows.margin[HEAD], windows.shop.duration
        self._budget.spend(3 * len(heads))
        open_choices: list[tuple[int, int, Choice]] = []
        queues: list[list[tuple[int, int, int]]] = [[] for _ in windows.users]
        for operation, options in enumerate(heads):
            if len(options) > 1:
                slack = sum(windows.slack(operation, machine) for machine in options)
                open_choices.append((-self._failed.get((operation,), -1), slack, (operation,)))
            else:
                ((machine, head),) = options.items()
                queues[machine].append((head, head + duration[operation][machine], operation))
        for machine, queue in enumerate(queues):
            for (_, end, one), (start, _, other) in pairwise(sorted(queue)):
                if start < end:
                    slack = windows.slack(one, machine) + windows.slack(other, machine)
                    failed = self._failed.get((min(one, other), max(one, other)), -1)
                    open_choices.append((-failed, slack, (one, other)))
        return min(open_choices)[2] if open_choices else None
