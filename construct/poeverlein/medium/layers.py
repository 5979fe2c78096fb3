"""Model layers: profiles that are given by a formula."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, check_field
from poeverlein.medium.constants import DENSITY_PER_MHZ2
from poeverlein.medium.earth import EARTH_RADIUS_KM, RADIUS_LIMITS_KM
from poeverlein.medium.profiles import MAX_HEIGHT_KM, DensityFormula, Profile, empty

_PLASMA_LIMITS_MHZ = (1e-3, 280.0)
_THINNEST_KM = 0.01

_LOWEST_U = -6.0
"""Here a Chapman layer has 1e-86 of its peak's density. Any lower, and e⁻ᵘ may overflow."""


@dataclass(frozen=True)
class LinearLayer(Profile):
    """No electrons below a base, then a density that rises linearly without end.

    The defaults are the paper's (section C).

    Parameters
    ----------
    plasma_frequency_mhz : float
        The plasma frequency at `height_km`, in MHz.
    height_km : float
        Any height above the base, in km.
    base_km : float
        The height at which the electrons begin, in km.
    """

    plasma_frequency_mhz: float = 3.75
    height_km: float = 250.0
    base_km: float = 200.0

    def __post_init__(self) -> None:
        check_field(self, "plasma_frequency_mhz", *_PLASMA_LIMITS_MHZ, "MHz")
        check_field(self, "height_km", 0, MAX_HEIGHT_KM, "km")
        check_field(self, "base_km", 0, MAX_HEIGHT_KM, "km")
        if self.height_km < self.base_km + 1e-3:
            raise InputError(
                f"height_km is {self.height_km:g}; give one above the base at {self.base_km:g} km"
            )

    @property
    def _gradient(self) -> float:
        return DENSITY_PER_MHZ2 * self.plasma_frequency_mhz**2 / (self.height_km - self.base_km)

    def density_at(self, height_km: ArrayLike) -> Floats:
        return np.asarray(
            self._gradient * np.maximum(np.asarray(height_km, float) - self.base_km, 0.0)
        )

    def _edges_km(self) -> Floats:
        return np.array([self.base_km, np.inf])

    def _formula(self, height_km: float) -> DensityFormula:
        gradient, base = self._gradient, self.base_km
        return empty if height_km < base else lambda z: (gradient * (z - base), gradient)


@dataclass(frozen=True)
class _PeakedLayer(Profile):
    """A layer that is given by its peak."""

    critical_frequency_mhz: float
    peak_height_km: float

    def __post_init__(self) -> None:
        check_field(self, "critical_frequency_mhz", *_PLASMA_LIMITS_MHZ, "MHz")
        check_field(self, "peak_height_km", 0, MAX_HEIGHT_KM, "km")

    @property
    def _peak_m3(self) -> float:
        return DENSITY_PER_MHZ2 * self.critical_frequency_mhz**2


@dataclass(frozen=True)
class ParabolicLayer(_PeakedLayer):
    """N = N_peak (1 − u²) for u² < 1, with u = (height − peak height) / half thickness.

    Parameters
    ----------
    critical_frequency_mhz : float
        The plasma frequency at the peak, in MHz.
    peak_height_km : float
        The height of the peak, in km.
    half_thickness_km : float
        From the base to the peak, in km.
    """

    half_thickness_km: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_field(self, "half_thickness_km", _THINNEST_KM, self.peak_height_km, "km")

    def density_at(self, height_km: ArrayLike) -> Floats:
        u = (np.asarray(height_km, float) - self.peak_height_km) / self.half_thickness_km
        return np.asarray(self._peak_m3 * np.maximum(1 - u * u, 0.0))

    def _edges_km(self) -> Floats:
        return np.asarray(self.peak_height_km + self.half_thickness_km * np.array([-1.0, 0.0, 1.0]))

    def _formula(self, height_km: float) -> DensityFormula:
        peak, middle, half = self._peak_m3, self.peak_height_km, self.half_thickness_km

        def parabola(z: float) -> tuple[float, float]:
            u = (z - middle) / half
            return peak * (1 - u * u), -2 * peak * u / half

        return parabola if abs(height_km - middle) < half else empty

    def _scale_km(self, height_km: Floats) -> Floats:
        inside = abs(height_km - self.peak_height_km) < self.half_thickness_km
        return np.where(inside, self.half_thickness_km / 2, np.inf)


@dataclass(frozen=True)
class QuasiParabolicLayer(_PeakedLayer):
    """N = N_peak (1 − u²), with u = (r − r_peak) / half thickness × r_base / r.

    r is the distance from the Earth's centre. Without a field its rays on a sphere have a closed
    form (Croft and Hoogasian 1968).

    Parameters
    ----------
    critical_frequency_mhz : float
        The plasma frequency at the peak, in MHz.
    peak_height_km : float
        The height of the peak, in km.
    half_thickness_km : float
        From the base to the peak, in km.
    earth_radius_km : float
        The radius that r includes, in km. A curved set-up puts its own in its place.
    """

    half_thickness_km: float
    earth_radius_km: float = EARTH_RADIUS_KM

    def __post_init__(self) -> None:
        super().__post_init__()
        check_field(self, "earth_radius_km", *RADIUS_LIMITS_KM, "km")
        # A thicker layer would begin below the ground, or have no top.
        thickest = min(self.peak_height_km, (self.earth_radius_km + self.peak_height_km) / 3)
        check_field(self, "half_thickness_km", _THINNEST_KM, thickest, "km")

    @property
    def _r_base(self) -> float:
        return self.earth_radius_km + self.peak_height_km - self.half_thickness_km

    def density_at(self, height_km: ArrayLike) -> Floats:
        z = np.maximum(np.asarray(height_km, float), 0.0)
        u = (z - self.peak_height_km) / self.half_thickness_km
        u = u * self._r_base / (self.earth_radius_km + z)
        base, _, top = self._edges_km()
        shape = np.where((base < z) & (z < top), np.maximum(1 - u * u, 0.0), 0.0)
        return np.asarray(self._peak_m3 * shape)

    def _edges_km(self) -> Floats:
        half, r_base = self.half_thickness_km, self._r_base
        above = half * (r_base + half) / (r_base - half)
        return np.asarray(self.peak_height_km + np.array([-half, 0.0, above]))

    def _formula(self, height_km: float) -> DensityFormula:
        peak, middle, radius = self._peak_m3, self.peak_height_km, self.earth_radius_km
        steepness = self._r_base / self.half_thickness_km

        def quasi_parabola(z: float) -> tuple[float, float]:
            u = steepness * (z - middle) / (radius + z)
            du_dz = steepness * (radius + middle) / (radius + z) ** 2
            return peak * (1 - u * u), -2 * peak * u * du_dz

        base, _, top = self._edges_km()
        return quasi_parabola if base < height_km < top else empty

    def _scale_km(self, height_km: Floats) -> Floats:
        base, _, top = self._edges_km()
        return np.where((base < height_km) & (height_km < top), self.half_thickness_km / 2, np.inf)

    def _on_sphere(self, radius_km: float) -> Profile:
        return replace(self, earth_radius_km=radius_km)


@dataclass(frozen=True)
class ChapmanLayer(_PeakedLayer):
    """N = N_peak exp(½ (1 − u − e⁻ᵘ)), with u = (height − peak height) / scale height.

    The path of an escaping ray ends twelve scale heights above the peak.

    Parameters
    ----------
    critical_frequency_mhz : float
        The plasma frequency at the peak, in MHz.
    peak_height_km : float
        The height of the peak, in km.
    scale_height_km : float
        The atmosphere's scale height, in km.
    """

    scale_height_km: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_field(self, "scale_height_km", _THINNEST_KM, self.peak_height_km, "km")

    def density_at(self, height_km: ArrayLike) -> Floats:
        u = (np.asarray(height_km, float) - self.peak_height_km) / self.scale_height_km
        u = np.maximum(u, _LOWEST_U)
        return np.asarray(self._peak_m3 * np.exp((1 - u - np.exp(-u)) / 2))

    def _edges_km(self) -> Floats:
        return np.asarray(
            self.peak_height_km + self.scale_height_km * np.array([-4.0, -2.0, 0.0, 4.0, 12.0])
        )

    def _formula(self, height_km: float) -> DensityFormula:
        peak, middle, scale = self._peak_m3, self.peak_height_km, self.scale_height_km

        def chapman(z: float) -> tuple[float, float]:
            u = max((z - middle) / scale, _LOWEST_U)
            density = peak * math.exp((1 - u - math.exp(-u)) / 2)
            return density, density * (math.exp(-u) - 1) / (2 * scale)

        return chapman

    def _scale_km(self, height_km: Floats) -> Floats:
        return np.maximum(self.scale_height_km, abs(height_km - self.peak_height_km) / 8)
