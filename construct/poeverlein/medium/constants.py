"""Constants of the magneto-ionic theory, from CODATA 2022.

They are written out because importing `scipy.constants` takes longer than tracing a ray.
A test holds them to scipy's.
"""

import math

_CHARGE_C = 1.602176634e-19
_MASS_KG = 9.1093837139e-31
_PERMITTIVITY_F_M = 8.8541878188e-12

DENSITY_PER_MHZ2 = (2e6 * math.pi / _CHARGE_C) ** 2 * _PERMITTIVITY_F_M * _MASS_KG
"""Electrons per m³ at a plasma frequency of 1 MHz."""

GYRO_MHZ_PER_NT = _CHARGE_C / _MASS_KG / (2 * math.pi) * 1e-15

LIGHT_M_MHZ = 299.792458
"""Wavelength in metres times frequency in MHz."""


def plasma_mhz(density_m3: float) -> float:
    """The plasma frequency of this many electrons per m³."""
    return math.sqrt(density_m3 / DENSITY_PER_MHZ2)
