"""How much of each routing to make: a sheet of orders, and quantities as copies or lots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping

from scenarios.job_table.columns import check_header
from scenarios.job_table.headings import SHEETS, is_per_lot, is_per_piece, is_sum, meaning, words
from scenarios.job_table.routings import Routing, set_once
from scenarios.job_table.table import Table
from scenarios.job_table.values import JOB_KEYS, Values
from shopweave_base.errors import InputError, quoted, suggestion

_LOT_NUMBERS_FROM = 10_000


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


def settle_quantities(tables: list[Table], jobs: Mapping[str, Routing]) -> list[str]:
    """Turn quantities into lots where they are, and say what was done."""
    first, options = tables[0], tables[0].options
    quantity, lot = (
        next(filter(None, (table.heading(key) for table in reversed(tables))), "")
        for key in ("quantity", "lot")
    )
    times = [first.heading("time"), *first.headings(first.others)]
    per_piece, per_lot = any(map(is_per_piece, times)), is_per_lot(times[0])
    taken = options.quantity
    if taken is None and words(quantity) != ["copies"]:
        taken = "lot" if not lot and (per_piece or per_lot or first.heading("setup")) else None
        if quantity and lot:
            first.doubt(
                "quantity",
                f"{quoted(quantity)} is read as the number of lots of {quoted(lot)} pieces. "
                f"If so, write {options.line(quantity='copies')}; for one lot of it, "
                f"{options.line(quantity='lot')}.",
            )
    if per_piece and not quantity and not lot:
        line = options.line(columns={"lot": "HEADING"})
        first.doubt(
            "quantity",
            f"the times are per piece, but each job is read as one piece. "
            f"To name the column of quantities, write {line}.",
        )
    for name, job in jobs.items():
        if (quantity or lot) and job.steps and not job.values.keys() & {"quantity", "lot"}:
            note = (
                f"job {quoted(name)} has no {quoted(quantity or lot)}, so it counts as one piece."
            )
            first.doubt("no quantity", note, job.line)
        if taken == "lot" and "quantity" in job.values:
            job.values["lot"] = job.values.pop("quantity")
            job.values.lines["lot"] = job.values.lines.get("quantity", job.line)
        if per_lot:
            job.values.pop("lot", None)
        elif words(lot) == ["lot"] and job.values.get("lot", 0) >= _LOT_NUMBERS_FROM:
            note = f"{quoted(lot)} is read as a number of pieces. If it is a label, write"
            first.doubt("lot", f"{note} {options.line(skip=[lot])}.", job.line)
    lots = "lots, with times for the whole lot" if per_lot else "lots"
    said = [f"{quantity} as {lots if taken == 'lot' else 'copies'}"] if quantity else []
    return said + [f"{lot} as {lots}"] * bool(lot and not (quantity and taken == "lot"))
