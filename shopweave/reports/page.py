"""A report as one HTML file that needs no other, with its charts saved beside it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from scenarios.scenario import Scenario
from shopweave.version import __version__
from shopweave.wording import Table, count, listing
from shopweave_base.atomic import write_atomically

REPORT = "report.html"
CHARTS = "charts"
NUMBER = re.compile(r"–|[<+-]?\d[\d,.e+-]*%?( to -?\d[\d,.e+-]*)?|([\d,.]+ (h|min|s) ?)*")
TIME = re.compile(r"\d[\d,.]*(?: (?:h|min|s)\b)(?: \d\d (?:min|s)\b)*[,.:)]*")


class Card(NamedTuple):
    """A headline figure."""

    label: str
    value: str
    unit: str = ""
    note: str = ""


def write_page(
    template: str,
    folder: Path,
    scenario: Scenario,
    charts: Mapping[str, str | None],
    **facts: object,
) -> None:
    """`charts` holds SVG by file name. One that is None is removed, if an earlier run left it."""
    for name, svg in charts.items():
        path = folder / CHARTS / f"{name}.svg"
        if svg is None:
            path.unlink(missing_ok=True)
        else:
            write_atomically(path, svg)
    write_atomically(folder / REPORT, render(template, scenario, charts=charts, **facts))


def render(template: str, scenario: Scenario, **facts: object) -> str:
    environment = Environment(
        loader=PackageLoader("shopweave.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["numeric_columns"] = _numeric_columns
    environment.filters["unbroken"] = _unbroken
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template).render(
        name=scenario.name, shop=_describe_shop(scenario), version=__version__, **facts
    )


def _describe_shop(scenario: Scenario) -> str:
    operations = count(sum(len(job.operations) for job in scenario.jobs), "operation")
    means = [count(len(scenario.machines), "machine")] * bool(scenario.machines)
    means += [count(len(scenario.vehicles), "AGV")] * bool(scenario.vehicles)
    return f"{count(len(scenario.jobs), 'job')} with {operations}, on {listing(means)}"


def _unbroken(text: str) -> Markup:
    """Prose in which no line ends inside a time."""
    return Markup(TIME.sub(r'<span class="time">\g<0></span>', str(escape(text))))


def _numeric_columns(table: Table) -> list[bool]:
    columns = zip(*table.rows, strict=True)
    return [any(column) and all(map(NUMBER.fullmatch, column)) for column in columns]
