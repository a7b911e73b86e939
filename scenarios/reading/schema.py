"""The keys of a scenario file. The JSON Schema is generated from them."""

from __future__ import annotations

import json
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from layouts.schema import LayoutSection
from scenarios.job_table.table import TableSection
from scenarios.reading.calendar_keys import CalendarOrAlways
from scenarios.reading.fleet_keys import FleetSection
from shopweave_base.errors import InputError, shown
from shopweave_base.reading.fields import (
    AnyCase,
    Count,
    DateTime,
    Deadline,
    Duration,
    DurationRange,
    End,
    Ends,
    Flag,
    Format,
    Name,
    Names,
    Number,
    Period,
    Range,
    Share,
    Start,
    keyed,
    read_duration,
)
from shopweave_base.reading.sections import Section, read_section
from shopweave_base.reading.yaml_text import fold_key
from shopweave_base.times import TimeAxis

Times = dict[Name, Duration]
PAUSABLE = "Work and setups stop for downtime, and go on after it."


def _time_or_times(value: object, info: ValidationInfo) -> float | dict[str, float]:
    if not isinstance(value, dict):
        return read_duration(value, info)
    times = {}
    for machine, time in value.items():
        try:
            times[str(machine)] = read_duration(time, info)
        except InputError as error:
            raise error.within(f"machine {shown(machine)}", (machine,)) from None
    return times


class OperationSection(Section):
    """One step of a job."""

    never_empty = {  # noqa: RUF012
        "after": "after is empty. Write after: [] for a first operation, or name the ones before."
    }

    name: Name | None = Field(None, description="By default O1, O2, …")
    machines: Times = Field(description="Its time on each machine that can do it.")
    after: Names | None = Field(None, description="By default, the operation above.")
    family: Name | None = Field(None, description="For setups; by default the job's.")
    setup: Annotated[Duration | Times, PlainValidator(_time_or_times, Duration | Times)] = Field(
        0, description="Spent once before it, on top of any family setup; or one for each machine."
    )
    wait: Duration = Field(0, description="From its end until the part may go on.")
    pausable: Flag | None = Field(None, description=PAUSABLE)


class JobSection(Section):
    """One product to make."""

    operations: tuple[OperationSection, ...] = ()
    release: Start = Field(0, description="The earliest start.")
    due: Deadline | None = None
    quantity: Count = Field(1, description="Copies, named J#1, J#2, …")
    family: Name | None = Field(None, description="For setups; by default the job's name.")
    lot: Count = Field(1, description="Pieces that go as one; times are then per piece.")
    weight: Number = Field(1, description="A factor on its tardiness.")
    origin: Name | None = Field(None, alias="from", description="A station in place of load.")
    destination: Name | None = Field(None, alias="to", description="A station in place of unload.")
    carriers: Names | None = Field(None, description="The vehicle types that may carry it.")


def _spans(value: object) -> object:
    """One [start, end] stands for a list of it."""
    single = isinstance(value, list) and value and not isinstance(value[0], list | dict)
    return [value] if single else value


class MachineSection(Section):
    """A machine's setups and planned stops."""

    setups: dict[Name, Times] = Field(
        {}, description="The time from one family to the next: {from: {to: time}}."
    )
    changeover: Duration = Field(0, description="The time between other unlike families.")
    first_setup: Times = Field(
        {}, description="The time before the machine's first operation, by its family."
    )
    downtime: Annotated[tuple[Period, ...], BeforeValidator(_spans, list[Period] | Period)] = Field(
        (), description="Planned stops, each [start, end]."
    )
    count: Count = Field(1, description="Identical machines, named M#1, M#2, …")
    calendar: CalendarOrAlways = Field(None, description="In place of the shop's; or always.")
    pausable: Flag | None = Field(None, description=PAUSABLE)


class BlockagesSection(Section):
    """Random blockages."""

    short_for = "rate"

    rate: Share = 0.10
    pattern: Annotated[Literal["once", "recurring"], AnyCase] = "once"
    duration: DurationRange | None = Field(
        None, description="By default 3 to 10 minutes, as a rule."
    )
    slowdown: Number | None = Field(None, description="Slow lanes instead of closed ones.")


class EventSection(Section):
    """A scripted blockage of a lane, or failure of a machine or vehicle."""

    lane: Ends | None = None
    machine: Name | None = None
    vehicle: Name | None = None
    start: Start
    end: End | None = Field(None, description="Without it, a machine or vehicle is lost for good.")
    slowdown: Number | None = None

    @model_validator(mode="after")
    def _strikes_one_thing(self) -> EventSection:
        if sum(each is not None for each in (self.lane, self.machine, self.vehicle)) != 1:
            raise InputError("name one lane, machine or vehicle. For another, add an event.")
        if self.lane and self.end is None:
            raise InputError('"end" is missing. Add it: a lane cannot close for good.')
        if not self.lane and self.slowdown is not None:
            raise InputError("only a lane has a slowdown. Remove it.", ("slowdown",))
        return self


class BreakdownsSection(Section):
    """Random machine failures."""

    mtbf: Duration = Field(description="The mean time between a repair and the next failure.")
    duration: DurationRange
    machines: Names | None = Field(None, description="By default all.")


class DisturbancesSection(Section):
    """What the plan does not know in advance."""

    blockages: BlockagesSection | None = None
    events: tuple[EventSection, ...] = ()
    breakdowns: BreakdownsSection | None = None
    noise: Share = Field(0, description="Processing times vary by up to this share.")


class GeneticsSection(Section):
    """Parameters of the genetic algorithms."""

    population: Count | None = None
    generations: Count | None = None
    stagnation: Count | None = Field(None, description="Generations without gain before a stop.")
    crossover: Share = 0.45
    mutation: Share = 0.075
    crossover_range: Range = (0.3, 0.6)
    mutation_range: Range = (0.05, 0.10)


Jobs = dict[Name, JobSection]
Machines = dict[Name, MachineSection]


def _unchanged(value: object) -> object:
    return value


class HeadSection(Section):
    """The keys by which all others are read."""

    format: Format = 1
    time_unit: Name = Field("", description="A label; s, min or h for lengths, units and dates.")
    start: DateTime | None = Field(None, description="Time 0, such as 2027-03-01 06:00.")
    table: TableSection | None = None

    @property
    def axis(self) -> TimeAxis:
        return TimeAxis.of(self.time_unit, self.start)


class ScenarioSection(HeadSection):
    """A Shopweave scenario."""

    name: Name | None = None
    time_step: Duration | None = Field(None, description="The tick.")
    objective: Annotated[Literal["makespan", "tardiness", "energy"], AnyCase] = "makespan"
    layout: Annotated[LayoutSection | None, BeforeValidator(_unchanged, LayoutSection | str)] = None
    calendar: CalendarOrAlways = None
    pausable: Flag = Field(False, description=PAUSABLE)
    fleet: FleetSection | None = None
    machines: Annotated[Machines, BeforeValidator(keyed, Machines | list[Name])] = Field({})
    jobs: Annotated[Jobs, BeforeValidator(_unchanged, Jobs | str)] = Field(
        description="The jobs by name, or a CSV or XLSX file."
    )
    disturbances: DisturbancesSection | None = None
    genetics: GeneticsSection | None = None


def read_head(data: object) -> HeadSection:
    keys = {key.replace("_", "") for key in HeadSection.model_fields}
    items = data.items() if isinstance(data, dict) else ()
    head = {key: value for key, value in items if fold_key(str(key)).replace("_", "") in keys}
    return read_section(HeadSection, head)


def json_schema() -> dict[str, Any]:
    schema = ScenarioSection.model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
