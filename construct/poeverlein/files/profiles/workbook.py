"""Excel workbooks. Each sheet is read as the text that it would be saved as."""

import datetime
import io
import re
import warnings
from dataclasses import replace

from poeverlein.errors import InputError
from poeverlein.files.profiles import delimited
from poeverlein.files.profiles.tables import Table, parsing

_MOST_CELLS = 4_000_000
"""More than fit into the size limit, unless they are the empty ones before a far-off cell."""


def read(data: bytes) -> list[Table]:
    """The tables on every sheet. A formula counts for the value that was saved with it."""
    import openpyxl

    sheets, cells = {}, 0
    with parsing("workbook"), warnings.catch_warnings(action="ignore"):  # about styles
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # programs declare them wrongly
            rows = sheets[sheet.title] = list[list[str]]()
            for row in sheet.iter_rows(values_only=True):
                if (cells := cells + len(row) + 1) > _MOST_CELLS:
                    raise InputError(
                        f"its sheets span more than the limit of {_MOST_CELLS} cells; copy the "
                        "profile into a new workbook"
                    )
                rows.append([_text(value) for value in row])
    found = {
        title: tables for title, rows in sheets.items() if (tables := delimited.read(_lines(rows)))
    }
    return [
        replace(table, title=f"{title} {table.title}" if len(found) > 1 else table.title)
        for title, tables in found.items()
        for table in tables
    ]


def _lines(rows: list[list[str]]) -> list[str]:
    """The columns that hold anything, with tabs between them."""
    used = sorted({i for row in rows for i, cell in enumerate(row) if cell})
    while rows and not any(rows[-1]):
        rows.pop()
    return [
        "\t".join(row[i] if i < len(row) else "" for i in used) if any(row) else "" for row in rows
    ]


def _text(value: object) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, float):  # a fourth decimal shows that the point marks no thousands
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    return "" if value is None else " ".join(str(value).split())
