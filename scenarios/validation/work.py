"""Jobs, machines and the search's parameters: their names, counts and precedences."""

from __future__ import annotations

from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter

from scenarios.data import ScenarioData
from scenarios.elements import Genetics, Job, Operation
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown, suggestion
from shopweave_base.limits import require_at_most
from shopweave_base.values import check_count, check_names, check_number


def check_work(scenario: ScenarioData) -> None:
    jobs, machines = scenario.jobs, dict.fromkeys(machine.name for machine in scenario.machines)
    if not jobs:
        raise InputError("the scenario has no jobs. Add one.", ("jobs",))
    _check_sizes(scenario)
    check_names((job.name for job in jobs), "job", ("jobs",))
    check_names((machine.name for machine in scenario.machines), "machine", ("machines",))
    families = {name for machine in scenario.machines for pair in machine.setups for name in pair}
    for job in jobs:
        _check_job(job, machines)
        if job.family is None and job.name in families:  # Only files default to the job's name.
            cause = f"setups name {quoted(job.name)}, but that job has no family. Give it one."
            raise InputError(cause, ("jobs", job.name))
    if scenario.objective not in ("makespan", "tardiness", "energy"):
        typed = quoted(scenario.objective)
        cause = f"the objective must be makespan, tardiness or energy, not {typed}."
        raise InputError(cause, ("objective",))
    if scenario.objective == "tardiness" and all(job.due is None for job in jobs):
        cause = "the objective is tardiness, but no job has a due date. Give jobs a `due`."
        raise InputError(cause, ("objective",))


def check_genetics(genetics: Genetics) -> None:
    counts = {"population": 2, "generations": 0, "stagnation": 1}
    for name, least in counts.items():
        if (value := getattr(genetics, name)) is not None:
            most = limits.POPULATION if name == "population" else limits.NUMBER
            check_count(value, f"genetics: {name}", ("genetics", name), least, most)
    for name in ("crossover", "mutation"):
        check_number(getattr(genetics, name), f"genetics: {name}", ("genetics", name), most=1)
        low, high = getattr(genetics, f"{name}_range")
        key = ("genetics", f"{name}_range")
        check_number(low, f"genetics: the start of {name}_range", key, most=1)
        check_number(high, f"genetics: the end of {name}_range", key, least=low, most=1)


def _check_sizes(scenario: ScenarioData) -> None:
    steps = [step for job in scenario.jobs for step in job.operations]
    machines, less = len(scenario.machines), "Schedule a shorter period, or a part of the shop."
    require_at_most(len(steps), limits.OPERATIONS, "operations", less, ("jobs",))
    arcs = sum(len(step.after) for step in steps)
    require_at_most(arcs, limits.PRECEDENCES, "precedences", less, ("jobs",))
    require_at_most(machines, limits.MACHINES, "machines", less, ("machines",))
    cells = len(steps) * machines
    require_at_most(cells, limits.DURATION_CELLS, "operations × machines", less, ("jobs",))
    families = len({name for m in scenario.machines for pair in m.setups for name in pair})
    what, way_out = "machines × families²", "Group jobs into fewer families."
    require_at_most(machines * families**2, limits.SETUP_CELLS, what, way_out, ("machines",))


def _check_job(job: Job, machines: Collection[str]) -> None:
    where, key = f"job {shown(job.name)}", ("jobs", job.name, "operations")
    if not (job.operations or (job.origin and job.destination)):
        way_out = "Add one, or give it `from` and `to` if it is only carried."
        raise InputError(f"{where} has no operations. {way_out}", key)
    check_number(job.weight, f"{where}: weight", ("jobs", job.name, "weight"))
    names: dict[str, int] = {}
    for index, step in enumerate(job.operations):
        try:
            check_names([step.name, *[step.name] * (step.name in names)], "operation", ())
        except InputError as error:
            raise error.within(where, (*key, index)) from None
        names[step.name] = index
    for index, step in enumerate(job.operations):
        try:
            _check_operation(step, names, machines)
        except InputError as error:
            raise error.within(f"{where}, operation {shown(step.name)}", (*key, index)) from None
    try:
        TopologicalSorter({step.name: step.after for step in job.operations}).prepare()
    except CycleError as error:
        circle = error.args[1]
        raise InputError(
            f"{where}: operations wait for each other in a circle: {shown(' → '.join(circle))}. "
            "Correct an `after`; without one, an operation follows the one above.",
            (*key, names[circle[0]]),
        ) from None


def _check_operation(step: Operation, names: Collection[str], machines: Collection[str]) -> None:
    if not step.machines:
        raise InputError("no machine can do it. Give at least one, with its time.", ("machines",))
    for machine in step.machines:
        if machine not in machines:
            cause = f"the shop has no machine {quoted(machine)}. {suggestion(machine, machines)}"
            raise InputError(cause, ("machines", machine))
    for machine in step.setup:
        if machine not in step.machines:
            cause = f"it has a setup for {quoted(machine)}, which is not one of its machines."
            raise InputError(f"{cause} {suggestion(machine, step.machines)}", ("setup", machine))
    for before in step.after:
        if before not in names:
            cause = f"the job has no operation {quoted(before)}. {suggestion(before, names)}"
            raise InputError(cause, ("after",))
    if len(set(step.after)) < len(step.after):
        raise InputError("`after` names an operation twice. Remove one.", ("after",))
