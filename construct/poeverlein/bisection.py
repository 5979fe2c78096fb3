"""Bisection, for one bracket or for an array of them."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from poeverlein.arrays import Floats

End = TypeVar("End", float, Floats)

_MOST_HALVINGS = 52
"""As many as a float has binary digits."""


def bisect(
    holds: Callable[[End], Any], low: End, high: End, tolerance: float = 0.0
) -> tuple[End, End]:
    """Close in on where a condition ends, which `holds` at `low` and not at `high`.

    The bracket that is returned is no wider than `tolerance`, or as narrow as floats allow.
    """
    for _ in range(_MOST_HALVINGS):
        if tolerance and np.all(high - low <= tolerance):
            break
        middle = (low + high) / 2
        low, high = np.where(holds(middle), [middle, high], [low, middle])
    return low, high
