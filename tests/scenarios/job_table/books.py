"""Workbooks for tests, and jobs in a form that is short to compare."""

import io

import openpyxl


def workbook(finish=None, /, **sheets):
    """A sheet is a list of rows, or text with commas. `finish` may format each."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in _split(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
        if finish:
            finish(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _split(text):
    rows = (line.split(",") for line in text.splitlines())
    return [[int(cell) if cell.isdigit() else cell or None for cell in row] for row in rows]


def routes(jobs):
    return {name: [step["machines"] for step in job["operations"]] for name, job in jobs.items()}
