"""The levels of the `1948` drawing: a few evenly spaced curves, as a draughtsman would draw."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.polynomial import legendre

from poeverlein.arrays import Floats
from poeverlein.drafting.levels import Levels, Panels
from poeverlein.drafting.polygon import Distances, Pieces
from poeverlein.drafting.sheet import Sheet
from poeverlein.errors import InputError, whole_number
from poeverlein.medium.strata import Strata

SlopeRule = Literal["mid-layer", "averaged-ends"]
SLOPE_RULES: tuple[SlopeRule, SlopeRule] = ("mid-layer", "averaged-ends")
MAX_CURVES = 2000

EXTRA_CURVE = 1 / 3
"""The extra curve lies this share of the parabola's depth below its apex."""

HALF_WIDTH = 2 * np.sqrt(EXTRA_CURVE)
"""The parabola's half-width is this, 2/√3, times its depth, times the extra curve's slope."""

GRAZED = 0.5
"""The parabola takes in a layer that would end within this share of a layer from the turn."""

_OFF_MIDDLE = 0.25
"""A curve serves its layer if it lies within this share of the thickness from the middle."""

_ROUNDING = 1e-9


@dataclass(frozen=True)
class HandDrawing:
    """The `1948` drawing: evenly spaced curves, a straight piece for each, and a parabola.

    The paper says neither how many curves there were nor how a piece got its slope.
    With `mid-layer`, a curve is drawn for the middle of each layer. With `averaged-ends`, curves
    are drawn for the layers' boundaries, and a piece has the mean of their two directions.
    """

    curves: int = 10
    slope_rule: SlopeRule = "mid-layer"

    def __post_init__(self) -> None:
        whole_number("the number of curves", self.curves, 2, MAX_CURVES)
        if self.slope_rule not in SLOPE_RULES:
            raise InputError(
                f"slope_rule is {self.slope_rule!r}; give 'mid-layer' or 'averaged-ends'"
            )

    def levels(self, top: float) -> Floats:
        """X for each curve, from the free-space circle to just short of `top`."""
        shift = 0.5 if self.slope_rule == "mid-layer" else 0.0
        levels = np.union1d(0.0, top * (np.arange(self.curves) + shift) / self.curves)
        return np.where(abs(levels - 1) < 1e-6, 1 - 1e-6, levels)


@dataclass(frozen=True, eq=False)
class HandRule(ABC):
    """Each panel is one layer with one piece. The two rules differ in where its curves lie."""

    family: Floats
    name = "1948"

    @property
    @abstractmethod
    def boundaries(self) -> Floats:
        """X where one layer ends and the next begins."""

    @abstractmethod
    def heights_of_curves(self, strata: Strata, layers: Panels) -> Floats:
        """A row for each curve that directs a layer's piece."""

    def divide(self, sheet: Sheet, spans: Panels) -> Panels:
        """Whole layers up to the parabola's base, and one panel from there to the turn."""
        heights = sheet.strata.heights_of(self.boundaries[self.boundaries > 0])
        tops = spans[spans.at_turn]
        base = self._parabola_base_km(sheet, tops, heights)
        below = Panels.joined([spans[~spans.at_turn], tops.between(base, tops.far_km)])
        return Panels.joined([tops.between(tops.near_km, base), below.split_at_all(heights)])

    def _parabola_base_km(self, sheet: Sheet, tops: Panels, boundaries_km: Floats) -> Floats:
        """The boundary nearest to each turn, or the next if the line only grazes that one."""
        # Counted from the ground as 0, to the top of the profile.
        heights = np.concatenate([[0], boundaries_km, sheet.strata.height_km[-1:]])
        first, beyond = tops.within(boundaries_km)
        lies_below = tops.far_km < tops.near_km
        nearest = np.where(lies_below, beyond, first + 1)
        next_one = np.where(lies_below, nearest - 1, nearest + 1).clip(0, len(heights) - 1)

        X_turn, X_nearest = sheet.strata.X_at(np.stack([tops.turn_km, heights[nearest]]))
        edges = np.union1d(self.boundaries, [0, sheet.surfaces.top])
        layer = np.diff(edges)[edges[1:-1].searchsorted(X_turn)]
        base = np.where(abs(X_nearest - X_turn) < GRAZED * layer, next_one, nearest)
        return np.asarray(heights[base].clip(tops.low_km, tops.high_km))

    def levels(self, sheet: Sheet, panels: Panels) -> Levels:
        extra = panels.near_km + EXTRA_CURVE * (panels.far_km - panels.near_km)
        heights = np.where(panels.at_turn, extra, self.heights_of_curves(sheet.strata, panels))
        X, depth = sheet.strata.X_at(heights), panels.thickness_km
        nearest = self.family[np.searchsorted(_midway(self.family), X)]
        X = np.where(
            np.isclose(X, nearest, rtol=_ROUNDING, atol=0), nearest, X
        )  # undo the rounding
        return Levels(heights, X, depth[None], np.full_like(depth, HALF_WIDTH), roughness=0 * depth)

    def check(self, sheet: Sheet, pieces: Pieces) -> tuple[Pieces, Panels]:
        """A draughtsman draws once."""
        return pieces, pieces.panels[:0]

    def french_curve(self, pieces: Pieces) -> Floats:
        """Through the corners, each in the direction of the chord between its two neighbours.

        Over a panel, a distance grows at the rate step + a P₁ + b P₂ per unit of t. Whatever a and
        b are, that adds up to the piece's step; they give the rate its excess at the two edges.
        """
        panels, step = pieces.panels, pieces.steps_km[:, 0]
        rising = panels.near_km < panels.far_km
        rise_below, rise_above = map(panels.rise_at, np.array([~rising, rising], float))
        slope = (step[:, :-1] + step[:, 1:]) / (rise_above[:-1] + rise_below[1:])
        slope[:, panels.high_km[:-1] != panels.low_km[1:]] = np.nan
        slope = np.pad(slope, ((0, 0), (1, 1)), constant_values=np.nan)
        excess = np.array([slope[:, :-1] * rise_below, slope[:, 1:] * rise_above]) - step
        excess = np.nan_to_num(np.where(np.isnan(excess), -excess[::-1], excess))  # at a free end
        near, far = np.where(rising, excess, excess[::-1])
        return np.asarray(legendre.legint([step, (far - near) / 2, (far + near) / 2], scl=0.5))


class MidLayer(HandRule):
    """A piece has the direction of the curve for the middle of its layer."""

    shares = np.array([[1.0]])

    @property
    def boundaries(self) -> Floats:
        """Midway between the curves, but the first layer is as thick below its curve as above."""
        between = _midway(self.family)
        ceiling = between[1] if len(between) > 1 else between[0]
        first = min(2 * self.family[1] - ceiling, between[0])
        return np.append(first if first > _ROUNDING else 0.0, between[1:])

    def heights_of_curves(self, strata: Strata, layers: Panels) -> Floats:
        """A layer whose curve is far from its middle, as at a peak or in a tail, gets its own."""
        heights = strata.heights_of(self.family[1:])
        first, beyond = layers.within(heights)
        curve, middle = np.append(heights, np.nan)[first], (layers.near_km + layers.far_km) / 2
        serves = (first < beyond) & (abs(curve - middle) < _OFF_MIDDLE * layers.thickness_km)
        # What lies below the first layer takes the direction of the free-space circle.
        is_below = (layers.low_km == strata.base_km) & (self.boundaries[0] > 0)
        return np.where(serves, curve, np.where(is_below, layers.low_km, middle))[None]

    def for_pieces(self, slopes: Floats) -> Floats:
        return slopes


class AveragedEnds(HandRule):
    """A piece has the mean direction of the curves for the two boundaries of its layer."""

    shares = np.array([[0.5, 0.5]])

    @property
    def boundaries(self) -> Floats:
        return self.family

    def heights_of_curves(self, strata: Strata, layers: Panels) -> Floats:
        return np.stack([layers.near_km, layers.far_km])

    def for_pieces(self, slopes: Floats) -> Floats:
        """The mean of the two angles in the plane, and of the speeds at which a signal climbs."""
        ends = Distances(*slopes)
        piece = Distances(*slopes.mean(axis=1))._replace(
            range=np.tan(np.arctan(ends.range).mean(axis=0)),
            group_path=1 / (1 / ends.group_path).mean(axis=0),
        )
        return np.array(piece)[:, None]


def _midway(levels: Floats) -> Floats:
    return (levels[1:] + levels[:-1]) / 2
