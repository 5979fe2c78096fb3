"""Fans of rays: by the short cut, or drawn one by one where that has to be."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.drafting.diagram import Diagram
from poeverlein.drafting.procedure import draw_ray
from poeverlein.families import limits
from poeverlein.families.family import CurveFamily
from poeverlein.families.sheet import Sheet
from poeverlein.fans.board import Board
from poeverlein.fans.readout import Columns
from poeverlein.medium.setup import Mode, Setup
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_drift, warn_of_limits
from poeverlein.rays.drawings import Drawing, HandDrawing, hand_of
from poeverlein.rays.ray import MEASURES, Fan, Ray

Progress = Callable[[int], object]
"""Called with the number of rays just finished."""

_BATCH_RAYS, _BATCH_PANELS, _BATCH_DRAWN = 1000, 150_000, 20
"""A fan is made in batches, whose memory is bounded even if every slab needs its own panel."""


def construct_fan(
    setup: Setup,
    mode: str = "O",
    incidence_deg: ArrayLike = launch.VERTICAL,
    azimuth_deg: float = 0.0,
    *,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    progress: Progress | None = None,
    elevation_deg: ArrayLike | None = None,
) -> Fan:
    """Find the ray for each of many angles of incidence.

    A "fine" fan takes a short cut to the results of `construct`, and keeps no paths. It refuses
    and warns as `construct` does.

    Parameters
    ----------
    setup : Setup
        The frequency, the Earth's field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    incidence_deg : array_like
        The angles of incidence, in degrees from the vertical: at least 0, and below 90.
    azimuth_deg : float
        The direction of the launch, in degrees clockwise from magnetic north.
    drawing : {"fine", "1948"} or HandDrawing
        "fine" is as accurate as a numeric tracer. "1948" has ten curves, as a hand would draw
        them, and a `HandDrawing` varies that.
    curves : CurveFamily, optional
        Curves that take the place of equation (1), such as those of a scan.
    progress : callable, optional
        It is called now and then with the number of rays just finished.
    elevation_deg : array_like, optional
        The launches in degrees above the horizon, in place of `incidence_deg`.

    Returns
    -------
    Fan
        An array for each of a ray's values. ``fan[i]`` draws ray i in full.

    Examples
    --------
    >>> import poeverlein as pv
    >>> fan = pv.construct_fan(pv.PAPER, "O", [10, 24.1])
    >>> fan.range_km.round(2).tolist(), fan.reflection.tolist()
    ([107.41, 266.99], ['cusp', 'smooth'])
    """
    wave = launch.check_wave(setup, mode)
    angles = launch.check_incidences(incidence_deg, elevation_deg)
    azimuth = launch.check_azimuth(azimuth_deg)
    return fan_with_warnings(setup, wave, angles, azimuth, drawing, curves, progress)


def fan_with_warnings(
    setup: Setup,
    mode: Mode,
    incidence_deg: Floats,
    azimuth_deg: float,
    drawing: Drawing,
    curves: CurveFamily | None,
    progress: Progress | None,
    *,
    one_by_one: bool = False,
) -> Fan:
    """`construct_fan` for checked angles. With `one_by_one`, it takes no short cut."""
    board = Board.set_up(setup, mode, azimuth_deg, curves)
    fan = draw_fan_on(
        board, incidence_deg, progress, hand_of(drawing), warning=True, one_by_one=one_by_one
    )
    warn_of_limits(fan, partial(draw_fan, drawing=drawing, curves=curves))
    warn_of_drift(fan)
    return fan


def draw_fan(
    setup: Setup,
    mode: Mode,
    incidence_deg: Floats,
    azimuth_deg: float = 0.0,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    *,
    warning: bool = False,
) -> Fan:
    """`construct_fan` for checked input. Its only `warning` is of rays that it cannot resolve."""
    board = Board.set_up(setup, mode, azimuth_deg, curves)
    return draw_fan_on(board, incidence_deg, hand=hand_of(drawing), warning=warning)


def draw_fan_on(
    board: Board,
    incidence_deg: Floats,
    progress: Progress | None = None,
    hand: HandDrawing | None = None,
    *,
    warning: bool = False,
    one_by_one: bool = False,
) -> Fan:
    """`draw_fan` on a board that is set up. A hand drawing has no short cut."""
    sheet, batches = board.sheet, []
    limits.check_coverage(sheet, incidence_deg, warning=warning)
    work, size = board.columns, int(np.clip(_BATCH_PANELS // len(sheet.strata.X), 1, _BATCH_RAYS))
    if hand or one_by_one:
        work, size = partial(_one_by_one, sheet, hand), _BATCH_DRAWN
    for start in range(0, len(incidence_deg), size):
        angles = incidence_deg[start : start + size]
        batches.append(work(angles))
        if progress:
            progress(len(angles))
    columns, errors_km = zip(*batches, strict=True)
    if warning:
        limits.warn_if_unresolved(sheet, incidence_deg, np.concatenate(errors_km))
    joined = {name: np.concatenate([batch[name] for batch in columns]) for name in columns[0]}
    setup, mode, redraw = sheet.strata.setup, sheet.wave.mode, partial(ray_on, sheet, hand=hand)
    return Fan(setup, mode, sheet.azimuth_deg, incidence_deg.copy(), _draw=redraw, **joined)


def ray_on(sheet: Sheet, incidence_deg: float, hand: HandDrawing | None = None) -> Ray:
    """One ray in full: `construct` for a checked angle, without warnings."""
    return draw_ray(Diagram.rule(sheet, incidence_deg, hand))


def _one_by_one(
    sheet: Sheet, hand: HandDrawing | None, incidence_deg: Floats
) -> tuple[Columns, Floats]:
    """The same columns as `Board.columns` gives, from whole drawings."""
    diagrams = [Diagram.rule(sheet, angle, hand) for angle in incidence_deg.tolist()]
    rays = [draw_ray(diagram) for diagram in diagrams]
    names = *MEASURES, "absorption_db", "outcome"
    columns = {name: np.array([getattr(ray, name) for ray in rays]) for name in names}
    columns["reflection"] = np.array([ray.reflection or "" for ray in rays], "U7")
    return columns, np.array([diagram.error_km for diagram in diagrams])
