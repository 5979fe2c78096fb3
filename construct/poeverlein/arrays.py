"""Array types, and helpers for ragged data laid end to end in one flat array."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Complexes = NDArray[np.complexfloating[Any, Any]]
Bools = NDArray[np.bool_]

Array = TypeVar("Array", bound=NDArray[Any])
Instance = TypeVar("Instance")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def array_dataclass(cls: type[Instance]) -> type[Instance]:
    """A frozen dataclass that holds arrays, so it equals only itself. It keeps any repr it has."""
    return dataclass(frozen=True, eq=False, repr=cls.__repr__ is object.__repr__)(cls)


def frozen(array: Array) -> Array:
    """Make `array` read-only and return it."""
    array.setflags(write=False)
    return array


class ReadOnlyArrays:
    """Makes the arrays of a frozen dataclass read-only too, also after unpickling."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        ReadOnlyArrays.__post_init__(self)


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, give each member's group and its place within the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def on_straight_lines(x: Floats, known_x: Floats, known: Floats) -> Floats:
    """Interpolate along the last axis, and carry the outermost lines on. `known_x` may fall."""
    known_x, order = np.unique(known_x, return_index=True)
    k = known_x[1:-1].searchsorted(x)
    before, after = known[..., order[k]], known[..., order[k + 1]]
    return before + (after - before) * (x - known_x[k]) / (known_x[k + 1] - known_x[k])


class Table:
    """A dataclass of columns that run along their last axis, so that rows can be picked."""

    def __len__(self) -> int:
        first = next(iter(vars(self).values()))
        return len(first) if isinstance(first, Table) else int(first.shape[-1])

    def __getitem__(self, rows: Ints | Bools | slice) -> Self:
        index = rows if isinstance(rows, slice) or rows.dtype != bool else np.flatnonzero(rows)
        return type(self)(*(_pick(column, index) for column in vars(self).values()))

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[Any]]) -> Self:
        """A table of these rows."""
        return cls(*map(np.array, zip(*rows, strict=True)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The rows of all parts, one part after the other."""
        if len(parts) == 1:
            return parts[0]
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(
            *(c[0].joined(c) if isinstance(c[0], Table) else np.concatenate(c, -1) for c in columns)
        )


def _pick(column: Any, rows: Any) -> Any:
    if isinstance(column, Table):
        return column[rows]
    return column[..., rows] if isinstance(rows, slice) else column.take(rows, axis=-1)
