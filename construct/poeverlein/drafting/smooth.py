"""Replace the polygon by a smooth curve, and add up the paths and the absorption along it."""

import numpy as np
import shapely
from numpy.polynomial import legendre

from poeverlein.arrays import Floats, on_straight_lines
from poeverlein.drafting import fine
from poeverlein.drafting.diagram import Diagram
from poeverlein.drafting.levels import Readings
from poeverlein.drafting.parabola import widening
from poeverlein.drafting.turn import Span
from poeverlein.errors import InputError
from poeverlein.medium.setup import sin_deg
from poeverlein.rays.distances import Distances
from poeverlein.rays.path_so_far import PathSoFar, Points
from poeverlein.rays.ray import Ray

_ALONG_PIECE = np.linspace(0, 1, 49)[1:]
_INTEGRAL = legendre.legint(np.eye(fine.POINTS), lbnd=-1)
"""From the Legendre coefficients of a polynomial to those of its integral."""

_SAG_KM, _FEWEST_POINTS = 2e-4, 4
"""How far the chords between the points of a `fine` path may lie from the curve."""


def smooth(polygon: shapely.Geometry, turn_km: float) -> shapely.LineString:
    """Draw a smooth curve through the corners of a climb or of a descent.

    It passes each corner in the direction of the parabola through that corner and its neighbours.
    The curve is a cubic in u = √(depth below the turn), which lets it end horizontally.

    Parameters
    ----------
    polygon : shapely.LineString
        The corners, as (range, height) in km. The apex may be the first or the last.
    turn_km : float
        The height at which the ray turns, in km.

    Returns
    -------
    shapely.LineString
        (range, height) in km, with 48 points for each side of the polygon.

    Examples
    --------
    >>> import poeverlein as pv
    >>> climb = pv.steps.chain([(1, 3), (1, 1)], thickness_km=[3, 1])
    >>> pv.steps.smooth(climb, turn_km=4).coords[24]  # on the parabola through the corners
    (0.5, 1.75)
    """
    x, height = shapely.get_coordinates(polygon).T
    side = np.sign(height.mean() - turn_km)  # −1 below the turn, as is usual
    depth = side * (height - turn_km)
    deeper = np.diff(depth)
    if len(x) < 2 or depth.min() < 0 or deeper.min() * deeper.max() <= 0:
        raise InputError(f"the corners must only climb or only descend, not past {turn_km:g} km")
    u = np.sqrt(depth)
    slope = np.gradient(x, u, edge_order=2 if len(u) > 2 else 1)[:, None]

    # A row for each side, along which t runs to 1. The curve bulges from it to meet both slopes.
    du, dx, t = np.diff(u)[:, None], np.diff(x)[:, None], _ALONG_PIECE
    bulge = t * (1 - t) * ((1 - t) * (slope[:-1] * du - dx) - t * (slope[1:] * du - dx))
    curve_x, curve_u = x[:-1, None] + t * dx + bulge, u[:-1, None] + t * du
    points = np.column_stack([curve_x.ravel(), turn_km + side * curve_u.ravel() ** 2])
    return shapely.LineString(np.vstack([[x[0], height[0]], points]))


def smooth_ray(parts: list[Readings | Span], runs_km: Floats, diagram: Diagram) -> Ray:
    """The finished ray, given how far each of its pieces was drawn."""
    sheet = diagram.sheet
    path = PathSoFar(sheet.strata, diagram.incidence_deg)
    for part in parts:
        if isinstance(part, Span):
            span = part
            path.add_straight_leg(span.start_km, span.end_km)
        else:
            span = part.levels.span
            own_runs, runs_km = np.split(runs_km, [len(part.levels.thickness_km)])
            steps = _steps(part, own_runs)
            n_cos_phi = part.crossings[:, 1] / sheet.earth.enlargement(part.levels.height_km)
            if diagram.hand:
                points = _by_hand(part, steps, n_cos_phi, path.end)
            else:
                points = _polynomial(span, steps, n_cos_phi)
            path.add(points, span.end_km)
        if span.turn and span.ends_in_turn:
            path.mark_turn(span.turn)
    return path.as_ray(sheet.wave.mode, sheet.azimuth_deg)


def _steps(read: Readings, runs_km: Floats) -> Floats:
    """The `Distances` that each piece covers, given how far it was drawn."""
    levels = read.levels
    straight = Distances(*(read.rates @ levels.shares.T * levels.thickness_km))
    # Toward any turn, a cusp too, the signal slows down by the parabola's law.
    slowing = np.where(levels.at_turn, widening(levels.below_turn), 1)
    lateral = levels.diagram.shrink * straight.lateral * np.where(levels.in_parabola, slowing, 1)
    # The phase path is sin φ₀ × range + ∫ n cos φ dh, so it follows the run as that was drawn.
    sine = sin_deg(levels.diagram.incidence_deg)
    phase = straight.phase_path + sine * (runs_km - straight.range)
    return np.array(
        [runs_km, lateral, slowing * straight.group_path, phase, slowing * straight.absorption]
    )


def _polynomial(span: Span, steps: Floats, n_cos_phi: Floats) -> Points:
    """In `fine`: the polynomial in u through the same directions, which ends with the polygon."""
    u_start, u_end = span.u(span.start_km), span.u(span.end_km)
    coefficients = fine.TO_POLYNOMIAL / fine.WEIGHTS @ steps.T  # a column for each distance
    # The chords' sag follows from the terms of the second degree in range and in height.
    bulge_km = np.hypot(coefficients[1, 0] / 2, (u_end - u_start) ** 2 / 4)
    t = np.linspace(-1, 1, _FEWEST_POINTS + int(np.sqrt(bulge_km / _SAG_KM)))[1:]
    basis = legendre.legvander(t, fine.POINTS)
    heights = span.height_at(u_start + (u_end - u_start) * (t + 1) / 2)
    covered = (basis @ _INTEGRAL @ coefficients).T
    return Points(heights, covered, basis[:, :-1] @ fine.TO_POLYNOMIAL @ n_cos_phi)


def _by_hand(read: Readings, steps: Floats, n_cos_phi: Floats, start: Points) -> Points:
    """In `1948`: the curve through the corners. All else is read off between them."""
    levels, span = read.levels, read.levels.span
    at_corners = np.insert(steps.cumsum(axis=1), 0, 0, axis=1)
    corners_km = span.start_km + span.sense * np.append(0, levels.thickness_km.cumsum())
    corners_km[-1] = span.end_km
    # A ray that reverses does not end horizontally, so it is smoothed as if it turned far above.
    turn_km = span.turn_km if span.turn == "smooth" else 4 * span.middle_km
    curve = smooth(shapely.LineString(np.column_stack([at_corners[0], corners_km])), turn_km)
    x, heights = shapely.get_coordinates(curve)[1:].T
    u = span.u(heights)
    covered = on_straight_lines(u, span.u(corners_km), at_corners)
    covered[0] = x  # the range
    known_u = span.u(np.append(span.start_km, levels.height_km))
    return Points(
        heights, covered, on_straight_lines(u, known_u, np.append(start.n_vertical, n_cos_phi))
    )
