"""Steps 4 and 5: chain the directions into a polygon, and patch its turn with a parabola."""

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.drafting.course import Course
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.sheet import Lines, SlopeRule
from poeverlein.drafting.turn import reverses


def chain_polygon(lines: Lines, crossings: Crossings, rule: SlopeRule) -> tuple[Course, Bools]:
    """Join straight pieces, each at its own level. Also return which pieces are parabolas.

    Every interval between two crossings gets two pieces, one from either crossing.
    """
    is_turn = crossings.is_turn
    slopes = np.zeros((4, len(crossings)))
    slopes[:, ~is_turn] = lines.slopes(crossings[~is_turn])
    i = np.flatnonzero(crossings.ray[:-1] == crossings.ray[1:])
    X_a, X_b = crossings.X[i], crossings.X[i + 1]
    # The piece that ends in a cusp keeps the direction of its only crossing.
    slope_a, slope_b = slopes[:, i + is_turn[i]], slopes[:, i + 1 - is_turn[i + 1]]
    boundary = (X_a + X_b) / 2
    if rule == "mid-layer":
        boundary[X_a * X_b == 0] = _first_boundary(lines.sheet.curves.levels)
    else:
        at_cusp = is_turn[i] | is_turn[i + 1]
        slope_a = slope_b = _averaged(lines, slope_a, slope_b, at_cusp)
    boundary = np.where(is_turn[i], X_b, np.where(is_turn[i + 1], X_a, boundary))

    ends = np.stack([_interleave(X_a, boundary), _interleave(boundary, X_b)])
    rise = ends[1] - ends[0]
    rates = np.stack([_interleave(slope_a, slope_b) * rise, np.zeros((4, len(rise)))])
    X = np.stack([ends[0], rise, np.zeros_like(rise)])
    q_a, q_b = crossings.q[i], crossings.q[i + 1]
    q_between = q_a + (q_b - q_a) * (boundary - X_a) / np.where(X_b == X_a, 1, X_b - X_a)
    q = np.stack([_interleave(q_a, q_between), _interleave(q_between - q_a, q_b - q_between)])
    turns = _interleave(np.zeros(len(i)), is_turn[i + 1].astype(float)) > 0

    rounded = np.flatnonzero(turns)[~reverses(lines, crossings[is_turn])]
    turn = i[rounded // 2] + 1
    _patch_parabolas(X, rates, rounded, slopes[:, turn - 1], slopes[:, turn + 1])
    curved = X[2] != 0
    keep = (rise != 0) | turns
    ray = np.repeat(crossings.ray[i], 2)
    pieces = ends[:, keep], X[:, keep], q[:, keep], rates[..., keep]
    return Course(ray[keep], *pieces, turns[keep]), curved[keep]


def _patch_parabolas(
    X: Floats, rates: Floats, before: Ints, arriving: Floats, leaving: Floats
) -> None:
    """Replace the two pieces at each horizontal turn by the halves of one tilted parabola.

    It joins the last crossings with their own slopes, and has its apex at the touching level.
    """
    after = before + 1
    up, down = X[1, before], X[1, after]
    first, last = 2 * up * arriving, 2 * down * leaving
    rates[:, :, before] = first, (last - first) / 2
    rates[:, :, after] = (first + last) / 2, (last - first) / 2
    X[1:, before] = 2 * up, -up
    X[1:, after] = 0 * down, down


def _averaged(lines: Lines, a: Floats, b: Floats, at_cusp: Bools) -> Floats:
    """The mean of two slopes. At a cusp the second is that of the collapsed curve's normal."""
    slope = (a + b) / 2
    if lines.sheet.hand is None:
        # The fine drawing averages flat directions as rise over run, which is true to a parabola.
        flat = (a[0] * b[0] > 1) & ~at_cusp
        slope[0, flat] = 2 / (1 / a[0, flat] + 1 / b[0, flat])
    if lines.sheet.collapsed is not None:
        across, up = lines.sheet.collapsed[1] - lines.sheet.collapsed[0]
        if abs(across) > 1e-4:
            slope[0, at_cusp] = (a[0, at_cusp] - up / across) / 2
    slope[2, at_cusp] *= 2  # the delay grows as 1/√(depth), whose mean is twice its first value
    return slope


def _first_boundary(levels: Floats) -> float:
    """Where the first curve's layer begins, if it is to be as thick below the curve as above."""
    return float(np.clip(1.5 * levels[1] - 0.5 * levels[min(2, len(levels) - 1)], 0, levels[1] / 2))


def _interleave(a: Floats, b: Floats) -> Floats:
    return np.stack([a, b], axis=-1).reshape(*a.shape[:-1], -1)
