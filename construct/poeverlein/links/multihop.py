"""A path of one or more hops to a receiver, and the rays that are drawn along it."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Floats, Table, array_dataclass
from poeverlein.medium.earth import Earth
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Mode
from poeverlein.places.route import Media, Medium
from poeverlein.rays.launch import MAX_Y
from poeverlein.rays.ray import Method

GYRO_BAND = 0.01
"""Within this share of the gyrofrequency, the X wave crawls and loses hundreds of decibels."""


@dataclass(frozen=True)
class LinkPath:
    """What one search is for: a mode, a frequency and a number of hops to a receiver."""

    mode: Mode
    distance_km: float
    hops: int
    media: Media
    method: Method | Literal["estimate"] = "construction"
    """How its rays are found. An estimate only says at which frequencies to construct them."""

    @property
    def hop_km(self) -> float:
        """The length that the hops must have on average."""
        return self.distance_km / self.hops

    @property
    def frequency_mhz(self) -> float:
        """That of all the media."""
        return self.media[0].setup.frequency_mhz

    @property
    def earth(self) -> Earth:
        """The ground under all the media."""
        return Earth(self.media[0].setup.earth_radius_km)

    @property
    def resonates(self) -> bool:
        """Whether this is the X wave near the gyrofrequency of any hop."""
        return self.mode == "X" and any(abs(m.setup.Y - 1) < GYRO_BAND for m in self.media)

    @property
    def lowest_mhz(self) -> float:
        """The lowest frequency that has rays in all the media."""
        gyro_mhz = max(medium.setup.gyrofrequency_mhz for medium in self.media)
        return max(FREQUENCY_LIMITS_MHZ[0], gyro_mhz / MAX_Y)

    def at(self, frequency_mhz: float) -> Self:
        """The same at another frequency, or at the lowest if that is too low."""
        return self.varied(frequency_mhz=max(frequency_mhz, self.lowest_mhz))

    def varied(self, **changes: Any) -> Self:
        """The same with these changes to each hop's set-up."""
        media = (Medium(replace(setup, **changes), bearing) for setup, bearing in self.media)
        return replace(self, media=tuple(media))


@array_dataclass
class Hops(Table):
    """Columns of a fan, with a row for each medium."""

    outcome: NDArray[np.str_]
    reflection: NDArray[np.str_]
    range_km: Floats
    lateral_km: Floats
    apex_height_km: Floats
    apex_range_km: Floats
    apex_lateral_km: Floats
    group_path_km: Floats
    phase_path_km: Floats
    absorption_db: Floats


HOP_COLUMNS = [column.name for column in fields(Hops)]


@array_dataclass
class MultihopRays(Table):
    """Rays of several hops. The ground is a mirror, so each hop leaves as the one before did."""

    incidence_deg: Floats
    length_km: Floats
    """The distance to the last landing, divided by the hops. NaN unless all of them land."""
    drift_deg: Floats
    """How far to the left of its launch azimuth a ray lands."""
    steps_km: NDArray[np.inexact]
    """Each hop's step along the ground: ahead, plus i times to the left."""
    hops: Hops

    @classmethod
    def of(cls, earth: Earth, incidence_deg: Floats, fans: list[dict[str, Any]]) -> Self:
        """Lay the rays of one fan for each medium end to end."""
        hops = Hops(*(np.array([fan[name] for fan in fans]) for name in HOP_COLUMNS))
        length_km, drift_deg = earth.distance_and_drift(hops.range_km, hops.lateral_km)
        steps_km = length_km * np.exp(1j * np.radians(drift_deg))
        mean, landed = steps_km.mean(axis=0), (hops.outcome == "landed").all(axis=0)
        length_km = np.where(landed, abs(mean), np.nan)
        return cls(incidence_deg, length_km, np.angle(mean, deg=True), steps_km, hops)
