"""Excel workbooks. Each sheet is read as the text that it would be saved as."""

import datetime
import io
import re

from poeverlein.errors import InputError
from poeverlein.files.profiles import delimited
from poeverlein.files.profiles.raw_tables import Table

_MOST_CELLS = 4_000_000
"""More than fit into the size limit, unless they are the empty ones before a far-off cell."""
_UNSAVED_FORMULA = rb"</f>(<v ?/>|<v></v>)?</c>"
_NO_VALUES = "the workbook has formulas with no saved values; open and save it in a spreadsheet"


def read(data: bytes) -> list[Table]:
    """The tables on every sheet of an unpacked workbook. A formula counts for its saved value."""
    import openpyxl

    found, cells = {}, 0
    for sheet in openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True
    ).worksheets:
        sheet.reset_dimensions()  # programs declare them wrongly
        rows = []
        for row in sheet.iter_rows(values_only=True):
            if (cells := cells + len(row) + 1) > _MOST_CELLS:
                raise InputError(
                    f"its sheets span more than the limit of {_MOST_CELLS} cells; copy the "
                    "profile into a new workbook"
                )
            rows.append({i: text for i, value in enumerate(row) if (text := _text(value))})
        used = sorted(set().union(*rows))
        lines = ("\t".join(row.get(i, "") for i in used) if row else "" for row in rows)
        if tables := delimited.read("\n".join(lines).rstrip("\n")):
            found[sheet.title] = tables
    cautions = [_NO_VALUES] if re.search(_UNSAVED_FORMULA, data) else []
    if cautions and not found:
        raise InputError(_NO_VALUES)
    return [
        table._replace(
            title=f"{title} {table.title}" if len(found) > 1 else table.title,
            cautions=[*table.cautions, *cautions],
        )
        for title, tables in found.items()
        for table in tables
    ]


def _text(value: object) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, float):  # a fourth decimal shows that the point marks no thousands
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    return "" if value is None else " ".join(str(value).split())
