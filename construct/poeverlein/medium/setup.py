"""The wave, the field and the ionosphere that a ray is traced in."""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, check_field
from poeverlein.medium.collisions import Collisions, check_collisions, collision_frequency
from poeverlein.medium.constants import DENSITY_PER_MHZ2, GYRO_MHZ_PER_NT, LIGHT_M_MHZ
from poeverlein.medium.earth import RADIUS_LIMITS_KM
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.profiles import Profile, edges_km, on_sphere

Mode = Literal["O", "X"]
"""The field splits a wave into an ordinary and an extraordinary one."""

MODES: tuple[Mode, Mode] = ("O", "X")

Angle = TypeVar("Angle", float, Floats)

FREQUENCY_LIMITS_MHZ = (0.01, 300.0)
MAX_FIELD_NT = 1e6


@dataclass(frozen=True)
class Setup:
    """A wave's frequency, a uniform magnetic field and a stratified ionosphere.

    The defaults are the paper's (section C). A set-up is frozen: vary one with
    `dataclasses.replace`.

    Parameters
    ----------
    frequency_mhz : float
        The wave's frequency, from 0.01 to 300 MHz.
    field_nt : float
        The strength of the Earth's field, in nT. 0 turns it off.
    dip_deg : float
        The field's angle below the horizontal, in degrees. It is negative in the south.
    profile : Profile
        Electron density against height: a layer, a sum of layers, or a `TabulatedProfile`.
    earth_radius_km : float, optional
        The Earth's radius in km, such as 6371. None is a flat Earth. On a sphere the field keeps
        its angles to the local vertical.
    collisions : float, "standard" or CollisionTable
        An electron's collisions per second: a constant, the model of Jones and Stephenson (1975),
        or a table. They damp a ray, and do not bend it.

    Examples
    --------
    >>> import poeverlein as pv
    >>> setup = pv.Setup(frequency_mhz=7, profile=pv.ChapmanLayer(5, 300, 50))
    >>> round(setup.Y, 2), round(float(setup.X(300)), 2)
    (0.2, 0.51)
    """

    frequency_mhz: float = 3.75
    field_nt: float = 50_000.0
    dip_deg: float = 65.0
    profile: Profile = field(default_factory=LinearLayer)
    earth_radius_km: float | None = None
    collisions: Collisions = 0.0

    def __post_init__(self) -> None:
        check_field(self, "frequency_mhz", *FREQUENCY_LIMITS_MHZ, "MHz")
        check_field(self, "field_nt", 0, MAX_FIELD_NT, "nT")
        check_field(self, "dip_deg", -90, 90, "degrees")
        if not isinstance(self.profile, Profile):
            raise InputError(
                f"profile is a {type(self.profile).__name__}; give a layer, "
                "TabulatedProfile(height_km, density_m3) or read_profile(path).profile"
            )
        vars(self).update(collisions=check_collisions(self.collisions))
        if self.earth_radius_km is not None:
            check_field(self, "earth_radius_km", *RADIUS_LIMITS_KM, "km")
            vars(self).update(profile=on_sphere(self.profile, self.earth_radius_km))

    @property
    def wavelength_m(self) -> float:
        """The wavelength in free space, in metres."""
        return LIGHT_M_MHZ / self.frequency_mhz

    @property
    def gyrofrequency_mhz(self) -> float:
        """The electrons' gyrofrequency f_H, in MHz."""
        return GYRO_MHZ_PER_NT * self.field_nt

    @property
    def Y(self) -> float:
        """f_H / f, which is the paper's ω_H / ω."""
        return self.gyrofrequency_mhz / self.frequency_mhz

    @property
    def critical_density_m3(self) -> float:
        """The electron density at which X = 1, in m⁻³."""
        return DENSITY_PER_MHZ2 * self.frequency_mhz**2

    def X(self, height_km: ArrayLike) -> Floats:
        """(f_N / f)² at these heights in km: the paper's ω_N² / ω²."""
        return self.profile.density_at(height_km) / self.critical_density_m3

    def field_direction(self, azimuth_deg: float = 0.0) -> Floats:
        """The field's unit vector as (along, left, up), for a launch at this azimuth in degrees."""
        cos_dip, sin_dip = cos_sin(self.dip_deg)
        cos_azimuth, sin_azimuth = cos_sin(azimuth_deg)
        return np.array([cos_dip * cos_azimuth, cos_dip * sin_azimuth, -sin_dip])


def wavenumber_per_km(setup: Setup) -> float:
    """k = ω/c."""
    return 2e3 * math.pi / setup.wavelength_m


def collision_ratio(setup: Setup, height_km: Floats | float) -> Floats:
    """Z = ν/ω at these heights."""
    return collision_frequency(setup.collisions, height_km) / (2e6 * math.pi * setup.frequency_mhz)


def is_endless(setup: Setup) -> bool:
    """Whether the density rises without end, so that every frequency is reflected."""
    return math.isinf(edges_km(setup.profile)[-1])


def sin_deg(angle_deg: Angle) -> Angle:
    """The sine of one angle in degrees, or of an array of them."""
    sine: Angle = np.sin(np.radians(angle_deg))
    return sine


def cos_sin(angle_deg: float) -> tuple[float, float]:
    """Cosine and sine, exactly 0 at right angles so that a meridian ray stays in its plane."""
    angle = math.radians(angle_deg % 360)
    if angle_deg % 90 == 0:
        return float(round(math.cos(angle))), float(round(math.sin(angle)))
    return math.cos(angle), math.sin(angle)
