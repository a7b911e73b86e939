"""The keys of a scenario file. The JSON Schema is generated from them."""

from __future__ import annotations

import json
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from layouts.document import LayoutSection
from shopweave_base.reading.fields import (
    AnyCase,
    Count,
    Ends,
    Format,
    Name,
    Names,
    Number,
    Range,
    Share,
    Span,
    keyed,
)
from shopweave_base.reading.sections import Section


class OperationSection(Section):
    """One step of a job."""

    never_empty = {  # noqa: RUF012
        "after": "after is empty. Write after: [] for a first operation, or name the ones before."
    }

    name: Name | None = Field(None, description="By default O1, O2, …")
    machines: dict[Name, Number] = Field(description="Its time on each machine that can do it.")
    after: Names | None = Field(None, description="By default, the operation above.")
    family: Name | None = Field(None, description="For setups; by default the job's.")


class JobSection(Section):
    """One product to make."""

    operations: tuple[OperationSection, ...]
    release: Number = Field(0, description="The earliest start.")
    due: Number | None = None
    quantity: Count = Field(1, description="Copies, named J#1, J#2, …")
    family: Name | None = Field(None, description="For setups; by default the job's name.")


def _spans(value: object) -> object:
    """One [start, end] stands for a list of it."""
    single = isinstance(value, list) and value and not isinstance(value[0], list | dict)
    return [value] if single else value


class MachineSection(Section):
    """A machine's setups and planned stops."""

    setups: dict[Name, dict[Name, Number]] = Field(
        {}, description="The time from one family to the next: {from: {to: time}}."
    )
    changeover: Number = Field(0, description="The time between other unlike families.")
    first_setup: dict[Name, Number] = Field(
        {}, description="The time before the machine's first operation, by its family."
    )
    downtime: Annotated[tuple[Span, ...], BeforeValidator(_spans, list[Span] | Span)] = Field(
        (), description="Planned stops, each [start, end]."
    )


class FleetSection(Section):
    """The vehicles, which are all alike."""

    short_for = "vehicles"

    vehicles: Count = 1
    speed: Number | None = Field(None, description="In m/s, for lanes that have a length.")
    handling_time: Number = Field(0, description="To load, and again to unload.")
    clearance: Number | None = Field(None, description="Between two vehicles at a node.")
    start: Names | None = Field(None, description="A node for each vehicle.")


class BlockagesSection(Section):
    """Random blockages."""

    short_for = "rate"

    rate: Share = 0.10
    pattern: Annotated[Literal["once", "recurring"], AnyCase] = "once"
    duration: Range = (3, 10)
    slowdown: Number | None = Field(None, description="Slow lanes instead of closed ones.")


class EventSection(Section):
    """A scripted blockage."""

    lane: Ends
    start: Number
    end: Number
    slowdown: Number | None = None


class BreakdownsSection(Section):
    """Random machine failures."""

    mtbf: Number = Field(description="The mean time between a repair and the next failure.")
    duration: Range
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


class ScenarioSection(Section):
    """A Shopweave scenario."""

    format: Format = 1
    name: Name | None = None
    time_unit: Name = Field("", description="A label; s, min or h where lanes have lengths.")
    time_step: Number | None = Field(None, description="The tick.")
    objective: Annotated[Literal["makespan", "tardiness"], AnyCase] = "makespan"
    layout: Annotated[LayoutSection | None, BeforeValidator(_unchanged, LayoutSection | str)] = None
    fleet: FleetSection | None = None
    machines: Annotated[Machines, BeforeValidator(keyed, Machines | list[Name])] = Field({})
    jobs: Annotated[Jobs, BeforeValidator(_unchanged, Jobs | str)] = Field(
        description="The jobs by name, or a CSV or XLSX file."
    )
    disturbances: DisturbancesSection | None = None
    genetics: GeneticsSection | None = None


def json_schema() -> dict[str, Any]:
    schema = ScenarioSection.model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
