"""Plain jobs and machines from what a document abbreviates: copies, lots, counts and defaults."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from scenarios.elements import Job, Machine, Operation
from scenarios.reading.schema import JobSection, MachineSection, OperationSection, ScenarioSection
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.limits import require_at_most
from shopweave_base.values import check_count, check_number, fraction, plain_number


def copies(name: str, count: int) -> list[str]:
    return [f"{name}#{number + 1}" for number in range(count)] if count > 1 else [name]


def original(name: str) -> str:
    """The name of which this would be a copy."""
    stem, _, number = name.rpartition("#")
    return stem if stem and number.isdigit() else name


class MachineNames:
    """The machines that a name stands for: all of a `count`, or one.

    A name may differ in letter case from one of `spellings`, if from only one.
    """

    def __init__(self, listed: Mapping[str, MachineSection], spellings: Iterable[str]) -> None:
        for name, machine in listed.items():
            what, key = f"machine {shown(name)}: count", ("machines", name, "count")
            check_count(machine.count, what, key, 1, limits.MACHINES)
        self._groups = {name: copies(name, m.count) for name, m in listed.items() if m.count > 1}
        alike: dict[str, set[str]] = {}
        for name in spellings:
            alike.setdefault(name.casefold(), set()).add(name)
        self._spelling = {folded: name for folded, (name, *others) in alike.items() if not others}

    def spelled(self, name: str) -> str:
        return self._spelling.get(name.casefold(), name)

    def members(self, name: str) -> list[str]:
        if name in self._groups:
            return self._groups[name]
        group = self._groups.get(original(name))
        if group and name not in group:
            cause = f"there is no machine {quoted(name)}: the last is {quoted(group[-1])}."
            raise InputError(f"{cause} Name one of them, or raise the count.")
        return [name]

    def times(self, typed: Mapping[str, float]) -> dict[str, float]:
        """By single machine. A time for one of a count comes before the time for all."""
        spelled = {self.spelled(name): time for name, time in typed.items()}
        times = spelled if len(spelled) == len(typed) else typed
        return {m: times.get(m, time) for name, time in times.items() for m in self.members(name)}


def expand_jobs(
    section: ScenarioSection, names: MachineNames
) -> tuple[tuple[Job, ...], dict[str, str]]:
    """Every copy of every job, and the name in the document that each comes from."""
    has_setups = any(m.setups or m.first_setup or m.changeover for m in section.machines.values())
    jobs, origins, total = [], {}, 0
    for name, job in section.jobs.items():
        key = ("jobs", name, "quantity")
        check_count(job.quantity, f"job {shown(name)}: quantity", key, least=1)
        check_count(job.lot, f"job {shown(name)}: lot", ("jobs", name, "lot"), least=1)
        total += job.quantity * max(1, len(job.operations))
        way_out = "Schedule a shorter period, or make one job of a batch."
        require_at_most(total, limits.OPERATIONS, "operations", way_out, key)
        operations, family = _operations(name, job, names), job.family or (has_setups and name)
        origin, destination = (end and names.spelled(end) for end in (job.origin, job.destination))
        derived = {"family": family or None, "origin": origin, "destination": destination}
        for copy in copies(name, job.quantity):
            if copy in origins:
                cause = f"two jobs are named {quoted(copy)}, one of them a copy. Rename one."
                raise InputError(cause, ("jobs", name))
            origins[copy] = name
            jobs.append(job.made_into(Job, name=copy, operations=operations, **derived))
    return tuple(jobs), origins


def _operations(name: str, job: JobSection, names: MachineNames) -> tuple[Operation, ...]:
    operations: list[Operation] = []
    for index, step in enumerate(job.operations):
        title = step.name or f"O{index + 1}"
        above = (operations[-1].name,) if operations else ()
        after = above if step.after is None else step.after
        try:
            times, setup = _times(step, job.lot, names)
        except InputError as error:
            where = f"job {shown(name)}, operation {shown(title)}"
            raise error.within(where, ("jobs", name, "operations", index)) from None
        derived = {"machines": times, "after": after, "setup": setup}
        operations.append(step.made_into(Operation, name=title, **derived))
    return tuple(operations)


def _times(
    step: OperationSection, lot: int, names: MachineNames
) -> tuple[dict[str, float], dict[str, float]]:
    """The work on the whole lot and the setup before it, by machine."""
    times = names.times(step.machines)
    for machine, time in times.items() if lot > 1 else ():
        check_number(time, f"the time on {shown(machine)}", ("machines", machine))
        times[machine] = plain_number(float(fraction(time) * lot))
    if isinstance(step.setup, dict):
        return times, names.times(step.setup)
    return times, dict.fromkeys(times if step.setup else (), step.setup)


def expand_machines(
    section: ScenarioSection, jobs: tuple[Job, ...], names: MachineNames
) -> tuple[Machine, ...]:
    """The listed machines, then the others as the jobs name them."""
    listed = _listed(section.machines, names)
    families: dict[str, dict[str, None]] = {name: {} for name in listed}
    for job in jobs:
        for step in job.operations:
            for name in step.machines:
                families.setdefault(name, {})[step.family or job.family or ""] = None
    pairs, machines, unlisted = 0, [], MachineSection.model_construct()
    for name, made in families.items():
        machine, key = listed.get(name, unlisted), ("machines", name, "changeover")
        check_number(machine.changeover, f"machine {shown(name)}: changeover", key)
        pairs += len(made) ** 2 if machine.changeover else 0
        require_at_most(pairs, limits.SETUP_PAIRS, "setups", "Group jobs into families.", key)
        # Dates before the start have become time 0.
        stops = tuple(span for span in machine.downtime if not section.start or span != (0, 0))
        hours = machine.calendar or section.calendar
        calendar = hours.calendar() if hours else None
        pausable = section.pausable if machine.pausable is None else machine.pausable
        derived = {"setups": _setups(machine, made), "downtime": stops, "calendar": calendar}
        machines.append(machine.made_into(Machine, name=name, pausable=pausable, **derived))
    return tuple(machines)


def _listed(typed: Mapping[str, MachineSection], names: MachineNames) -> dict[str, MachineSection]:
    """By single machine. The keys for one of a count replace those for all."""
    listed = {}
    for name, machine in typed.items():
        try:
            members = names.members(name)
        except InputError as error:
            raise InputError(error.message, ("machines", name)) from None
        for member in members:
            if member != name and member in typed:
                listed[member] = machine.model_copy(update=typed[member].given())
            else:
                listed.setdefault(member, machine)
    return listed


def _setups(
    machine: MachineSection, families: Mapping[str, None]
) -> dict[tuple[str | None, str], float]:
    setups: dict[tuple[str | None, str], float] = {}
    if machine.changeover:
        setups = {(a, b): machine.changeover for a in families for b in families if a != b}
    for before, times in [(None, machine.first_setup), *machine.setups.items()]:
        setups |= {(before, following): time for following, time in times.items()}
    return setups
