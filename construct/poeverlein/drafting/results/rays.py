"""The construction's public face: one ray, or a fan."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.drafting.results.board import Board, Drawing
from poeverlein.drafting.results.readout import read_ray, single_out, summarise
from poeverlein.drafting.special.family import CurveFamily
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_drift, warn_of_limits
from poeverlein.rays.results import Fan, Ray

Progress = Callable[[int], object]
"""Called with the number of rays just finished."""

_BATCH_RAYS, _BATCH_PANELS = 1000, 150_000
"""A fan is drawn in batches, whose memory is bounded even if every slab needs its own panel."""


def construct(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = launch.VERTICAL,
    azimuth_deg: float = 0.0,
    *,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    elevation_deg: float | None = None,
) -> Ray:
    """Construct one ray by Poeverlein's method.

    Incidence is from the vertical; `elevation_deg`, from the horizon, may take its place. Azimuth
    is clockwise from magnetic north. `drawing` is "fine", "1948" or a `HandDrawing`. With `curves`,
    those take the place of equation (1).
    """
    wave, azimuth = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    angle = launch.check_incidence(incidence_deg, elevation_deg)
    ray = draw_ray(Board.set_up(setup, wave, azimuth, drawing, curves), angle, warn=True)
    warn_of_limits(ray, partial(draw_fan, drawing=drawing, curves=curves))
    warn_of_drift(ray)
    return ray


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
    """Construct a ray for each angle of incidence, all on one sheet.

    The arguments are those of `construct`. `progress` is told how many more rays are finished.
    """
    wave, azimuth = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    angles = launch.check_incidences(incidence_deg, elevation_deg)
    fan = draw_fan(setup, wave, angles, azimuth, drawing, curves, progress, warn=True)
    warn_of_limits(fan, partial(draw_fan, drawing=drawing, curves=curves))
    warn_of_drift(fan)
    return fan


def draw_ray(board: Board, incidence_deg: float, *, warn: bool = False) -> Ray:
    """`construct` for checked input, on a board that is set up."""
    drawn = board.draft(np.array([incidence_deg]), warn=warn)
    return read_ray([drawn], incidence_deg, board.azimuth_deg)


def draw_rays(board: Board, incidence_deg: Floats) -> list[Ray]:
    """The same for a few dozen rays, which take less time if they are drafted together."""
    drawn = board.draft(incidence_deg)
    angles = enumerate(incidence_deg.tolist())
    return [read_ray([single_out(drawn, i)], angle, board.azimuth_deg) for i, angle in angles]


def draw_fan(
    setup: Setup,
    mode: Mode,
    incidence_deg: Floats,
    azimuth_deg: float = 0.0,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    progress: Progress | None = None,
    *,
    warn: bool = False,
) -> Fan:
    """`construct_fan` for checked input. It will `warn` only of rays that it cannot resolve."""
    board = Board.set_up(setup, mode, azimuth_deg, drawing, curves)
    return draw_fan_on(board, incidence_deg, progress, warn=warn)


def draw_fan_on(
    board: Board, incidence_deg: Floats, progress: Progress | None = None, *, warn: bool = False
) -> Fan:
    """`draw_fan` on a board that is set up."""
    panels = len(board.sheet.strata.X) + len(board.rule.family)
    size, batches = int(np.clip(_BATCH_PANELS // panels, 1, _BATCH_RAYS)), []
    for start in range(0, len(incidence_deg), size):
        angles = incidence_deg[start : start + size]
        batches.append(summarise(board.draft(angles, warn=warn)))
        if progress:
            progress(len(angles))
    columns = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    redraw = partial(draw_ray, board)
    setup, mode = board.sheet.strata.setup, board.sheet.wave.mode
    return Fan(setup, mode, board.azimuth_deg, incidence_deg.copy(), _draw=redraw, **columns)
