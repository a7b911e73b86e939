"""Handing a study's tasks to the workers, keeping what they finish, and telling the time left."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from time import monotonic
from typing import Any, Literal, Protocol, TypeVar

from optimizer.executors import all_cores, open_executor, run_tasks
from scenarios.scenario import Scenario
from shopweave.precompiling import precompile
from shopweave.status import Listener, Status
from shopweave.studies.files import Journal

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Kind = Literal["search", "refinement", "selection", "robust", "run", "probe"]


class HasKey(Protocol):
    @property
    def key(self) -> str: ...


Keyed = TypeVar("Keyed", bound=HasKey)


class TimeLeft:
    """From the work still to do of each kind, and what one piece of it has taken a worker."""

    def __init__(self, cores: int) -> None:
        self.to_do: Counter[Kind] = Counter()
        self.guesses: dict[Kind, float] = {}  # seconds, for kinds that have not begun
        self._cores = cores
        self._done: Counter[Kind] = Counter()
        self._seconds: dict[Kind, float] = defaultdict(float)
        self._began = monotonic()

    def note(self, kind: Kind, pieces: int, seconds: float) -> None:
        self.to_do[kind] -= pieces
        self._done[kind] += pieces
        self._seconds[kind] += seconds

    def seconds(self) -> float | None:
        """None until it is known what a run takes, as runs are most of a study that has any."""
        each = self.guesses | {kind: self._seconds[kind] / n for kind, n in self._done.items()}
        if not each or (self.to_do["run"] > 0 and "run" not in each):
            return None
        busy = sum(self._seconds.values()) / max(monotonic() - self._began, 1e-9)
        work = sum(each.get(kind, 0) * pieces for kind, pieces in (+self.to_do).items())
        return work / max(self._cores, busy)


class Runner:
    """A study's workers and its journal. On a cluster, `cores` is 1 for want of knowing better."""

    def __init__(
        self, executor: Executor, cores: int, is_local: bool, journal: Journal, tell: Listener
    ) -> None:
        self.cores, self.is_local, self.journal, self.tell = cores, is_local, journal, tell
        self.left = TimeLeft(cores)
        self._executor = executor

    def complete(
        self,
        stage: str,
        kind: Kind,
        function: Callable[[Keyed], Mapping[str, Any]],
        tasks: Sequence[Keyed],
    ) -> list[Any]:
        """Each task's entry: from the journal, which gets the missing ones from the workers."""
        entries = self.journal.entries
        todo = [task for task in tasks if task.key not in entries]
        for task, entry in self.do(stage, kind, function, todo, earlier=len(tasks) - len(todo)):
            self.journal.add({task.key: entry})
            self.left.guesses |= entry.get("guesses", {})
        return [entries[task.key] for task in tasks]

    def do(
        self,
        stage: str,
        kind: Kind,
        function: Callable[[Task], Outcome],
        tasks: Sequence[Task],
        *,
        earlier: int = 0,
        pieces: Callable[[Task], int] = lambda task: 1,
    ) -> Iterator[tuple[Task, Outcome]]:
        """Each task with its outcome. The stage's `earlier` pieces are in the journal already."""
        self.left.to_do[kind] -= earlier
        if not tasks:
            return
        done, total = earlier, earlier + sum(map(pieces, tasks))
        self.tell(Status(stage, done / total, left=self.left.seconds()))
        for task, (outcome, seconds) in run_tasks(self._executor, partial(_timed, function), tasks):
            yield task, outcome
            done += pieces(task)
            self.left.note(kind, pieces(task), seconds)
            self.tell(Status(stage, done / total, left=self.left.seconds()))


@contextmanager
def open_runner(
    workers: int | None,
    cluster: str | None,
    journal: Journal,
    tell: Listener,
    shops: Sequence[Scenario],
) -> Iterator[Runner]:
    if cluster is None and workers != 1:
        for shop in shops:
            precompile(shop)  # Once, and not in every worker.
    with open_executor(workers, cluster) as executor:
        cores = 1 if cluster else workers or all_cores()
        yield Runner(executor, cores, cluster is None, journal, tell)


def _timed(function: Callable[[Task], Outcome], task: Task) -> tuple[Outcome, float]:
    began = monotonic()
    return function(task), monotonic() - began
