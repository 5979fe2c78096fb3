"""The two drawings that a ray can be given: `fine`, or `1948` with its choices."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, one_of, whole_number
from poeverlein.medium.surfaces import SEGMENTS

SlopeRule = Literal["mid-layer", "averaged-ends"]
SLOPE_RULES: tuple[SlopeRule, SlopeRule] = ("mid-layer", "averaged-ends")
MAX_CURVES = 2000

BESIDE_ONE = 1 - 1e-6, 1 + 1e-6
"""At X = 1 itself a spike has no width, so a hand draws its curve for one of these."""


@dataclass(frozen=True)
class HandDrawing:
    """The "1948" drawing: evenly spaced curves, a straight piece for each, and a parabola.

    The paper says neither how many curves there were nor how a piece got its slope.

    Parameters
    ----------
    curves : int
        How many curves are drawn, from 2 to 2000.
    slope_rule : {"mid-layer", "averaged-ends"}
        With "mid-layer", a curve is drawn for the middle of each layer. With "averaged-ends",
        curves are drawn for the layers' boundaries, and a piece has the mean of their directions.
    """

    curves: int = 10
    slope_rule: SlopeRule = "mid-layer"

    def __post_init__(self) -> None:
        whole_number("the number of curves", self.curves, 2, MAX_CURVES)
        one_of("slope_rule", self.slope_rule, SLOPE_RULES)

    def levels(self, top: float) -> Floats:
        """X for each curve, from the free-space circle to just short of `top`."""
        shift = 0.5 if self.slope_rule == "mid-layer" else 0.0
        levels = np.union1d(0.0, top * (np.arange(self.curves) + shift) / self.curves)
        return np.where(abs(levels - 1) < 1e-6, BESIDE_ONE[0], levels)


def segments_for(hand: HandDrawing) -> int:
    """In a quarter of each curve. The closer the curves lie, the smaller their facets must be."""
    return SEGMENTS * math.ceil(math.sqrt(hand.curves / 64))


Drawing = Literal["fine", "1948"] | HandDrawing


def hand_of(drawing: Drawing) -> HandDrawing | None:
    """The choices of a hand drawing, or None for `fine`."""
    if isinstance(drawing, HandDrawing):
        return drawing
    if drawing not in ("fine", "1948"):
        raise InputError(f"drawing is {drawing!r}; give 'fine', '1948' or a HandDrawing")
    return HandDrawing() if drawing == "1948" else None
