"""What adds up along a ray, and how much of it each km of height adds."""

from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.absorption import damping
from poeverlein.medium.collisions import DB_PER_NEPER
from poeverlein.medium.earth import Earth
from poeverlein.medium.index import group_product
from poeverlein.medium.setup import Mode, Setup, collision_ratio, wavenumber_per_km
from poeverlein.medium.surfaces import Plane


class Distances(NamedTuple):
    """Arrays of distances have these as their first axis."""

    range: Floats
    lateral: Floats
    group_path: Floats
    phase_path: Floats
    absorption: Floats
    """In dB, where the others are in km."""


IMPORTANCE = np.array([1, 1, 0.1, 0.1, 1])
"""Of an error in each. The paths may be ten times as far off as the positions."""


class Directions(NamedTuple):
    """Directions of a ray. Only the ratios of the three parts matter."""

    along: Floats
    left: Floats
    up: Floats


def per_km_of_height(
    setup: Setup,
    mode: Mode,
    plane: Plane,
    height_km: Floats,
    X: Floats,
    crossing: Floats,
    normal: Directions,
) -> Distances:
    """Range and lateral offset are the normal's slopes. The rest follows from n and φ.

    `crossing` is (n sin φ, n cos φ) as it is drawn, which is enlarged over a curved Earth.
    """
    (x, z), enlargement = crossing, Earth(setup.earth_radius_km).enlargement(height_km)
    # A piece's horizontal length counts R/(R + h) on the ground, and so does an enlarged n.
    per_km = 1 / (abs(normal.up) * enlargement)
    phase = (x * normal.along + z * normal.up) * per_km
    sin, cos = plane.alpha_at(x, z)
    n_squared = (x * x + z * z) / enlargement**2
    group = phase * group_product(mode, X, setup.Y, sin * sin, cos * cos) / n_squared
    absorption = np.zeros_like(phase)
    if setup.collisions:  # the wave decays along its normal, as its phase advances
        n, Z = np.sqrt(n_squared), collision_ratio(setup, height_km)
        with np.errstate(invalid="ignore"):  # where a line has missed its curve
            chi = damping(mode, X, setup.Y, Z, sin * sin, cos * cos, n)
        absorption = DB_PER_NEPER * wavenumber_per_km(setup) * chi * phase / n
    return Distances(normal.along * per_km, normal.left * per_km, group, phase, absorption)


def through_free_space(
    earth: Earth, incidence_rad: Floats, low_km: Floats, high_km: Floats
) -> Floats:
    """The `Distances` of the straight legs below, between and above the layers."""
    ground, length = earth.straight_leg(incidence_rad, low_km, high_km)
    return np.array(Distances(ground, 0 * ground, length, length, 0 * ground))
