"""Setups between operations: a square for each machine, from the row's to the column's."""

from __future__ import annotations

from dataclasses import replace

from scenarios.benchmark_formats.lines import Lines
from scenarios.scenario import Job, Machine, Operation, Scenario

NEVER = 1_000_000  # what the files hold where a machine cannot do one of the two operations


def has_setups(lines: Lines, operations: int, machines: int) -> bool:
    """Whether the rest is setups. Travel times are one square, of a side of `machines` + 1."""
    if len(lines.ahead(1)[0]) != operations:
        return False
    if operations != machines + 1:
        return True
    if machines == 1:
        lines.doubts.append("the square after the jobs is read as travel times, not as setups.")
    return machines > 1 and len(lines.rest) >= 2 * operations


def read_setups(lines: Lines, jobs: tuple[Job, ...], machines: tuple[Machine, ...]) -> Scenario:
    """Each operation becomes a family of its own."""
    jobs = tuple(map(_with_families, jobs))
    steps = [step for job in jobs for step in job.operations]
    machines = tuple(_read_square(lines, machine.name, steps) for machine in machines)
    if any(time >= NEVER for machine in machines for time in machine.setups.values()):
        lines.doubts.append(
            f"a setup of {NEVER} or more lies between two operations that its machine can do. "
            "It is read as a time, and does not forbid that order."
        )
    return Scenario(jobs, machines)


def _with_families(job: Job) -> Job:
    steps = (replace(step, family=f"{job.name}.{step.name}") for step in job.operations)
    return replace(job, operations=tuple(steps))


def _read_square(lines: Lines, machine: str, steps: list[Operation]) -> Machine:
    families = [step.family if machine in step.machines else None for step in steps]
    setups: dict[tuple[str | None, str], float] = {}
    for step, before in zip(steps, families, strict=True):
        lines.advance(f"the setups of {machine} after {step.family}")
        for following in families:
            time = lines.time("a setup time for each operation")
            if time and before and following and before != following:
                setups[before, following] = time
    return Machine(machine, setups)
