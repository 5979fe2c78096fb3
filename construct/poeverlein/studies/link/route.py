"""Two places on the globe, the geodesic between them, and what lies over its midpoint."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from poeverlein.errors import InputError, number
from poeverlein.medium.profiles import Profile
from poeverlein.medium.setup import Setup

SHORTEST_KM = 0.01
_LONGEST_KM = 19_950.0
"""Further apart than this, two places have paths of nearly the same length in every direction."""

_NUMBER = r"\d+(?:\.\d*)?|\.\d+"
_ANGLE = rf"([-+]?)({_NUMBER})(?:\s*°(?:\s*({_NUMBER})\s*['′](?:\s*({_NUMBER})\s*[\"″])?)?)?"
_SIDE = "([NSEW]?)"
_PAIRS = (
    re.compile(rf"(){_ANGLE}\s*{_SIDE}(?:\s*[,;/]\s*|\s+|(?<=[NSEW]))(){_ANGLE}\s*{_SIDE}"),
    re.compile(rf"([NSEW])\s*{_ANGLE}()\s*[,;/]?\s*([NSEW])\s*{_ANGLE}()"),
)


class Place(NamedTuple):
    """Geodetic coordinates, with north and east positive."""

    latitude_deg: float
    longitude_deg: float

    @classmethod
    def of(cls, name: str, given: str | Sequence[float]) -> Place:
        """From two numbers, or from text like "48.1,11.6", "33.9S, 18.4E" or "48°8'N 11°35'E"."""
        try:
            latitude, longitude = _read(given) if isinstance(given, str) else given
        except (TypeError, ValueError):
            raise InputError(
                f"{name} is {given!r:.60}; give LAT,LON like 48.1,11.6 or 33.9S,18.4E"
            ) from None
        return cls(
            number(f"the latitude of {name}", latitude, -90, 90, "degrees"),
            number(f"the longitude of {name}", longitude, -180, 360, "degrees"),
        )

    def __str__(self) -> str:
        north, east = self.latitude_deg, (self.longitude_deg + 180) % 360 - 180
        return f"{abs(north):.2f}{'NS'[north < 0]} {abs(east):.2f}{'EW'[east < 0]}"


def _read(text: str) -> list[float]:
    """Latitude and longitude. With letters for the hemispheres, they may come in either order."""
    tidy = text.upper().replace("−", "-").replace("º", "°").strip("()[] \t")
    match = _PAIRS[0].fullmatch(tidy) or _PAIRS[1].fullmatch(tidy)
    if not match:
        raise ValueError
    angles = {}
    for usual, parts in zip("NE", (match.groups("0")[:6], match.groups("0")[6:]), strict=True):
        before, sign, degrees, minutes, seconds, after = parts
        side = before or after or usual
        if (sign and (before or after)) or max(float(minutes), float(seconds)) >= 60:
            raise ValueError
        size = float(degrees) + float(minutes) / 60 + float(seconds) / 3600
        angles[side in "EW"] = -size if sign == "-" or side in "SW" else size
    return [angle for _, angle in sorted(angles.items())]


@dataclass(frozen=True)
class Geodesic:
    """The shortest way on the WGS84 ellipsoid. Bearings are clockwise from true north."""

    transmitter: Place
    receiver: Place
    midpoint: Place
    distance_km: float
    bearing_deg: float
    """At the transmitter. At a pole it counts from the meridian of the longitude given."""
    midpoint_bearing_deg: float

    @staticmethod
    def between(transmitter: Place, receiver: Place) -> Geodesic:
        """Refuse two places that have no one path between them."""
        from geographiclib.geodesic import Geodesic as Ellipsoid  # type: ignore[import-untyped]

        line = Ellipsoid.WGS84.InverseLine(*transmitter, *receiver)
        distance_km, middle = line.s13 / 1e3, line.Position(line.s13 / 2)
        if distance_km < SHORTEST_KM:
            raise InputError(
                f"the transmitter and the receiver are both at {receiver}, so the link has no "
                "bearing; give two places, or use `ionogram` for the echo from overhead"
            )
        if distance_km > _LONGEST_KM:
            raise InputError(
                f"{transmitter} and {receiver} are antipodes, or nearly, so no one path joins "
                "them; choose one with --range-km and --azimuth"
            )
        midpoint = Place(middle["lat2"], middle["lon2"])
        bearings = line.azi1 % 360, middle["azi2"] % 360
        return Geodesic(transmitter, receiver, midpoint, distance_km, *bearings)


@dataclass(frozen=True)
class Route(Geodesic):
    """A geodesic with the field over its midpoint, and perhaps the model ionosphere there."""

    field_nt: float
    dip_deg: float
    declination_deg: float
    """How far to the east of true north the field points."""
    profile: Profile | None = field(default=None, repr=False)
    fof2_mhz: tuple[float, float, float] | None = None
    """The model's foF2 over the transmitter, the midpoint and the receiver."""

    @property
    def magnetic_bearing_deg(self) -> float:
        """The path's direction at the midpoint, clockwise from magnetic north there."""
        return (self.midpoint_bearing_deg - self.declination_deg) % 360

    def applied_to(self, setup: Setup) -> Setup:
        """The set-up with this field, and with this profile if there is one."""
        profile = self.profile or setup.profile
        return replace(setup, field_nt=self.field_nt, dip_deg=self.dip_deg, profile=profile)
