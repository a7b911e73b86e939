"""What has changed at a replan, read from a file or plain data: jobs, due dates and events."""

from __future__ import annotations

import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from pydantic import Field

from scenarios.disturbances import Event
from scenarios.reading.document import expand_event
from scenarios.reading.expanding import MachineNames, expand_jobs, original
from scenarios.reading.schema import EventSection, Jobs, MachineSection, ScenarioSection
from scenarios.scenario import Job, Machine, Scenario
from scenarios.validation.disturbances import check_events
from scenarios.variants import with_copies_placed
from shopweave_base.errors import InputError, InputWarning, Key, quoted, shown, suggestion
from shopweave_base.reading.fields import Deadline, Format, Name, Names, Start
from shopweave_base.reading.sections import Section, read_section
from shopweave_base.reading.yaml_text import located, parse_yaml
from shopweave_base.text import read_text
from shopweave_base.times import TimeAxis


class NewsSection(EventSection):
    """An event, which starts at the replan unless it says otherwise."""

    start: Start = 0


class ChangesSection(Section):
    """A changes file."""

    format: Format = 1
    jobs: Jobs = Field({})
    cancel: Names = ()
    due: dict[Name, Deadline] = Field({})
    events: tuple[NewsSection, ...] = ()


@dataclass(frozen=True)
class Changes:
    """Names are those of single jobs and machines, and nothing starts before the replan."""

    jobs: tuple[Job, ...] = ()
    cancel: tuple[str, ...] = ()
    due: dict[str, float] = field(default_factory=dict)
    events: tuple[Event, ...] = ()


def axis_of(scenario: Scenario) -> TimeAxis:
    return TimeAxis.of(scenario.time_unit, scenario.start)


def read_changes(source: object, scenario: Scenario, now: float) -> Changes:
    """`source` is a file's path, or what the file would hold."""
    if not isinstance(source, Path):
        return _changes(source, scenario, now)
    data = parse_yaml(read_text(source), str(source))
    with located(str(source), data):
        return _changes(data, scenario, now)


def with_jobs(scenario: Scenario, jobs: tuple[Job, ...]) -> Scenario:
    """With these jobs in place of its own, on a tick that is no coarser, from the same starts."""
    machines = tuple(_with_changeovers(machine, scenario, jobs) for machine in scenario.machines)
    layout = scenario.layout and with_copies_placed(scenario.layout, jobs)
    changed = replace(scenario, jobs=jobs, machines=machines, layout=layout)
    if changed.clock.step > scenario.clock.step:
        changed = replace(changed, time_step=scenario.clock.time(1))
    if changed.parking.starts != scenario.parking.starts:
        changed = replace(changed, fleet=replace(changed.fleet, start=scenario.parking.starts))
    return changed


def _changes(data: object, scenario: Scenario, now: float) -> Changes:
    section = read_section(ChangesSection, data, axis_of(scenario))
    counts = Counter(original(machine.name) for machine in scenario.machines)
    changeover = any(machine.setups or machine.changeover for machine in scenario.machines)
    listed = {
        name: MachineSection.model_construct(count=count, changeover=changeover)
        for name, count in counts.items()
    }
    names = MachineNames(listed, ())
    shop = ScenarioSection.model_construct(jobs=section.jobs, machines=listed)
    jobs, origins = expand_jobs(shop, names)
    taken = {job.name for job in scenario.jobs}
    if twin := next((job.name for job in jobs if job.name in taken), None):
        cause = f"the plan already has a job {quoted(twin)}. Give the new one another name."
        raise InputError(cause, ("jobs", origins[twin]))
    jobs = tuple(replace(job, release=max(job.release, now)) for job in jobs)
    try:
        with_jobs(scenario, scenario.jobs + jobs)
    except InputError as error:
        if error.key[:1] == ("jobs",) and len(error.key) > 1:
            error.key = ("jobs", origins.get(str(error.key[1]), error.key[1]), *error.key[2:])
        raise
    known = [job.name for job in scenario.jobs]
    cancel = [
        job for i, name in enumerate(section.cancel) for job in _jobs(name, known, ("cancel", i))
    ]
    known += origins
    due = {
        job: time for name, time in section.due.items() for job in _jobs(name, known, ("due", name))
    }
    events = [expand_event(each, scenario.layout, names) for each in section.events]
    check_events(scenario, [struck[0] for struck in events], ("events",))
    begun = [
        _from(now, section.events[i], event, i) for i, each in enumerate(events) for event in each
    ]
    return Changes(jobs, tuple(dict.fromkeys(cancel)), due, tuple(begun))


def _jobs(name: str, known: list[str], key: Key) -> list[str]:
    """A job, or all its copies."""
    if jobs := [name] if name in known else [job for job in known if original(job) == name]:
        return jobs
    raise InputError(
        f"{key[0]}: the plan has no job {quoted(name)}. {suggestion(name, known)}", key
    )


def _from(now: float, section: NewsSection, event: Event, index: int) -> Event:
    if event.end is not None and event.end <= now:
        cause = f"event {index + 1} is over before the replan, and the past stays as it was."
        raise InputError(f"{cause} Remove it, or replan earlier.", ("events", index, "end"))
    if event.start < now and "start" in section.model_fields_set:
        note = f"event {index + 1} counts from the replan on, as the past stays as it was."
        warnings.warn(note, InputWarning, stacklevel=2)
    return replace(event, start=max(event.start, now))


def _with_changeovers(machine: Machine, scenario: Scenario, jobs: tuple[Job, ...]) -> Machine:
    """New families cost the machine's changeover, like the others."""
    old, made = _families(machine, scenario.jobs), _families(machine, jobs)
    changeover = machine.changeover
    if set(made) <= set(old):
        return machine
    # Results of the first release list a changeover only pair by pair.
    times = {machine.setups.get((a, b), 0) for a in old for b in old if a != b}
    if not changeover and len(times) == 1:
        (changeover,) = times
    named = {family for pair in machine.setups for family in pair}
    if not changeover and any(times) and (unknown := [f for f in made if f not in {*named, *old}]):
        note = f"machine {shown(machine.name)} has no setups for the family {quoted(unknown[0])}"
        warnings.warn(f"{note}, so they take no time. Name a family.", InputWarning, stacklevel=2)
    pairs = [(a, b) for a in made for b in made if a != b and changeover]
    return replace(machine, setups={**dict.fromkeys(pairs, changeover), **machine.setups})


def _families(machine: Machine, jobs: tuple[Job, ...]) -> list[str]:
    steps = (
        (job, step) for job in jobs for step in job.operations if machine.name in step.machines
    )
    return list(dict.fromkeys(filter(None, (step.family or job.family for job, step in steps))))
