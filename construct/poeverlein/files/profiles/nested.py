"""Tables from nested data: JSON's objects, MATLAB's structs, HDF5's groups."""

import json
import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, words
from poeverlein.files.profiles.quantities import DENSITY, HEIGHT, name_a_profile
from poeverlein.files.profiles.raw_tables import (
    SCALARS,
    Allowance,
    Column,
    Table,
    as_column,
    column_of,
    parsing,
)

Node = dict[str, Any]

_UNITS_KEY = re.compile(r"(?:(.+?)[_ ]?)?units?", re.I)
_MOST_IN_TITLE = 3


def read_json(text: str) -> list[Table]:
    """The tables in a document, or in one with an object on each line."""
    listed, breaks = re.subn(r"([}\]])(?=\s*\n\s*[{\[])", r"\1,", text)
    with parsing("JSON"):
        try:
            return tables_in(json.loads(f"[{listed}]" if breaks else text, parse_int=float))
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno}: it is not valid JSON ({error.msg.lower()}); mend it"
            ) from None


def tables_in(tree: object) -> list[Table]:
    """The tables of nested mappings and lists, whose leaves are arrays, columns and scalars."""
    found = _tables("", tree if isinstance(tree, dict) else {"": tree})
    return [table for whole in found for table in _without_matrices(whole)]


def _tables(title: str, node: Node) -> list[Table]:
    """A node's own columns joined with its branches', unless those are records of their own."""
    node = _by_column(node)
    columns, branches = [], []
    for key, item in node.items():
        if column := _column(key, item):
            columns.append(column)
        else:
            branches += _branches(key, item)
    units = _units(node)
    remarks = [f"units: {unit}" for unit in units.values()]
    title_parts = [
        item if isinstance(item, str) else f"{key} {item:.10g}"
        for key, item in _scalars(node).items()
        if not isinstance(item, bytes | None) and words.says(key, f"{words.KEY}|name|label")
    ]

    def with_units(columns: list[Column]) -> list[Column]:
        return [replace(c, unit=c.unit or units.get(c.name.lower(), "")) for c in columns]

    columns = with_units(columns)
    uses = Counter(c.name for table in [Table(columns), *branches] for c in table.columns)
    records = []
    for branch in branches:
        if name_a_profile(branch.headings) or any(uses[c.name] > 1 for c in branch.columns):
            records.append(branch)
        else:
            columns += branch.columns
            remarks += branch.remarks
    tables = [Table(columns, " ".join(title_parts[:_MOST_IN_TITLE]) or title, remarks)]
    for record in records:
        own = set(map(_role, record.columns))
        inherited = [column for column in columns if _role(column) not in own]
        tables.append(
            Table(with_units(record.columns) + inherited, record.title, [*remarks, *record.remarks])
        )
    return tables


def _role(column: Column) -> object:
    """What a record has only once: a height, a density, or a column of this name."""
    for kind in HEIGHT, DENSITY:
        if kind.likelihood(column.heading):
            return kind
    return column.name


def _branches(key: str, item: Any) -> list[Table]:
    if isinstance(item, np.ndarray) and item.dtype.names:
        item = {name: item[name] for name in item.dtype.names}
    if isinstance(item, dict):
        return _tables(key, item)
    rows = _parts(item)
    if rows and all(map(_is_row, rows)):
        keys = dict.fromkeys(key for row in rows for key in _scalars(row))
        Allowance().spend(len(rows) * len(keys))  # rows with other keys each make a vast table
        return _tables(key, {name: [row.get(name) for row in rows] for name in keys})
    return [
        table
        for number, row in enumerate(rows, 1)
        if not isinstance(row, SCALARS)
        for table in _tables(f"{key} {number}", row if isinstance(row, dict) else {key: row})
    ]


def _parts(item: object) -> list[Any]:
    """Those of a list, or of a cell array."""
    if isinstance(item, np.ndarray) and item.dtype == object:
        return list(item.flat)
    return item if isinstance(item, list) else []


def _scalars(node: Node) -> Node:
    return {key: item for key, item in node.items() if isinstance(item, SCALARS)}


def _is_row(row: object) -> bool:
    """Whether it is flat, or gives one height and one density whatever else is nested in it."""
    return isinstance(row, dict) and (
        len(flat := _scalars(row)) == len(row) or name_a_profile(list(flat))
    )


def _by_column(node: Node) -> Node:
    """Other layouts as plain ones: rows under names or by index, as pandas writes them."""
    match node:
        case {"columns": list(names), "data": list(rows), **rest} | {
            "columns": list(names),
            "rows": list(rows),
            **rest,
        } if all(len(_parts(row)) == len(names) for row in rows):
            return {str(name): [row[i] for row in rows] for i, name in enumerate(names)} | rest
    if _is_indexed(node) and all(map(_is_row, node.values())):
        return {"": [{"keys": key} | row for key, row in node.items()]}
    for item in filter(_is_indexed, node.values()):
        if _is_row(item) and not HEIGHT.among(list(node)):
            return {"keys": list(item)} | node  # which may be the heights
    ragged = {key: item for key, item in node.items() if _is_ragged(item)}
    if name_a_profile(list(ragged)):  # heights and values for each record
        count = len(ragged.popitem()[1])
        each = {
            k: v for k, v in node.items() if isinstance(v, list | np.ndarray) and len(v) == count
        }
        records = [{key: item[i] for key, item in each.items()} for i in range(count)]
        return node | dict.fromkeys(each) | {"": records}
    return node


def _is_ragged(item: object) -> bool:
    """Whether it is a cell array of vectors, or a list of lists that differ in length."""
    parts = _parts(item)
    if all(isinstance(part, list) for part in parts):
        return len(set(map(len, parts))) > 1
    return all(isinstance(part, np.ndarray | Column) for part in parts)


def _is_indexed(node: object) -> bool:
    return isinstance(node, dict) and len(node) > 1 and all(map(cells.is_number, node))


def _column(name: str, item: Any) -> Column | None:
    """An array, or an object such as {"units": "km", "values": [...]}."""
    if isinstance(item, Column):
        return item
    if _is_indexed(item) and _is_row(item):
        item = list(item.values())
    if isinstance(item, dict):
        arrays = [
            k for k, part in item.items() if k != "dims" and not isinstance(part, SCALARS | dict)
        ]
        is_single = arrays in (["data"], ["values"], ["value"])
        if not (inner := is_single and _column(name, item[arrays[0]])):
            return None
        about, dimensions = item | item.get("attrs", {}), tuple(item.get("dims", ()))
        if len(dimensions) != inner.cells.ndim:
            dimensions = ()
        unit = about.get("units", about.get("unit", inner.unit))
        return Column(name, inner.cells, str(unit), str(about.get("long_name", "")), dimensions)
    if isinstance(item, list) and not any(isinstance(part, np.ndarray) for part in item):
        item = np.array(item, dtype=object)
    if isinstance(item, np.ndarray) and item.size > 1 and not _UNITS_KEY.fullmatch(name):
        return as_column(name, item)
    return None


def _units(node: Node) -> dict[str, str]:
    """The units that a node gives by column, as "ne_units" or under "units"."""
    units: dict[str, str] = {}
    for key, item in node.items():
        if match := _UNITS_KEY.fullmatch(key):
            if isinstance(item, dict):
                units |= {name.lower(): str(unit) for name, unit in item.items()}
            elif isinstance(item, str | list | np.ndarray):
                listed = np.array(item, object).flat
                units[(match[1] or "").lower()] = " ; ".join(map(str, listed))
    return units


def _without_matrices(table: Table) -> list[Table]:
    """If nothing else could be the heights, each matrix is a table of its own."""
    matrices = {
        column.name: min(column.cells.T, column.cells, key=len)  # with a row for each column
        for column in table.columns
        if column.cells.ndim == 2 and min(column.cells.shape) > 1
    }
    has_heights = HEIGHT.among(table.headings) or any(
        column.dimensions or column.cells.shape == matrix[0].shape
        for column in table.columns
        for matrix in matrices.values()
    )
    if has_heights or not matrices:
        return [table]
    return [
        Table(_columns_of(m), name or table.title, table.remarks) for name, m in matrices.items()
    ]


def _columns_of(matrix: Any) -> list[Column]:
    """The rows of a matrix as columns, under their first cells if those are names."""
    if matrix.dtype == object and not any(
        cells.is_number(c) or cells.is_missing(c) for c in matrix[:, 0]
    ):
        return [column_of(row[0], row[1:]) for row in matrix]
    return [Column("", row) for row in matrix]
