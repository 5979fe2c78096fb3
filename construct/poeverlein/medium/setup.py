"""The wave, the field and the ionosphere that a ray is traced in."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, number
from poeverlein.medium.collisions import Collisions, check_collisions, collision_frequency
from poeverlein.medium.constants import DENSITY_PER_MHZ2, GYRO_MHZ_PER_NT, LIGHT_M_MHZ
from poeverlein.medium.earth import RADIUS_LIMITS_KM
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.profiles import Profile, on_sphere

FREQUENCY_LIMITS_MHZ = (0.01, 300.0)
MAX_FIELD_NT = 1e6


@dataclass(frozen=True)
class Setup:
    """A stratified ionosphere in a uniform field, and a wave frequency.

    The defaults are the paper's (section C). Dip is positive where the field points down.
    Vary a set-up with `dataclasses.replace`.
    """

    frequency_mhz: float = 3.75
    field_nt: float = 50_000.0
    dip_deg: float = 65.0
    profile: Profile = field(default_factory=LinearLayer)
    earth_radius_km: float | None = None
    """None for a flat Earth. On a sphere the field keeps its angles to the local vertical."""
    collisions: Collisions = 0.0
    """Per second: a number, "standard" or a `CollisionTable`. They only damp a ray."""

    def __post_init__(self) -> None:
        for name, limits in (
            ("frequency_mhz", (*FREQUENCY_LIMITS_MHZ, "MHz")),
            ("field_nt", (0.0, MAX_FIELD_NT, "nT")),
            ("dip_deg", (-90.0, 90.0, "degrees")),
        ):
            object.__setattr__(self, name, number(name, getattr(self, name), *limits))
        if not isinstance(self.profile, Profile):
            raise InputError(
                f"profile is a {type(self.profile).__name__}; give a layer, "
                "TabulatedProfile(height_km, density_m3) or read_profile(path).profile"
            )
        object.__setattr__(self, "collisions", check_collisions(self.collisions))
        if self.earth_radius_km is not None:
            radius = number("earth_radius_km", self.earth_radius_km, *RADIUS_LIMITS_KM, "km")
            object.__setattr__(self, "earth_radius_km", radius)
            object.__setattr__(self, "profile", on_sphere(self.profile, radius))

    @property
    def wavelength_m(self) -> float:
        """The wavelength in free space."""
        return LIGHT_M_MHZ / self.frequency_mhz

    @property
    def gyrofrequency_mhz(self) -> float:
        """The electrons' gyrofrequency f_H."""
        return GYRO_MHZ_PER_NT * self.field_nt

    @property
    def Y(self) -> float:
        """f_H / f: the paper's ω_H / ω."""
        return self.gyrofrequency_mhz / self.frequency_mhz

    @property
    def critical_density_m3(self) -> float:
        """The density at which X = 1."""
        return DENSITY_PER_MHZ2 * self.frequency_mhz**2

    def X(self, height_km: ArrayLike) -> Floats:
        """(f_N / f)² at these heights: the paper's ω_N² / ω²."""
        return self.profile.density_at(height_km) / self.critical_density_m3

    def field_direction(self, azimuth_deg: float = 0.0) -> Floats:
        """The field's unit vector as (along the azimuth, to its left, up)."""
        cos_dip, sin_dip = cos_sin(self.dip_deg)
        cos_azimuth, sin_azimuth = cos_sin(azimuth_deg)
        return np.array([cos_dip * cos_azimuth, cos_dip * sin_azimuth, -sin_dip])


def wavenumber_per_km(setup: Setup) -> float:
    """k = ω/c."""
    return 2e3 * math.pi / setup.wavelength_m


def collision_ratio(setup: Setup, height_km: Floats | float) -> Floats:
    """Z = ν/ω at these heights."""
    return collision_frequency(setup.collisions, height_km) / (2e6 * math.pi * setup.frequency_mhz)


def cos_sin(angle_deg: float) -> tuple[float, float]:
    """Cosine and sine, exactly 0 at right angles so that a meridian ray stays in its plane."""
    angle = math.radians(angle_deg % 360)
    if angle_deg % 90 == 0:
        return float(round(math.cos(angle))), float(round(math.sin(angle)))
    return math.cos(angle), math.sin(angle)
