"""The levels of the `fine` drawing: at Gauss-Legendre points in u, with their weights as thickness.

The polygon then ends where the true ray does, although its corners are not on it. Two more curves,
close to a panel's edges, place nothing and serve as a check. If the panel's own directions
do not predict theirs, it is halved and drawn again.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import legendre

from poeverlein.arrays import Floats
from poeverlein.drafting.levels import UNUSED, Levels, Panels
from poeverlein.drafting.polygon import Distances, Pieces
from poeverlein.drafting.sheet import Sheet
from poeverlein.drafting.special import tables
from poeverlein.medium.profiles import STEP_KM

POINTS = 12
TOLERANCE_KM = 5e-5
_CHECK = 4e-3
"""How far within a panel's edges the checks lie, in t."""

_MOST_HALVINGS, _MOST_SEARCHES = 40, 8
"""How often a panel is halved while its check fails, or while the line misses one of its curves."""

_WEIGHT = np.reshape([0.1 if "path" in name else 1 for name in Distances._fields], (-1, 1, 1, 1))
"""The paths may be ten times as far off as the positions. A decibel counts as a km."""

_SHARE_IF_SMOOTH = 0.1
"""A polynomial is worst at its ends. Its integral is off by at most about this share of that."""

_ROUNDING_MARGIN = 8.0
"""A misclosure within this many times the expected rounding is no reason to halve a panel."""

_CLEAR_OF_NEEDLES = 1.1
"""The panel at an O ray's turn spans no more X than is left from the turn to this level."""

_EPSILON = np.finfo(float).eps

_nodes, _weights = legendre.leggauss(POINTS)
_T = np.append((_nodes + 1) / 2, [_CHECK, 1 - _CHECK])[:, None]
_W = _weights[:, None] / 2
_FIT = np.linalg.inv(legendre.legvander(_nodes, POINTS - 1))
"""From values at the Gauss points to the coefficients of the polynomial through them."""
_MISCLOSURE = np.hstack([legendre.legvander(2 * _T[POINTS:, 0] - 1, POINTS - 1) @ _FIT, -np.eye(2)])


@dataclass(frozen=True, eq=False)
class FineRule:
    """`tolerance_km` is the estimated error that one panel may have."""

    family: Floats
    tolerance_km: float
    name = "fine"
    shares = np.eye(POINTS, POINTS + 2)

    def divide(self, sheet: Sheet, spans: Panels) -> Panels:
        """Toward X = 1 the O curves become needles: halve at once what would fail its check."""
        panels = tables.group_rows(sheet, spans, self.tolerance_km)
        while sheet.wave.mode == "O":
            X_near, X_far = sheet.strata.X_at(np.stack([panels.near_km, panels.far_km]))
            long = panels.at_turn & (X_near - X_far > _CLEAR_OF_NEEDLES - X_near.clip(max=1))
            long &= panels.thickness_km > 2 * STEP_KM
            if not long.any():
                break
            halves = panels[long].split(panels[long].height_at(0.5))
            panels = Panels.joined([panels[~long], halves])
        return panels

    def levels(self, sheet: Sheet, panels: Panels) -> Levels:
        heights, thickness = panels.height_at(_T), panels.rise_at(_T[:POINTS]) * _W
        X, roughness = tables.levels_at(sheet.strata, panels, heights)
        return Levels(heights, X, thickness, np.ones(len(panels)), roughness)

    def for_pieces(self, slopes: Floats) -> Floats:
        return slopes[:, :POINTS]

    def check(self, sheet: Sheet, pieces: Pieces) -> tuple[Pieces, Panels]:
        panels, used = pieces.panels, pieces.panels.leg != UNUSED
        misclosure, rounding = _error_estimates(sheet, pieces)
        failed = (used & ~(misclosure <= self.tolerance_km)).any(axis=0)
        missed = np.isnan(misclosure).any(axis=0, where=used)
        middle = tables.halfway(sheet.strata, panels)
        again = failed & (panels.halvings < np.where(missed, _MOST_SEARCHES, _MOST_HALVINGS))
        again &= (panels.low_km < middle) & (middle < panels.high_km)

        error = rounding + np.where(failed, misclosure, 0)
        pieces = replace(pieces, error_estimate_km=error.sum(axis=0, where=used))
        if not again.any():
            return pieces, panels[:0]
        halves = replace(panels, halvings=panels.halvings + 1)[again].split(middle[again])
        return pieces[~again], self.divide(sheet, halves)

    def french_curve(self, pieces: Pieces) -> Floats:
        """The polynomial in u through the same directions."""
        return np.asarray(
            legendre.legint(np.tensordot(_FIT, pieces.steps_km / _W, (1, 1)), scl=0.5)
        )


def _error_estimates(sheet: Sheet, pieces: Pieces) -> tuple[Floats, Floats]:
    """In km: what the checks show of each panel beyond rounding, and what rounding does to it."""
    rates = _WEIGHT * pieces.slopes * pieces.panels.rise_at(_T)[:, None]
    rounding = abs(rates).max(axis=0) * _rounding(sheet, pieces)
    at_checks = abs(np.tensordot(_MISCLOSURE, rates, (1, 1))).max(axis=1)
    excused = np.minimum(at_checks, _ROUNDING_MARGIN * np.tensordot(abs(_MISCLOSURE), rounding, 1))
    misclosure = _share(sheet) * (at_checks - excused).max(axis=0)
    # What is put down to rounding may be real, and no finer panel could show it.
    left = (rounding[:POINTS] * _W[:, None]).sum(axis=0) + _SHARE_IF_SMOOTH * excused.max(axis=0)
    return misclosure + tables.smoothing_error_km(sheet, pieces), left


def _share(sheet: Sheet) -> float:
    """A weak or a steep field can hide a sharp bend in a panel, and then all of it counts."""
    return 1.0 if sheet.wave.has_corner or sheet.plane.is_steep else _SHARE_IF_SMOOTH


def _rounding(sheet: Sheet, pieces: Pieces) -> Floats:
    """About what share of each slope is rounding error, which no finer panel would mend.

    It grows where the line grazes the curve, and where the level is all but that of a turn.
    """
    X, height, top = pieces.levels.X, pieces.levels.height_km, sheet.surfaces.top
    gaps = np.abs([height - pieces.panels.turn_km, X - top, X - 1])
    sizes = np.array([height, X, X])
    in_level = (sizes / (gaps + _EPSILON * sizes + np.finfo(float).tiny)).sum(axis=0)
    # Close to the gyro wavelength, equation (1) for the X wave is a ratio of small differences.
    digits_lost = 1 / min(abs(1 - sheet.wave.Y), 1) if sheet.wave.mode == "X" else 1
    return np.asarray(_EPSILON * (digits_lost * pieces.graze + in_level[:, None]))
