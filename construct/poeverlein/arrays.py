"""Array types, and helpers for ragged data laid end to end in one flat array."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

Array = TypeVar("Array", bound=NDArray[Any])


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


def run_starts(group: Ints) -> Ints:
    """The index at which each run of equal values begins."""
    return np.flatnonzero(np.diff(group, prepend=group[:1] - 1))


def run_bounds(group: Ints) -> tuple[Ints, Ints]:
    """For every element, the first and the last index of its run of equal values."""
    starts = run_starts(group)
    counts = np.diff(starts, append=len(group))
    return np.repeat(starts, counts), np.repeat(starts + counts - 1, counts)
