"""The lines of a benchmark file, read number by number into operations and machines."""

from __future__ import annotations

import re
from collections import deque
from itertools import islice

from scenarios.scenario import Job, Machine, Operation
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted
from shopweave_base.values import read_number

Options = dict[int, float]  # an operation's time, by the file's number of each machine


class Lines:
    """The lines that hold something, and the doubts about how they were read."""

    def __init__(self, text: str) -> None:
        bare = (re.sub(r"#.*|[()]", " ", line).strip() for line in text.split("\n"))
        self.rest = deque((number, line) for number, line in enumerate(bare, 1) if line)
        self.number = 1
        self.words: deque[str] = deque()
        self.doubts: list[str] = []

    def ahead(self, count: int) -> list[list[str]]:
        """The words of the next lines, which stay unread."""
        return [line.split() for _, line in islice(self.rest, count)]

    def advance(self, what: str) -> None:
        self.finish()
        if not self.rest:
            raise InputError(f"the file ends before {what}. Is it cut off, or is its header wrong?")
        self.number, line = self.rest.popleft()
        self.words = deque(line.split())

    def finish(self) -> None:
        if self.words:
            raise InputError(f"the line goes on with {quoted(self.words[0])}. Check its counts.")

    def time(self, what: str) -> float:
        if not self.words:
            raise InputError(f"the line ends before {what}. Check its counts.")
        word = self.words.popleft()
        if (number := read_number(word)) < 0:
            raise InputError(f"{what} must be 0 or more, not {word}.")
        return number

    def count(self, what: str, least: int = 0, most: float = limits.NUMBER) -> int:
        number = self.time(what)
        if number % 1 or not least <= number <= most:
            raise InputError(
                f"{what} must be a whole number from {least} to {most:g}, not {number}."
            )
        return int(number)

    def size(self) -> tuple[int, int]:
        """The numbers of jobs and of machines, with which a header starts."""
        jobs = self.count("the number of jobs", 1, limits.OPERATIONS)
        return jobs, self.count("the number of machines", 1, limits.MACHINES)


def read_options(lines: Lines, last_machine: int) -> Options:
    options: Options = {}
    for _ in range(lines.count("the number of an operation's machines", 1)):
        machine, time = lines.count("a machine", 0, last_machine), lines.time("a time")
        options[machine] = min(time, options.get(machine, time))
    return options


def operation(index: int, options: Options, first_machine: int, after: list[int]) -> Operation:
    times = {f"M{machine - first_machine + 1}": time for machine, time in options.items()}
    return Operation(f"O{index + 1}", times, tuple(f"O{before + 1}" for before in after))


def numbered_machines(count: int) -> tuple[Machine, ...]:
    return tuple(Machine(f"M{number + 1}") for number in range(count))


def chained_jobs(chains: list[list[Options]]) -> tuple[Job, ...]:
    """Jobs whose operations follow each other. Machines count from 0 if a 0 occurs."""
    first = min(1, *(machine for chain in chains for options in chain for machine in options))
    return tuple(
        Job(f"J{j + 1}", tuple(operation(n, o, first, [n - 1][:n]) for n, o in enumerate(chain)))
        for j, chain in enumerate(chains)
    )
