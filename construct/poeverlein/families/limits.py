"""Which rays a sheet can serve, and how accurately."""

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.errors import warn
from poeverlein.families.filled import FilledFamily
from poeverlein.families.sheet import Sheet
from poeverlein.medium.setup import sin_deg
from poeverlein.medium.window_direction import window_sine
from poeverlein.rays.launch import FLATTEST_DEG, ruled_deg

PROMISED_KM, PROMISED_ELSEWHERE_KM = 1e-4, 1e-2
"""What `fine` promises: on equation (1)'s ovals; and on other curves, or by the cusp limit."""

_BESIDE_CUSP_LIMIT_DEG = 0.05

_THINNEST_X = 1e-12
"""A steep O ray is delayed in a layer at X = 1 that is about as thick as the squares of the line's
distance and the window's. In a thinner one than this, no level can be placed."""


def check_coverage(sheet: Sheet, incidence_deg: ArrayLike, *, warning: bool = True) -> None:
    """Curves that were handed in may not reach as far out, or as far in, as a line needs."""
    if isinstance(sheet.surfaces, FilledFamily):
        sheet.surfaces.check_coverage(sheet.plane, np.atleast_1d(incidence_deg), warning=warning)


def warn_if_unresolved(sheet: Sheet, angles_deg: ArrayLike, errors_km: ArrayLike) -> None:
    """Warn of the worst of these rays, given their estimated errors."""
    incidence_deg, error_km = np.atleast_1d(angles_deg, errors_km)
    strata, wave, tip = sheet.strata, sheet.wave, window_sine(sheet.strata)
    if strata.earth.radius_km is None:
        error_km = np.where(incidence_deg > FLATTEST_DEG, np.inf, error_km)
    if wave.mode == "O" and wave.has_corner and strata.X.max() >= 1:
        distance = sin_deg(ruled_deg(strata.setup, incidence_deg))
        error_km = np.where(tip**2 + distance**2 < _THINNEST_X, np.inf, error_km)
    is_hard = abs(incidence_deg - np.degrees(np.arcsin(min(tip, 1)))) < _BESIDE_CUSP_LIMIT_DEG
    is_hard |= isinstance(sheet.surfaces, FilledFamily) or not wave.nested
    is_beyond = ~(error_km <= np.where(is_hard, PROMISED_ELSEWHERE_KM, PROMISED_KM))
    if is_beyond.any():
        worst = np.where(is_beyond, error_km, 0).argmax()
        size = f"{1e3 * error_km[worst]:.1g} m" if error_km[worst] < 0.01 else "more than usual"
        warn(
            f"the drawing cannot resolve the ray at {incidence_deg[worst]:.10g} degrees and "
            f"{strata.setup.frequency_mhz:g} MHz, which may be off by {size}; "
            "check it with the numeric tracer"
        )
