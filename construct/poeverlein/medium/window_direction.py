"""The window: the direction whose line passes through the tip of the collapsed O curve."""

import math

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.medium.index import collapsed_half_length
from poeverlein.medium.profiles import formula_near
from poeverlein.medium.setup import Setup, sin_deg, wavenumber_per_km
from poeverlein.medium.strata import Strata

_GENTLEST_GRADIENT = 1e-12
"""dX/dz per km that stands in for a ledge at X = 1, through which nothing tunnels."""


def window_sine(strata: Strata) -> float:
    """sin φ₀ of the window. On a sphere it may exceed 1, and then no ray from the ground has it."""
    return _tip(strata.setup) * enlargement_at_one(strata)


def enlargement_at_one(strata: Strata) -> float:
    """The enlargement where X first is 1, or at the peak of a layer that falls short of it."""
    if strata.earth.radius_km is None:
        return 1.0
    height = strata.first_height_km(min(1.0, strata.X.max()))
    return float(strata.earth.enlargement(height or 0.0))


def window_transmission(strata: Strata, incidence_deg: ArrayLike, azimuth_deg: float) -> Floats:
    """The share of an O ray's power that tunnels through X = 1, after Mjølhus (1984).

    The formula holds for a slowly varying layer and for directions near the window.
    """
    setup, height = strata.setup, strata.first_height_km(1.0)
    sine = sin_deg(np.asarray(incidence_deg, float)) / enlargement_at_one(strata)
    if height is None or setup.Y == 0:
        return np.asarray(np.zeros_like(sine))
    gradient = formula_near(setup.profile, height)(height)[1] / setup.critical_density_m3
    k0_L = wavenumber_per_km(setup) / max(abs(gradient), _GENTLEST_GRADIENT)
    Y, sin2_dip = setup.Y, sin_deg(setup.dip_deg) ** 2
    D = (1 + Y) * sin2_dip + (1 - sin2_dip) / 2
    along = abs(sine * math.cos(math.radians(azimuth_deg))) - _tip(setup)
    across = sine * sin_deg(azimuth_deg)
    barrier = math.sqrt(Y / D) / 2 * ((1 + Y) / D * along**2 + across**2)
    return np.asarray(np.exp(-math.pi * k0_L * barrier))


def _tip(setup: Setup) -> float:
    return collapsed_half_length(setup.Y) * float(setup.field_direction()[0])
