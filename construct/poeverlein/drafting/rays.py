"""The construction's public face: one ray, or a fan."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.drafting.family import CurveFamily
from poeverlein.drafting.heights import points_needed
from poeverlein.drafting.procedure import draft
from poeverlein.drafting.readout import read_ray, summarise
from poeverlein.drafting.sheet import Drawing, Sheet
from poeverlein.errors import InputError, PoeverleinWarning
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.rays import launch
from poeverlein.rays.results import Fan, Ray

Progress = Callable[[int], object]
"""Called with the number of rays just finished."""

_BATCH_RAYS = 500
_BATCH_POINTS = 200_000


def construct(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = 0.0,
    azimuth_deg: float = 0.0,
    *,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
) -> Ray:
    """Construct one ray by Poeverlein's method.

    Incidence is from the vertical, and azimuth clockwise from magnetic north. `drawing` is
    "fine", "1948" or a `HandDrawing`. With `curves`, those take the place of equation (1).
    """
    wave, azimuth = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    angle = np.array([launch.check_incidence(incidence_deg)])
    sheet = Sheet.draw(setup, wave, azimuth, drawing, curves)
    _check_coverage(sheet, curves, angle)
    ray = draw_ray(sheet, Strata.of(setup), azimuth, float(angle[0]))
    if ray.outcome == "landed":
        launch.warn_of_limits(setup, wave, angle, azimuth, np.array([ray.range_km]))
    return ray


def construct_fan(
    setup: Setup,
    mode: str = "O",
    incidence_deg: ArrayLike = 0.0,
    azimuth_deg: float = 0.0,
    *,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    progress: Progress | None = None,
) -> Fan:
    """Construct a ray for each angle of incidence, all on one family of curves.

    The arguments are those of `construct`. `progress` is told how many more rays are finished.
    """
    wave, azimuth = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    angles = launch.check_incidences(incidence_deg)
    fan = draw_fan(setup, wave, angles, azimuth, drawing, curves, progress)
    launch.warn_of_limits(setup, wave, angles[fan.landed], azimuth, fan.range_km[fan.landed])
    return fan


def draw_ray(sheet: Sheet, strata: Strata, azimuth_deg: float, incidence_deg: float) -> Ray:
    """`construct` on a finished sheet, without checks or warnings."""
    lines = sheet.lines(np.array([incidence_deg]))
    return read_ray(lines, *draft(lines, strata), strata, incidence_deg, azimuth_deg)


def draw_fan(
    setup: Setup,
    mode: Mode,
    incidence_deg: Floats,
    azimuth_deg: float = 0.0,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    progress: Progress | None = None,
) -> Fan:
    """`construct_fan` for checked input, without warnings of the method's limits.

    Rays go through in batches, which bounds the memory and keeps the arrays in the cache.
    """
    sheet, strata = Sheet.draw(setup, mode, azimuth_deg, drawing, curves), Strata.of(setup)
    _check_coverage(sheet, curves, incidence_deg)
    points = max(points_needed(strata), 2 * len(sheet.curves.levels))
    size = int(np.clip(_BATCH_POINTS // points, 1, _BATCH_RAYS))
    batches = []
    for start in range(0, len(incidence_deg), size):
        lines = sheet.lines(incidence_deg[start : start + size])
        batches.append(summarise(lines, draft(lines, strata)[1], strata))
        if progress:
            progress(len(lines.sines))
    columns = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    redraw = partial(draw_ray, sheet, strata, azimuth_deg)
    return Fan(setup, mode, azimuth_deg, incidence_deg.copy(), _draw=redraw, **columns)


def _check_coverage(sheet: Sheet, family: CurveFamily | None, incidence_deg: Floats) -> None:
    """Handed-in curves may not reach as far out, or as far in, as a line needs."""
    if family is None:
        return
    x, sines = sheet.curves.vertices[:, 0], sheet.lines(incidence_deg).sines
    if sines.max() >= x[: sheet.curves.counts[0]].max():
        raise InputError(
            f"the line for {incidence_deg.max():g} degrees misses the outermost curve; "
            "give a steeper ray"
        )
    innermost = np.searchsorted(sheet.curves.levels, family.levels[-1], side="right") - 1
    if family.collapsed is None and sines.min() < x[sheet.curves.curve == innermost].max():
        warnings.warn(
            f"the line for {incidence_deg.min():g} degrees cuts even the innermost curve, so "
            "the top of the ray is extrapolated",
            PoeverleinWarning,
            stacklevel=3,
        )
