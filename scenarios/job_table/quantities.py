"""Whether a quantity makes copies of a job, or one lot."""

from __future__ import annotations

from collections.abc import Mapping

from scenarios.job_table.routings import Routing
from scenarios.job_table.table import Table
from scenarios.job_table.vocabulary import is_per_lot, is_per_piece, words
from shopweave_base.errors import quoted

_LOT_NUMBERS_FROM = 10_000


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
