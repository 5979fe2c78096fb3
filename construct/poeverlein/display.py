"""How results show themselves: a short repr, a small table in a notebook, columns and records."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any, SupportsIndex, TypeVar, overload

import numpy as np
import shapely

Columns = dict[str, list[Any]]
"""Equally long lists of plain values, as `pandas.DataFrame` and `json` take them."""

Record = dict[str, Any]
"""Values by name: an object of JSON, or a row of a table."""

LONGEST_REPR = 599
"""So that no result fills more than a few lines of a console."""

_LONGEST_VALUE = 60
_ROWS_AT_EACH_END = 5

Row = TypeVar("Row")


class Brief:
    """A dataclass whose repr gives only the size of anything large."""

    def _shown(self) -> dict[str, str]:
        return {name: _briefly(value) for name, value in record_of(self).items()}

    def __repr__(self) -> str:
        parts = ", ".join(f"{name}={value}" for name, value in self._shown().items())
        return textwrap.shorten(f"{type(self).__name__}({parts})", LONGEST_REPR, placeholder=" …)")

    def _repr_html_(self) -> str:
        return _html_table(type(self).__name__, (), self._shown().items())


class Tabular(Brief):
    """The same for a result that is a table."""

    def to_dict(self) -> Columns:
        """Plain columns, for example for `pandas.DataFrame`."""
        return plain({k: v for k, v in vars(self).items() if isinstance(v, np.ndarray)})

    def _repr_html_(self) -> str:
        return _ends_as_html(type(self).__name__, self.to_dict())


class Rows(tuple[Row, ...]):
    """A tuple of results of one kind, such as the echoes of an ionogram, that is also a table.

    Index it, unpack it or loop over it as any tuple. A slice is again `Rows`, a notebook shows it
    as a table, and `to_dict` gives its columns.

    Examples
    --------
    >>> import poeverlein as pv
    >>> echoes = pv.ionogram(pv.PAPER, "O", [2, 3])
    >>> echoes[0].outcome
    'landed'
    >>> echoes.to_dict()["frequency_mhz"]
    [2.0, 3.0]
    """

    def to_dict(self) -> Columns:
        """Give the results' numbers and words as plain columns, for example for pandas.

        Returns
        -------
        dict
            For each field that all the results have, a list of its values.
        """
        return stacked(row.to_dict() if isinstance(row, Tabular) else one_row(row) for row in self)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Rows[Row]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Row | Rows[Row]:
        if isinstance(index, slice):
            return Rows(super().__getitem__(index))
        return super().__getitem__(index)

    def __repr__(self) -> str:
        if len(whole := super().__repr__()) <= LONGEST_REPR:
            return whole
        return textwrap.shorten(f"({self[0]!r}", LONGEST_REPR - 30, placeholder=" …)") + (
            f", and {len(self) - 1} more)"
        )

    def _repr_html_(self) -> str:
        return _ends_as_html(type(self[0]).__name__ if self else "", self.to_dict())


def record_of(result: Any, *names: str) -> Record:
    """These attributes of a result, or else the fields that its repr shows. A record stays as is.

    Reprs, columns, printed tables, JSON and CSV all take their values from here.
    """
    if isinstance(result, dict):
        return result
    keys = names or [f.name for f in fields(result) if f.repr]
    return {key: getattr(result, key) for key in keys}


def plain(columns: Mapping[str, Any]) -> Columns:
    """Lists from arrays. A single value is repeated down its column."""
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    return {name: array.tolist() for name, array in zip(columns, arrays, strict=True)}


def rows_of(columns: Mapping[str, Any]) -> list[Record]:
    """The same values, as a record for each row."""
    rows = zip(*plain(columns).values(), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def one_row(result: Any) -> Columns:
    """The numbers and words among a dataclass's fields."""
    return {
        name: [v]
        for name, v in record_of(result).items()
        if isinstance(v, str | int | float | None)
    }


def stacked(tables: Iterable[Columns]) -> Columns:
    """The rows of several tables, in the columns that all of them have."""
    parts = list(tables)
    names = [name for name in (parts[0] if parts else ()) if all(name in part for part in parts)]
    return {name: [value for part in parts for value in part[name]] for name in names}


def _briefly(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"<{' × '.join(map(str, value.shape))} values>"
    if isinstance(value, shapely.Geometry):
        return f"<{type(value).__name__}>"
    if isinstance(value, float):
        return f"{value:z.8g}"
    if isinstance(value, tuple | list | dict) and len(value) > _ROWS_AT_EACH_END:
        return f"<{len(value)} items>"
    if len(text := repr(value)) <= _LONGEST_VALUE:
        return text
    if isinstance(value, str):
        return repr(textwrap.shorten(value, 2 * _LONGEST_VALUE, placeholder=" …"))
    return (
        f"<{len(value)} items>" if isinstance(value, tuple | list) else f"<{type(value).__name__}>"
    )


def _ends_as_html(name: str, columns: Columns) -> str:
    """A table of the first and the last few rows."""
    rows = list(zip(*columns.values(), strict=True))
    caption = f"{name}: {len(rows)} {'row' if len(rows) == 1 else 'rows'}"
    if len(rows) > 2 * _ROWS_AT_EACH_END:
        rows[_ROWS_AT_EACH_END:-_ROWS_AT_EACH_END] = [("…",) * len(columns)]
    return _html_table(caption, columns, (map(_cell, row) for row in rows))


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{round(value, 9):z.6g}"
    return "" if value is None else textwrap.shorten(str(value), _LONGEST_VALUE, placeholder=" …")


def _html_table(caption: str, head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><caption>{html.escape(caption)}</caption>{line('th', head)}{body}</table>"
