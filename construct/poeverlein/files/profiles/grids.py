"""Arrays of several dimensions as one profile for each time and place."""

import math
from itertools import permutations, product

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles import labels, names
from poeverlein.files.profiles.tables import Column, Table

MAX_RECORDS = 200_000
"""A world grid of 5° for every hour of a day has 64 000."""
_MOST_AXES = 6


def profiles(
    table: Table, height: Column, value: Column
) -> tuple[Floats, Floats, list[str], list[str]]:
    """Heights and values with a row for each record, the records' labels, and any cautions."""
    if value.cells.squeeze().ndim > _MOST_AXES:
        raise InputError(f"{value.name!r:.40} has over {_MOST_AXES} axes; give fewer profiles")
    axes, cautions = _axes_of_heights(height, value)
    shape = [value.cells.shape[axis] if axis in axes else 1 for axis in range(value.cells.ndim)]
    placed = height.cells.squeeze().transpose(np.argsort(axes)).reshape(shape)
    upward = max(axes, key=lambda axis: _variation(placed, axis))
    levels = value.cells.shape[upward]
    if (count := value.cells.size // levels) > MAX_RECORDS:
        raise InputError(f"it holds {count} profiles; give a file with at most {MAX_RECORDS}")
    heights, values = (
        np.moveaxis(np.broadcast_to(array, value.cells.shape), upward, -1).reshape(-1, levels)
        for array in (placed, value.cells)
    )
    ticks = [_ticks(table, value, axis) for axis in range(value.cells.ndim) if axis != upward]
    return heights, values, [", ".join(filter(None, tick)) for tick in product(*ticks)], cautions


def _axes_of_heights(height: Column, value: Column) -> tuple[tuple[int, ...], list[str]]:
    """The axes of the values along which the heights are given, in the heights' order."""
    shape = height.cells.squeeze().shape
    ways = [
        axes
        for axes in permutations(
            np.flatnonzero(np.array(value.cells.shape) > 1).tolist(), len(shape)
        )
        if shape and tuple(value.cells.shape[axis] for axis in axes) == shape
    ]
    if not ways:
        raise InputError(
            f"{height.name!r:.40} has the shape {height.cells.shape} and {value.name!r:.40} "
            f"{value.cells.shape}; choose a height for each density with --columns"
        )
    if height.dimensions and value.dimensions:
        own = [name for name, n in zip(height.dimensions, height.cells.shape, strict=True) if n > 1]
        for axes in ways:
            if [value.dimensions[axis] for axis in axes] == own:
                return axes, []
    if len(ways) == 1 or value.cells.squeeze().shape == shape:
        return ways[0], []
    with np.errstate(all="ignore"):  # density changes by orders of magnitude only with height
        logarithms = np.log(np.where(value.cells > 0, value.cells, np.nan))
    axes = max(ways, key=lambda way: _variation(logarithms, way[-1]))
    return axes, [
        f"the file does not say which axis of {value.name!r:.40} is the height; taking axis "
        f"{axes[-1] + 1}, along which it changes most"
    ]


def _variation(array: Floats, axis: int) -> float:
    """The usual span of the numbers along an axis."""
    with np.errstate(all="ignore"):
        spans = np.fmax.reduce(array, axis) - np.fmin.reduce(array, axis)
    spans = np.asarray(spans)[np.isfinite(spans)]
    return float(np.median(spans)) if spans.size else -math.inf


def _ticks(table: Table, value: Column, axis: int) -> list[str]:
    """A label for each step along an axis, from the times or places that are given along it."""
    length = value.cells.shape[axis]
    dimension = value.dimensions[axis : axis + 1]

    def lies_along(column: Column) -> bool:
        if dimension and column.dimensions:
            return column.dimensions == dimension and column.cells.size == length
        is_only = value.cells.shape.count(length) == 1 or value.cells.ndim == 2
        return (
            is_only
            and column.cells.squeeze().shape == (length,)
            and names.says(column.name, names.KEY)
        )

    found = labels.of_rows(list(filter(lies_along, table.columns)), np.arange(length))
    name = dimension[0] if dimension else f"axis {axis + 1} at"
    return [label or f"{name} {i}" * (length > 1) for i, label in enumerate(found, 1)]
