"""Which sheets, or blocks of one sheet, hold routings, machines and orders."""

from __future__ import annotations

from dataclasses import dataclass, replace

from scenarios.job_table.columns import read_table
from scenarios.job_table.headings import (
    COLUMNS,
    JOB,
    SHEETS,
    WORK,
    Meaning,
    is_sum,
    meaning_of,
    words,
)
from scenarios.job_table.orders import find_orders
from scenarios.job_table.shapes.matrices import find_matrices
from scenarios.job_table.table import Table, TableSection
from shopweave_base.errors import InputError, quoted, suggestion
from shopweave_base.sheets import Row, Sheet, is_number


@dataclass(frozen=True)
class Choice:
    routings: list[Table]
    machines: Table | None
    orders: Table | None

    @property
    def tables(self) -> list[Table]:
        return [*self.routings, *filter(None, (self.machines, self.orders))]


def choose_sheets(sheets: list[Sheet], options: TableSection) -> Choice:
    tables = [read_table(s, options) for s in sheets if s.rows and not options.skips(s.title)]
    if not tables:
        raise InputError(
            "the table is empty. Give it the columns job, operation, machine and time."
        )
    _check_columns(tables, options)
    named = [_titled(tables, title, "sheet") for title in dict.fromkeys(options.sheet)]
    orders = _titled(tables, options.orders, "orders") if options.orders else None
    rest = [t for t in tables if t.sheet.visible and t is not orders and t not in named]
    best = named[0] if named else max([t for t in tables if t is not orders] or tables, key=_fit)
    pair = None
    if options.shape in (None, "matrices"):
        blocks = [read_table(block, options) for block in _two_blocks(best.sheet)]
        pair = find_matrices(blocks) or find_matrices([*named, *rest] if best.rank < WORK else [])
    if pair and (not named or best.sheet.title in (table.sheet.title for table in pair)):
        routings, machines = [pair[0]], pair[1]
    else:
        routings, machines = named or _continued(best, rest), None
    read = {table.sheet.title for table in (*routings, machines) if table}
    rest = [table for table in rest if table.sheet.title not in read]
    choice = Choice(routings, machines, orders or find_orders(routings, rest))
    _doubt_unread(choice, [table for table in rest if table is not choice.orders])
    return choice


def _titled(tables: list[Table], title: str, key: str) -> Table:
    for table in tables:
        if table.sheet.title.strip().casefold() == title.strip().casefold():
            return table
    titles = [table.sheet.title for table in tables if table.sheet.title]
    way_out = suggestion(title, titles) if titles else "A CSV file has none: remove the key."
    raise InputError(f"table.{key}: there is no sheet {quoted(title)}. {way_out}")


def _check_columns(tables: list[Table], options: TableSection) -> None:
    headings = [cell for table in tables for cell in table.header.cells if cell]
    for name, heading in options.columns.items():
        if name.casefold() not in COLUMNS:
            raise InputError(
                f"table.columns: we have no column {quoted(name)}. {suggestion(name, COLUMNS)}"
            )
        if not any(meaning_of(cell, options) == Meaning(name.casefold(), -1) for cell in headings):
            cause = f"table.columns: no column is headed {quoted(heading)}."
            raise InputError(f"{cause} {suggestion(heading, headings)}")


def _fit(table: Table) -> tuple[object, ...]:
    title, routed = table.sheet.title.strip().casefold(), table.rank > WORK
    named = routed and title in SHEETS["routings"], routed and title == "jobs"
    timed = sum(any(map(is_number, table.filled(column))) for column in table.others)
    current = not SHEETS["aside"].intersection(words(title))
    return (
        table.rank >= JOB,
        table.sheet.visible,
        named,
        min(table.rank, WORK + 1),
        current,
        routed or timed,
    )


def _continued(best: Table, rest: list[Table]) -> list[Table]:
    """With the sheets that have the same header and other jobs."""
    tables, jobs = [best], set(best.filled(best.columns.get("job")))
    for table in rest:
        own = set(table.filled(table.columns.get("job")))
        alike = sorted(map(words, table.header.cells)) == sorted(map(words, best.header.cells))
        aside = SHEETS["aside"].intersection(words(table.sheet.title))
        # A job that runs over the end of a sheet is refused later, and no sheet is lost.
        last = set(tables[-1].filled(tables[-1].columns.get("job"))[-1:])
        runs_over = last.intersection(table.filled(table.columns.get("job"))[:1])
        if alike and own - jobs and own & jobs <= runs_over and not aside:
            tables.append(table)
            jobs |= own
    if len(tables) > 1:
        titles, line = [table.sheet.title for table in tables], best.options.line
        best.doubt(
            "sheets",
            f"the jobs of the sheets {', '.join(map(quoted, titles))} are read together. Write "
            f"{line(sheet=titles)} for that, or {line(sheet=titles[0])} for the first alone.",
        )
    return tables


def _doubt_unread(choice: Choice, unread: list[Table]) -> None:
    """A cover or a page of notes has no rows of numbers, nor a header of orders."""
    best = choice.routings[0]
    unread = [
        table
        for table in unread
        if any(len(row.cells) > 1 and any(map(is_number, row.cells)) for row in table.sheet.rows)
        or (table.rank >= JOB and SHEETS["orders"].intersection(words(table.sheet.title)))
    ]
    if unread and not best.options.sheet:
        line, titles = best.options.line, [table.sheet.title for table in unread]
        note = f"the jobs are read without the sheets {', '.join(map(quoted, titles))}."
        note += f" If that is right, write {line(skip=titles)}."
        for table in [table for table in unread if "job" in table.columns][:1]:
            if table.others or table.rank > WORK:
                note += f" For routings from there, write {line(sheet=table.sheet.title)}."
            if table.rank <= WORK:
                note += f" For orders from there, write {line(orders=table.sheet.title)}."
        best.doubt("unread sheets", note)


def _two_blocks(sheet: Sheet) -> list[Sheet]:
    """Each as a sheet of its own, with its title rows. Empty if the sheet is not like that."""
    for blocks in (_stacked(sheet.rows), _side_by_side(sheet.rows)):
        first, second = (list(filter(_is_wide, rows)) for rows in blocks)
        if len(first) < len(second) or len(second) < 3 or not _heads_steps(second[0]):
            continue
        jobs = list(map(_name, second[1:]))
        if jobs == list(map(_name, first[-len(jobs) :])) and len(set(jobs)) == len(jobs):
            return [replace(sheet, rows=rows) for rows in blocks]
    return []


def _name(row: Row) -> str:
    return next(filter(None, row.cells))


def _is_wide(row: Row) -> bool:
    """Unlike a title, and no sum."""
    return sum(map(bool, row.cells)) > 1 and not is_sum(_name(row))


def _heads_steps(row: Row) -> bool:
    """With words, or with numbers that count up."""
    cells = list(filter(None, row.cells))[1:]
    counts = ([str(n) for n in range(first, first + len(cells))] for first in (0, 1, 2))
    return all(any(map(str.isalpha, cell)) for cell in cells) or cells in counts


def _stacked(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The upper table ends with the same job as the lower, and with its sums."""
    wide = [index for index, row in enumerate(rows) if _is_wide(row)]
    cut = next((n + 1 for n in wide if _name(rows[n]) == _name(rows[wide[-1]])), 0)
    while cut < len(rows) and is_sum(_name(rows[cut])):
        cut += 1
    return rows[:cut], rows[cut:]


def _side_by_side(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    gap = next((column + 1 for column in sorted(used) if column + 1 not in used), 0)
    left = [Row(row.line, row.cells[:gap]) for row in rows if any(row.cells[:gap])]
    for row in left:
        while not row.cells[-1]:
            row.cells.pop()
    return left, [Row(row.line, [""] * gap + row.cells[gap:]) for row in rows if row.cells[gap:]]
