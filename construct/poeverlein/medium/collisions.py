"""How often an electron collides, against height: a constant, a standard model, or a table."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, number
from poeverlein.medium.profiles import MAX_HEIGHT_KM, MAX_ROWS

MAX_PER_S = 1e12

DB_PER_NEPER = 20 / np.log(10)

NOT_SMALL = 0.03
"""At this ν/ω the first order in it is off by about 0.1%."""


@dataclass(frozen=True, init=False)
class CollisionTable:
    """How often an electron collides, at some heights.

    Between two rows the logarithm is linear, or the value itself if one of them is 0. Beyond the
    first and the last row their values hold.

    Parameters
    ----------
    height_km : array_like
        The height of each row, in km and in any order.
    per_second : array_like
        Its collision frequency ν, per second.
    """

    height_km: tuple[float, ...]
    per_second: tuple[float, ...]

    def __init__(self, height_km: ArrayLike, per_second: ArrayLike) -> None:
        heights, rates = (np.ravel(column).tolist() for column in (height_km, per_second))
        if len(heights) != len(rates) or not 2 <= len(heights) <= MAX_ROWS:
            raise InputError(
                f"{len(heights)} heights and {len(rates)} collision frequencies; give one of each "
                f"for 2 to {MAX_ROWS} rows"
            )
        rows = sorted(
            (number("a height", h, 0, MAX_HEIGHT_KM, "km"), _checked(rate))
            for h, rate in zip(heights, rates, strict=True)
        )
        for (below, _), (above, _) in pairwise(rows):
            if below == above:
                raise InputError(f"there are two rows for {below:g} km; give one for each height")
        rising_km, their_rates = zip(*rows, strict=True)
        vars(self).update(height_km=rising_km, per_second=their_rates)

    @cached_property
    def _columns(self) -> Floats:
        return np.array([self.height_km, self.per_second])

    def __repr__(self) -> str:
        low, high = self.height_km[0], self.height_km[-1]
        return f"CollisionTable({len(self.height_km)} rows, {low:g} to {high:g} km)"


Collisions = float | Literal["standard"] | CollisionTable


def check_collisions(collisions: object) -> Collisions:
    """Refuse anything but the three kinds. None means no collisions."""
    if isinstance(collisions, CollisionTable):
        return collisions
    if not isinstance(collisions, str):
        return 0.0 if collisions is None else _checked(collisions)
    if collisions != "standard":
        raise InputError(
            f"collisions is {collisions!r:.40}; give a number per second, 'standard', a "
            "CollisionTable or read_collisions(path)"
        )
    return "standard"


def collision_frequency(collisions: Collisions, height_km: Floats | float) -> Floats:
    """ν per second. `standard` is the model of Jones and Stephenson (1975)."""
    h = np.asarray(height_km, float)
    if isinstance(collisions, str):
        return np.asarray(3.65e4 * np.exp(-0.148 * (h - 100)) + 30 * np.exp(-0.0183 * (h - 140)))
    if not isinstance(collisions, CollisionTable):
        return np.full_like(h, collisions)
    heights, rates = collisions._columns
    row = np.searchsorted(heights[1:-1], h)
    share = ((h - heights[row]) / (heights[row + 1] - heights[row])).clip(0, 1)
    below, above = rates[row], rates[row + 1]
    linear = below + share * (above - below)
    return np.asarray(np.where(below * above > 0, below ** (1 - share) * above**share, linear))


def share_of_full_index(Z: Floats, mode: str, Y: float) -> Floats:
    """How far absorption goes by the full index's imaginary part, and not by first order in Z.

    First order is the better where Z = ν/ω is small: along a ray it stays true through the turn.
    For the X wave, Z has to be small beside the distance from the gyrofrequency too.
    """
    relative = Z / NOT_SMALL / (min(abs(1 - Y), 1) if mode == "X" else 1)
    return relative**4 / (1 + relative**4)


def _checked(per_second: object) -> float:
    return number("the collision frequency", per_second, 0, MAX_PER_S, "per second")
