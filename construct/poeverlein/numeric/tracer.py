"""Tracing one ray: how accurately, and what to try if it is lost."""

import math
from itertools import product

from poeverlein.arrays import Floats
from poeverlein.errors import TracingError
from poeverlein.medium.setup import Mode, Setup
from poeverlein.medium.strata import Strata
from poeverlein.medium.window_direction import window_sine
from poeverlein.numeric.flight import Flight
from poeverlein.numeric.hamiltonian import NEGLIGIBLE_Y
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_limits
from poeverlein.rays.ray import Endings, Ray

_QUICK, _CAREFUL = 1e-10, 1e-12
_GOOD_RESIDUAL = 3e-9
"""A ray that strays further at the quick tolerance is traced again at the careful one."""

_WINDOW_GAP = 3e-3
"""Times √Y sin²φ₀, this is how far from X = 1 the ray through the window begins its jump."""

_MARGINS = 1e-6, 1e-5, 1e-4, 1e-3
"""How far beside the window a ray is aimed, in sin φ₀. Only a vertical field needs the last two."""


def integrate(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = launch.VERTICAL,
    azimuth_deg: float = 0.0,
    *,
    elevation_deg: float | None = None,
) -> Ray:
    """Trace one ray by Hamilton's equations in three dimensions.

    This is the independent check on `construct`, with which it shares no dispersion code.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    incidence_deg : float
        The launch's angle from the vertical, in degrees, from 0 to below 90.
    azimuth_deg : float
        The launch's direction, in degrees clockwise from magnetic north.
    elevation_deg : float, optional
        The launch's angle above the horizon, in degrees, in place of `incidence_deg`.

    Returns
    -------
    Ray
        With its `hamiltonian_residual`, and without a `construction`.

    Raises
    ------
    InputError
        If an angle is out of range, or the wave has no rays, like X at the gyrofrequency.
    TracingError
        If the ray leaves its dispersion surface or cannot be followed.

    Warns
    -----
    PoeverleinWarning
        If a flat Earth, a table's edge, the window or collisions make the ray doubtful.

    Examples
    --------
    >>> import poeverlein as pv
    >>> ray = pv.integrate(pv.PAPER, "O", incidence_deg=24.1)
    >>> ray.outcome, round(ray.range_km, 2)
    ('landed', 266.99)
    """
    wave, azimuth = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    angle = launch.check_incidence(incidence_deg, elevation_deg)
    ray = trace_ray(setup, wave, angle, azimuth)
    warn_of_limits(ray, _trace_rays)
    return ray


def _trace_rays(setup: Setup, mode: Mode, incidence_deg: Floats, azimuth_deg: float) -> Endings:
    return Endings.of([trace_ray(setup, mode, a, azimuth_deg) for a in incidence_deg.tolist()])


def trace_ray(setup: Setup, mode: Mode, incidence_deg: float, azimuth_deg: float = 0.0) -> Ray:
    """`integrate` for checked input, without warnings."""
    strata, sine = Strata.of(setup), math.sin(math.radians(incidence_deg))
    for aimed, tolerance in product(_sines_to_try(strata, sine, azimuth_deg), (_QUICK, _CAREFUL)):
        flight = Flight(strata, mode, incidence_deg, azimuth_deg, aimed, tolerance)
        try:
            ray = flight.fly()
            if tolerance == _CAREFUL or flight.residual < _GOOD_RESIDUAL:
                return ray
        except (TracingError, ArithmeticError) as error:
            failure = error
    raise TracingError(
        f"the numeric tracer failed on the {mode} ray at {incidence_deg:g} degrees: {failure}"
    )


def trace_through_window(setup: Setup, azimuth_deg: float) -> Ray:
    """The O ray aimed exactly at the window, carried on as a Z ray beyond X = 1."""
    strata = Strata.of(setup)
    sine = window_sine(strata)
    incidence_deg, gap = math.degrees(math.asin(sine)), _WINDOW_GAP * math.sqrt(setup.Y) * sine**2
    return Flight(strata, "O", incidence_deg, azimuth_deg, sine, _CAREFUL, gap).fly()


def _sines_to_try(strata: Strata, sine: float, azimuth_deg: float) -> list[float]:
    """At the window two surfaces meet in a point and no ray is defined: pass just beside it."""
    setup, window = strata.setup, window_sine(strata)
    aside = abs(setup.field_direction(azimuth_deg)[1]) * math.sqrt(setup.Y / (1 + setup.Y))
    margins = _MARGINS if window < 1e-5 else _MARGINS[:2]
    near = [m for m in margins if math.hypot(sine - window, aside) < m and setup.Y > NEGLIGIBLE_Y]
    beside = [window + m if sine >= window or window < 2 * m else window - m for m in near]
    return beside if len(near) == len(margins) else [sine, *beside]
