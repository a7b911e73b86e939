"""A sheet of orders, each of which makes a job of a part's routing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping

from scenarios.job_table.columns import check_header
from scenarios.job_table.routings import Routing, set_once
from scenarios.job_table.table import Table
from scenarios.job_table.values import JOB_KEYS, Values
from scenarios.job_table.vocabulary import SHEETS, is_sum, meaning, words
from shopweave_base.errors import InputError, quoted, suggestion


def find_orders(routings: list[Table], others: list[Table]) -> Table | None:
    """A list of stock names parts and quantities too, so those alone are not enough."""
    parts = {name for table in routings for name in table.filled(table.columns.get("job"))}
    found = []
    for table in others:
        title = set(words(table.sheet.title))
        column = _part_column(table, parts)
        if column is None or {"machine", "time"} <= table.columns.keys() or title & SHEETS["aside"]:
            continue
        says_more = table.columns.keys() & set(JOB_KEYS) or _names_orders(table, column)
        dated = table.columns.keys() & {"due", "release"}
        if says_more and (title & SHEETS["orders"] or dated or _names_orders(table, column)):
            found.append(table)
    if len(found) > 1:
        lines = " or ".join(table.options.line(orders=table.sheet.title) for table in found)
        raise InputError(f"several sheets look like orders. Write {lines}.")
    return found[0] if found else None


def _part_column(table: Table, parts: Collection[str]) -> int | None:
    """The column that names most routings. Quantities may match numbered parts by chance."""
    folded = {part.casefold() for part in parts}
    columns = [*table.others, *table.notes, *table.unread]
    columns = [table.columns["job"], *columns] if "job" in table.columns else columns

    def fit(column: int) -> tuple[bool, int]:
        count = sum(cell.casefold() in folded for cell in table.filled(column))
        found = meaning(table.header.text(column))
        named = column == table.columns.get("job") or bool(found and found.name == "job")
        return named and count > 0, count

    best = max(columns, key=fit, default=None)
    return best if best is not None and fit(best)[1] else None


def _order_column(table: Table, part: int) -> int | None:
    """Both "Item" and "Sales order" head jobs, and the one that holds no parts names the orders."""
    jobs = [n for n in table.unread if (m := meaning(table.header.text(n))) and m.name == "job"]
    return next((n for n in (table.columns.get("job", part), *jobs) if n != part), None)


def _names_orders(table: Table, part: int) -> bool:
    return _order_column(table, part) is not None


def apply_orders(values: Values, routings: Mapping[str, Routing]) -> dict[str, Routing]:
    table = values.table
    check_header(table)
    column = _part_column(table, routings)
    if column is None:
        raise table.refusal("no column of these orders names a part that has a routing.")
    if (named := _order_column(table, column)) is not None:
        table.columns["job"] = named
    table.unread = [n for n in (*table.unread, *table.others) if n not in (column, named)]
    table.notes = [n for n in table.notes if n != column]
    table.unread += [n for key, n in table.columns.items() if key not in ("job", *JOB_KEYS)]
    spellings = {name.casefold(): name for name in routings} | {name: name for name in routings}
    orders, order = [], ""
    for row in table.rows:
        typed = row.text(column)
        part = spellings.get(typed) or spellings.get(typed.casefold())
        if part is None and (
            any(map(is_sum, row.cells)) or (not typed and sum(map(bool, row.cells)) < 2)
        ):
            continue
        if part is None:
            cause = f"the part {quoted(typed)} has no routing. {suggestion(typed, routings)}"
            raise InputError(cause, line=row.line)
        order = (table.cell(row, "job") or order) if _names_orders(table, column) else ""
        orders.append((row, str(order or part), part))
    uses = Counter(name for _, name, _ in orders)
    lines = Counter((name, part) for _, name, part in orders)
    jobs = {}
    for row, name, part in orders:
        label = name if uses[name] == 1 or name == part else f"{name} {part}"
        label += f" row {row.line}" * (lines[name, part] > 1)
        job = jobs[label] = Routing(routings[part].line, routings[part].steps)
        with table.at(row):
            for key in JOB_KEYS:
                set_once(label, job.values, key, values.get(row, key), row)
        for key, value in routings[part].values.items():
            job.values.setdefault(key, value)
        if job.values.get("quantity") == 0:
            del jobs[label]
            table.doubt(
                "none", f"{quoted(label)} has a quantity of 0, so it is left out.", row.line
            )
    ordered = {part for _, _, part in orders}
    unlisted = {name: routing for name, routing in routings.items() if name not in ordered}
    if not _names_orders(table, column) and not table.columns.keys() & {"quantity", "lot"}:
        return jobs | unlisted  # The sheet only adds to some jobs.
    if unlisted and not _names_orders(table, column):
        names = ", ".join(map(quoted, list(unlisted)[:5])) + ", …" * (len(unlisted) > 5)
        table.doubt("unlisted", f"not listed here, and so not made: {names}.")
    return jobs
