"""A family of n(φ) curves as a value: to hand to the construction, to store, or to print."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, number, one_of
from poeverlein.medium.setup import MODES, Mode, Setup
from poeverlein.medium.surfaces import Formula, Plane
from poeverlein.rays.launch import check_wave

Curve = shapely.LineString | shapely.Point
MAX_LEVELS = 2002
_FEWEST_VERTICES = 12
_SAME_LEVEL = 1e-9
_SAME_VERTEX = 1e-13


@dataclass(frozen=True, init=False, eq=False)
class CurveFamily:
    """Closed n(φ) curves in the magnetic meridian, with north to the right and up upward.

    Hand one to `construct` as `curves`, and it takes the place of equation (1).

    Parameters
    ----------
    levels : iterable of float
        X for each curve, rising.
    curves : iterable of array_like or of shapely.LineString
        The vertices of each, as rows of (n sin φ, n cos φ). The last curve may be collapsed: two
        vertices for a segment, or one for a point.
    mode : {"O", "X"}, optional
        The wave that was drawn. If it is given, the curves refuse to serve the other.
    setup : Setup, optional
        The set-up that they were drawn for. If it is given, they refuse another Y or dip.
    """

    levels: tuple[float, ...]
    curves: tuple[Curve, ...]
    mode: Mode | None
    setup: Setup | None

    def __init__(
        self,
        levels: Iterable[float],
        curves: Iterable[ArrayLike | shapely.Geometry],
        mode: Mode | None = None,
        setup: Setup | None = None,
    ) -> None:
        levels, curves = check_levels(levels), list(curves)
        if len(levels) != len(curves):
            raise InputError(f"{len(curves)} curves but {len(levels)} levels; give one for each")
        if mode is not None:
            one_of("mode", mode, MODES)
        shapes = tuple(_shape(c, X, levels[-1] == X) for c, X in zip(curves, levels, strict=True))
        vars(self).update(levels=levels, curves=shapes, mode=mode, setup=setup)
        if len(self.rings) < 2:
            raise InputError("the family has only one closed curve; give at least two")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CurveFamily) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    @property
    def _content(self) -> tuple[object, ...]:
        """It makes no difference which way round a curve runs."""
        return self.levels, tuple(shapely.normalize(self.curves)), self.mode, self.setup

    def __repr__(self) -> str:
        return (
            f"CurveFamily({len(self.levels)} curves, X = {self.levels[0]:g} to {self.levels[-1]:g})"
        )

    @cached_property
    def rings(self) -> list[Floats]:
        """The vertices of each closed curve, clockwise, without repeating the first."""
        rings = [shapely.get_coordinates(c) for c in self.curves]
        return [r[-1:0:-1] if shapely.LinearRing(r).is_ccw else r[:-1] for r in rings if len(r) > 2]

    @property
    def collapsed(self) -> Floats | None:
        """The two ends of the collapsed curve, if there is one."""
        last = shapely.get_coordinates(self.curves[-1])
        return last[[0, -1]] if len(last) <= 2 else None

    @cached_property
    def nested(self) -> bool:
        """Whether each curve lies inside the one before."""
        return are_nested(self.rings)


def are_nested(rings: Iterable[Floats]) -> bool:
    """Whether each of these closed curves lies inside the one before."""
    return all(outer.contains(inner) for outer, inner in pairwise(map(shapely.Polygon, rings)))


def check_fits(family: CurveFamily, setup: Setup, mode: Mode) -> None:
    """Refuse a wave other than the one that the curves were drawn for."""
    if not isinstance(family, CurveFamily):
        raise InputError(f"curves is a {type(family).__name__}; give a CurveFamily")
    if family.mode not in (None, mode):
        raise InputError(f"these are {family.mode} curves; give mode {family.mode}, not {mode}")
    drawn = family.setup or setup
    if abs(drawn.Y - setup.Y) > 1e-6 or abs(drawn.dip_deg - setup.dip_deg) > 1e-6:
        raise InputError(
            f"these curves are for Y = {drawn.Y:.5g} and dip {drawn.dip_deg:g}, not "
            f"Y = {setup.Y:.5g} and dip {setup.dip_deg:g}; use the set-up they were drawn for"
        )


def check_levels(levels: Iterable[float]) -> tuple[float, ...]:
    """Refuse levels that do not rise."""
    checked = tuple(number("a curve's level X", X, 0.0, 1000.0) for X in levels)
    if not 2 <= len(checked) <= MAX_LEVELS:
        raise InputError(f"there are {len(checked)} levels; give 2 to {MAX_LEVELS}")
    for a, b in pairwise(checked):
        if b <= a:
            raise InputError(f"level {b:g} follows {a:g}; give rising levels, outermost first")
    return checked


def draw_family(setup: Setup, mode: str, levels: Iterable[float] | None = None) -> CurveFamily:
    """Draw the n(φ) curves of equation (1) in the magnetic meridian, as in the paper's Fig. 1.

    Parameters
    ----------
    setup : Setup
        The frequency, the Earth's field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    levels : iterable of float, optional
        X for each curve, rising. By default there are ten, evenly spaced from X = 0, and the
        collapsed one.

    Returns
    -------
    CurveFamily
        To store with `write_curves`, or to alter and hand to `construct`.

    Examples
    --------
    >>> import poeverlein as pv
    >>> pv.draw_family(pv.PAPER, "O")
    CurveFamily(11 curves, X = 0 to 1)
    """
    wave, plane = Formula(check_wave(setup, mode), setup.Y), Plane(setup.field_direction())
    X = check_levels(np.linspace(0, wave.top, 11) if levels is None else levels)
    if X[-1] > wave.top + _SAME_LEVEL:
        raise InputError(f"level {X[-1]:g} has no {mode} curve; give levels up to {wave.top:.6g}")
    curves = [
        wave.section(plane, level) if level < wave.top - _SAME_LEVEL else wave.collapsed(plane)
        for level in X
    ]
    return CurveFamily(X, curves, wave.mode, setup)


def _shape(curve: ArrayLike | shapely.Geometry, level: float, may_collapse: bool) -> Curve:
    name = f"the curve for X = {level:g}"
    try:
        is_shape = isinstance(curve, shapely.Geometry)
        points = np.array(shapely.get_coordinates(curve) if is_shape else curve, float, ndmin=2)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} is not a list of points; give pairs of numbers") from None
    if points.ndim != 2 or points.shape[1] != 2 or not len(points) or not (abs(points) < 1e3).all():
        raise InputError(f"{name} is not a list of points; give pairs of numbers in units of n")
    is_new = (abs(np.diff(points, axis=0)) > _SAME_VERTEX).any(axis=1)
    points = points[np.append(True, is_new)]
    if may_collapse and len(points) <= 2:
        return shapely.LineString(points) if len(points) == 2 else shapely.Point(points[0])
    if np.allclose(points[0], points[-1], rtol=0, atol=_SAME_VERTEX):
        points = points[:-1]
    if len(points) < _FEWEST_VERTICES:
        raise InputError(f"{name} has {len(points)} vertices; give at least {_FEWEST_VERTICES}")
    area = shapely.Polygon(points)
    if not area.is_valid or not area.contains(shapely.Point(0, 0)):
        raise InputError(f"{name} crosses itself or does not go round the origin; redraw it")
    return shapely.LineString(np.vstack([points, points[:1]]))
