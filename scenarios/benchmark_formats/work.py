"""Operations and machines, from the numbers that benchmark files give them."""

from __future__ import annotations

from scenarios.benchmark_formats.lines import Lines
from scenarios.scenario import Job, Machine, Operation

Options = dict[int, float]  # an operation's time, by the file's number of each machine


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
