"""Tables from nested data: JSON's objects, MATLAB's structs, HDF5's groups."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.errors import InputError
from poeverlein.files.profiles import names
from poeverlein.files.profiles.cells import is_missing, is_number
from poeverlein.files.profiles.tables import (
    Allowance,
    Column,
    Table,
    as_cells,
    column_of,
    parsing,
    texts,
)

_SCALARS = str, int, float, np.number, type(None)
_UNITS_KEY = re.compile(r"(?:(.+?)[_ ]?)?units?", re.I)
_DATA_KEYS = "data", "values", "value"
_WIDEST_MATRIX = 1000


def is_json(text: str) -> bool:
    """Whether the text opens as JSON does, and not as a header in brackets."""
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*([\[{\]]|[-\d.eE+]+\s*,))', text))


def read_json(text: str) -> list[Table]:
    """The tables in a document, or in one with an object on each line."""
    with parsing("JSON"):
        try:
            try:
                document = json.loads(text, parse_int=float)
            except json.JSONDecodeError as error:
                if error.msg != "Extra data":
                    raise
                lines = filter(str.strip, text.split("\n"))
                document = [json.loads(line, parse_int=float) for line in lines]
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno}: it is not valid JSON ({error.msg.lower()}); mend it"
            ) from None
        return tables_in(document)


def tables_in(tree: object) -> list[Table]:
    """The tables of nested mappings and lists, whose leaves are arrays, columns and scalars."""
    found = _tables("", tree if isinstance(tree, Mapping) else {"": tree})
    return [table for whole in found for table in _without_matrices(whole)]


def _tables(title: str, node: Mapping[Any, Any]) -> list[Table]:
    """A node's own columns joined with its branches', unless those are records of their own."""
    node = _by_column(node)
    columns, branches = [], []
    for key, item in node.items():
        if isinstance(item, _SCALARS):
            continue
        if (column := _column(str(key), item)) is not None:
            columns.append(column)
        else:
            branches += _branches(str(key), item)
    units, remarks = _units(node)
    columns = _with_units(columns, units)
    keys = f"{names.KEY}|name|label"
    said = [_said(key, item) for key, item in _scalars(node).items() if names.says(key, keys)]
    title = " ".join(said[:3]) or title

    uses = Counter(c.name for table in [Table(columns), *branches] for c in table.columns)
    records = []
    for branch in branches:
        is_whole = names.name_a_profile([column.heading for column in branch.columns])
        if is_whole or any(uses[column.name] > 1 for column in branch.columns):
            records.append(branch)
        else:
            columns += branch.columns
            remarks += branch.remarks
    tables = [Table(columns, title, remarks)]
    for record in records:
        own = {_role(column) for column in record.columns}
        inherited = [column for column in columns if _role(column) not in own]
        stated = _with_units(record.columns, units)
        tables.append(Table(stated + inherited, record.title, remarks + record.remarks))
    return tables


def _with_units(columns: list[Column], units: Mapping[str, str]) -> list[Column]:
    return [replace(c, unit=c.unit or units.get(c.name.lower(), "")) for c in columns]


def _role(column: Column) -> str | bool:
    """True for a height, False for a value, and else the name: what a record has only once."""
    return next(
        (kind for kind in (True, False) if names.likelihood(column.heading, kind)), column.name
    )


def _said(key: str, item: object) -> str:
    if item is None or isinstance(item, str):
        return item or ""
    return f"{key} {item:.10g}"


def _branches(key: str, item: object) -> list[Table]:
    if isinstance(item, np.ndarray) and item.dtype.names:
        item = {name: item[name] for name in item.dtype.names}
    if isinstance(item, Mapping):
        return _tables(key, item)
    if isinstance(item, np.ndarray) and item.dtype == object:
        item = item.ravel().tolist()
    rows = item if isinstance(item, list) else []
    if rows and all(_is_flat(row) or _is_point(row) for row in rows):
        keys = dict.fromkeys(key for row in rows for key in _scalars(row))
        Allowance().spend(len(rows) * len(keys))  # rows with other keys each make a vast table
        return _tables(key, {name: [row.get(name) for row in rows] for name in keys})
    return [
        table
        for number, row in enumerate(rows, 1)
        if not isinstance(row, _SCALARS)
        for table in _tables(f"{key} {number}", row if isinstance(row, Mapping) else {key: row})
    ]


def _scalars(node: Mapping[str, Any]) -> dict[str, Any]:
    return {key: item for key, item in node.items() if isinstance(item, _SCALARS)}


def _is_point(row: object) -> bool:
    """Whether it gives one height and one density, whatever else is nested in it."""
    return isinstance(row, Mapping) and names.name_a_profile(list(_scalars(row)))


def _is_flat(row: object) -> bool:
    """Whether it is one row of a table."""
    return isinstance(row, Mapping) and all(isinstance(cell, _SCALARS) for cell in row.values())


def _by_column(node: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Other layouts as plain ones: rows under names or by index, as pandas writes them."""
    headings, rows = node.get("columns"), node.get("data", node.get("rows"))
    if (
        isinstance(headings, list)
        and isinstance(rows, list)
        and all(isinstance(row, list) and len(row) == len(headings) for row in rows)
    ):
        rest = {key: item for key, item in node.items() if key != "columns" and item is not rows}
        return {str(name): [row[i] for row in rows] for i, name in enumerate(headings)} | rest
    if _is_indexed(node) and all(map(_is_flat, node.values())):
        return {"": list(node.values())}
    lists = {key: item for key, item in node.items() if _is_sequence(item)}
    ragged = [key for key, item in lists.items() if _is_ragged(item)]
    if names.name_a_profile(ragged):  # a list of heights and one of values, for each record
        count = len(lists[ragged[0]])
        each = {key: item for key, item in lists.items() if len(item) == count}
        records = [{key: item[i] for key, item in each.items()} for i in range(count)]
        return {key: item for key, item in node.items() if key not in each} | {"": records}
    return node


def _is_sequence(item: object) -> bool:
    return isinstance(item, list) or (isinstance(item, np.ndarray) and item.ndim > 0)


def _is_ragged(item: list[Any] | NDArray[Any]) -> bool:
    """Whether it is a cell array of vectors, or a list of lists that differ in length."""
    if isinstance(item, np.ndarray):
        return item.dtype == object and all(isinstance(part, np.ndarray) for part in item)
    return all(isinstance(part, list) for part in item) and len(set(map(len, item))) > 1


def _is_indexed(node: Mapping[Any, Any]) -> bool:
    return len(node) > 1 and all(str(key).isdigit() for key in node)


def _column(name: str, item: object) -> Column | None:
    """An array, or an object such as {"units": "km", "values": [...]}."""
    if isinstance(item, Column):
        return item
    if isinstance(item, Mapping):
        if _is_indexed(item) and _is_flat(item):
            return _column(name, list(item.values()))
        inner = next((_column(name, item[key]) for key in _DATA_KEYS if key in item), None)
        arrays = [
            part for k, part in item.items() if k != "dims" and isinstance(part, list | np.ndarray)
        ]
        if inner is None or len(arrays) > 1:
            return None
        about = {**item, **item.get("attrs", {})}
        unit, description = about.get("units", about.get("unit", "")), about.get("long_name", "")
        dimensions = tuple(map(str, item.get("dims", ())))
        fits = len(dimensions) == inner.cells.ndim
        return Column(name, inner.cells, str(unit), str(description), dimensions * fits)
    cells = _from_list(item) if isinstance(item, list) else item
    cells = as_cells(cells) if isinstance(cells, np.ndarray) else None
    if cells is None or cells.size < 2 or _UNITS_KEY.fullmatch(name):
        return None
    return column_of(name, cells)


def _from_list(item: list[Any]) -> NDArray[Any] | None:
    """Nested lists as an array, unless they are ragged or hold objects."""
    try:
        cells = np.array(item, dtype=object)
    except ValueError:
        return None
    if not all(isinstance(cell, _SCALARS) for cell in cells.flat):
        return None
    if not any(isinstance(cell, str) for cell in cells.flat):
        return cells.astype(float)
    written = [c if isinstance(c, str) else "" if c is None else f"{c:.17g}" for c in cells.flat]
    return texts(written).reshape(cells.shape)


def _units(node: Mapping[Any, Any]) -> tuple[dict[str, str], list[str]]:
    """The units that a node gives by column, as "ne_units" or under "units"; and all as prose."""
    units: dict[str, str] = {}
    for key, item in node.items():
        if match := _UNITS_KEY.fullmatch(str(key)):
            if isinstance(item, Mapping):
                units |= {str(name).lower(): str(unit) for name, unit in item.items()}
            elif isinstance(item, str | list | np.ndarray):
                listed = [item] if isinstance(item, str) else np.ravel(np.array(item, object))
                units[(match[1] or "").lower()] = " ; ".join(dict.fromkeys(map(str, listed)))
    return units, [f"units: {unit}" for unit in units.values()]


def _without_matrices(table: Table) -> list[Table]:
    """If nothing else could be the heights, each matrix is a table of its own."""
    matrices = [
        (column.name, cells.T if cells.shape[0] >= cells.shape[1] else cells)
        for column in table.columns
        if (cells := column.cells).ndim == 2 and 1 < min(cells.shape) <= _WIDEST_MATRIX
    ]
    named = [c for c in table.columns if c.dimensions or names.likelihood(c.heading, True)]
    lengths = {column.cells.size for column in table.columns if column.cells.ndim == 1}
    if named or not matrices or any(matrix.shape[1] in lengths for _, matrix in matrices):
        return [table]
    return [
        Table(_columns_of(matrix), name or table.title, table.remarks) for name, matrix in matrices
    ]


def _columns_of(matrix: NDArray[Any]) -> list[Column]:
    """The rows of a matrix as columns, under their first cells if those are names."""
    if matrix.dtype == object and not any(is_number(c) or is_missing(c) for c in matrix[:, 0]):
        return [column_of(cells[0], cells[1:]) for cells in matrix]
    return [column_of("", cells) for cells in matrix]
