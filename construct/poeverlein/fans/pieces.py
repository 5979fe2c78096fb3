"""The levels of a panel, the distances that their pieces cover, and the check of both.

The levels lie at Gauss-Legendre points in u, with their weights as thickness. Two more, close to a
panel's edges, place nothing. If the panel's own directions do not predict theirs, it is halved.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from poeverlein.arrays import Floats, Table, array_dataclass
from poeverlein.drafting.fine import NODES, POINTS, TO_POLYNOMIAL, WEIGHTS
from poeverlein.families.sheet import Sheet
from poeverlein.fans import tables
from poeverlein.fans.arcs import Curves, read_arcs
from poeverlein.fans.folded import Folded
from poeverlein.fans.ovals import Ovals
from poeverlein.fans.panels import UNUSED, Panels
from poeverlein.medium import smoothing
from poeverlein.medium.profiles import STEP_KM
from poeverlein.rays.distances import IMPORTANCE, Distances

_CHECK = 4e-3
"""How far within a panel's edges the checks lie, in t."""

_PANELS_AT_ONCE = 1000
"""More would leave the processor's cache, and fewer would take more calls."""

_MOST_HALVINGS, _MOST_SEARCHES = 40, 8
"""How often a panel is halved while its check fails, or while the line misses one of its curves."""

_SHARE_IF_SMOOTH = 0.1
"""A polynomial is worst at its ends. Its integral is off by at most about this share of that."""

_ROUNDING_MARGIN = 8.0
"""A misclosure within this many times the expected rounding is no reason to halve a panel."""

_CLEAR_OF_NEEDLES = 1.1
"""The panel at an O ray's turn spans no more X than is left from the turn to this level."""

_FLATTEST_SLOPE = 50.0
"""A piece that has no direction is taken to be up to this many times as wide as it is high."""

_EPSILON = np.finfo(float).eps

_T = np.append((NODES + 1) / 2, [_CHECK, 1 - _CHECK])[:, None]
_W = WEIGHTS / 2
_MISCLOSURE = np.hstack(
    [legendre.legvander(2 * _T[POINTS:, 0] - 1, POINTS - 1) @ TO_POLYNOMIAL, -np.eye(2)]
)
"""From the values at all levels to what the checks depart from the polynomial through the rest."""


class PanelErrors(NamedTuple):
    """The estimated errors that one panel may have."""

    panel_km: float
    """For want of levels."""
    smoothing_km: float
    """From smoothing a table's rows. These all have one sign, and add up."""


@array_dataclass
class Pieces(Table):
    """Panels that are finished."""

    panels: Panels
    steps_km: Floats
    """The `Distances` that each piece covers, by distance, piece, passage and panel."""
    error_estimate_km: Floats


def work_out(
    finder: Ovals | Folded, distance: Floats, spans: Panels, tolerance: PanelErrors
) -> Pieces:
    """The pieces of all these spans, for the lines at their rays' distances."""
    sheet, finished = finder.sheet, list[Pieces]()
    waiting = _divide(sheet, spans, tolerance)
    while len(waiting) or not finished:  # even no panels give one batch, of no pieces
        finer = []
        for first in range(0, max(len(waiting), 1), _PANELS_AT_ONCE):
            panels = waiting[first : first + _PANELS_AT_ONCE]
            good, halves = _one_batch(finder, distance, panels, tolerance)
            finished.append(good)
            finer.append(halves)
        waiting = _divide(sheet, Panels.joined(finer), tolerance)
    return Pieces.joined(finished)


def _divide(sheet: Sheet, spans: Panels, tolerance: PanelErrors) -> Panels:
    """Toward X = 1 the O curves become needles: halve at once what would fail its check."""
    if not len(spans):
        return spans
    panels = tables.group_rows(sheet, spans, tolerance.smoothing_km)
    while sheet.wave.mode == "O":
        X_near, X_far = sheet.strata.X_at(np.stack([panels.near_km, panels.far_km]))
        long = panels.at_turn & (X_near - X_far > _CLEAR_OF_NEEDLES - X_near.clip(max=1))
        long &= panels.thickness_km > 2 * STEP_KM
        if not long.any():
            break
        halves = panels[long].split(panels[long].height_at(0.5))
        panels = Panels.joined([panels[~long], halves])
    return panels


def _one_batch(
    finder: Ovals | Folded, distance: Floats, panels: Panels, tolerance: PanelErrors
) -> tuple[Pieces, Panels]:
    """The pieces that are good enough, and halves in place of the other panels."""
    sheet, height_km, used = finder.sheet, panels.height_at(_T), panels.leg != UNUSED
    X, roughness = tables.levels_at(sheet.strata, panels, height_km)
    slopes, graze = _slopes(finder, distance[panels.ray], panels, height_km, X)
    rates = slopes * panels.rise_at(_T)[:, None]

    misclosure, rounding = _error_estimates(
        sheet, rates, _rounding(sheet, panels, height_km, X, graze)
    )
    secant = Distances(*slopes).group_path.max(axis=0)
    smoothed = smoothing.error_km(roughness, sheet.surfaces.top, secant)
    is_good = (misclosure <= tolerance.panel_km) & (smoothed <= tolerance.smoothing_km)
    failed = (used & ~is_good).any(axis=0)
    missed = np.isnan(misclosure).any(axis=0, where=used)
    middle = tables.halfway(sheet.strata, panels)
    again = failed & (panels.halvings < np.where(missed, _MOST_SEARCHES, _MOST_HALVINGS))
    again &= (panels.low_km < middle) & (middle < panels.high_km)

    # A piece whose curve the line has missed is left out, and counts as an error.
    steps = rates[:, :POINTS] * _W[:, None, None]
    steps[np.isnan(steps)] = 0
    error_km = (rounding + np.where(failed, misclosure, 0)).sum(axis=0, where=used)
    error_km[missed] = _FLATTEST_SLOPE * panels.thickness_km[missed]
    pieces = Pieces(panels, steps, error_km)
    if not again.any():
        return pieces, panels[:0]
    return pieces[~again], replace(panels, halvings=panels.halvings + 1)[again].split(middle[again])


def _slopes(
    finder: Ovals | Folded, distance: Floats, panels: Panels, height_km: Floats, X: Floats
) -> tuple[Floats, Floats]:
    """The `Distances` per km of height, by level, passage and panel.

    With them, how many times the line's distance exceeds the sideways run of an arc's step.
    """
    sheet, shape = finder.sheet, (len(_T), *panels.rank.shape)
    by_level = np.arange(X.size).reshape(len(_T), 1, -1)
    curve, rank = (np.ravel(a) for a in np.broadcast_arrays(by_level, panels.rank))
    distance = np.tile(distance, len(_T))
    curves, middle, step = finder.aim(Curves.at(sheet, height_km, X), distance, curve, rank)
    x = distance[curve]
    z, normal, run = read_arcs(curves, x, middle, step)
    slopes = sheet.rates(height_km.ravel()[curve], curves.X, np.array([x, z]), normal)
    return slopes.reshape(len(slopes), *shape), (x / abs(run)).reshape(shape)


def _error_estimates(sheet: Sheet, rates: Floats, rounding: Floats) -> tuple[Floats, Floats]:
    """In km: what the checks show of each panel beyond rounding, and what rounding does to it."""
    rates = IMPORTANCE[:, None, None, None] * rates
    rounding = abs(rates).max(axis=0) * rounding
    at_checks = abs(np.tensordot(_MISCLOSURE, rates, (1, 1))).max(axis=1)
    excused = np.minimum(at_checks, _ROUNDING_MARGIN * np.tensordot(abs(_MISCLOSURE), rounding, 1))
    # A weak or a steep field can hide a sharp bend in a panel, and then all of it counts.
    share = 1.0 if sheet.wave.has_corner or sheet.plane.is_steep else _SHARE_IF_SMOOTH
    # What is put down to rounding may be real, and no finer panel could show it.
    left = np.tensordot(_W, rounding[:POINTS], 1) + _SHARE_IF_SMOOTH * excused.max(axis=0)
    return share * (at_checks - excused).max(axis=0), left


def _rounding(sheet: Sheet, panels: Panels, height: Floats, X: Floats, graze: Floats) -> Floats:
    """About what share of each slope is rounding error, which no finer panel would mend.

    It grows where the line grazes the curve, and where the level is all but that of a turn.
    """
    gaps = np.abs([height - panels.turn_km, X - sheet.surfaces.top, X - 1])
    sizes = np.array([height, X, X])
    in_level = (sizes / (gaps + _EPSILON * sizes + np.finfo(float).tiny)).sum(axis=0)
    # Close to the gyro wavelength, equation (1) for the X wave is a ratio of small differences.
    digits_lost = 1 / min(abs(1 - sheet.wave.Y), 1) if sheet.wave.mode == "X" else 1
    return np.asarray(_EPSILON * (digits_lost * graze + in_level[:, None]))
