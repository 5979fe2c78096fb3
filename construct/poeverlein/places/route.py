"""Two places on the globe, the geodesic between them, and what lies over each hop along it."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from poeverlein.errors import InputError
from poeverlein.medium.constants import plasma_mhz
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import Setup
from poeverlein.places.coordinates import Place
from poeverlein.places.dates import universal_time
from poeverlein.places.models import Conditions, conditions_at

SHORTEST_KM = 0.01
"""Two places that are closer than this count as one."""
_LONGEST_KM = 19_950.0
"""Further apart than this, two places have paths of nearly the same length in every direction."""


class Medium(NamedTuple):
    """What one hop travels in, and the path's direction there from magnetic north."""

    setup: Setup
    bearing_deg: float


Media = tuple[Medium, ...]
"""One for each hop of a ray, or a single one that serves them all."""


@dataclass(frozen=True)
class Geodesic:
    """The shortest way on the WGS84 ellipsoid. Bearings are clockwise from true north."""

    transmitter: Place
    receiver: Place
    midpoint: Place
    distance_km: float
    bearing_deg: float
    midpoint_bearing_deg: float

    @staticmethod
    def between(transmitter: Place, receiver: Place) -> "Geodesic":
        """Find the shortest way between two places, without its field or ionosphere.

        Parameters
        ----------
        transmitter, receiver : Place
            Latitude and longitude in degrees, as a route's own ends have them.

        Returns
        -------
        Geodesic
            The ends, the midpoint, the distance and the bearings, named as in `Route`.

        Raises
        ------
        InputError
            If the places coincide or are nearly antipodes, so that no one path joins them.
        """
        line = _line(transmitter, receiver)
        distance_km = line.s13 / 1e3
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
        midpoint, onward_deg = _point(line, 0.5)
        return Geodesic(transmitter, receiver, midpoint, distance_km, line.azi1 % 360, onward_deg)


class Model(NamedTuple):
    """The inputs of a route's model ionosphere, kept so that each hop can have its own."""

    when: datetime.datetime
    f107: float
    midpoint: Setup
    """What they gave there. It shows whether a user has since replaced the field or the profile."""
    amend: Callable[[Setup], Setup] = replace
    """What the command's options make of the model, such as adding a layer. By default nothing."""


@dataclass(frozen=True)
class Route(Conditions, Geodesic):
    """The way between two places, with its field and perhaps its ionosphere. `route` makes one.

    Attributes
    ----------
    transmitter, receiver, midpoint : Place
        Each a named pair of `latitude_deg` and `longitude_deg`, geodetic and in degrees.
    distance_km : float
        The length of the shortest way on the WGS84 ellipsoid, in km.
    bearing_deg : float
        Its direction at the transmitter, in degrees clockwise from true north. At a pole it counts
        from the meridian of the longitude given.
    midpoint_bearing_deg : float
        Its direction at the midpoint, in degrees clockwise from true north.
    field_nt : float
        The field's strength 300 km above the midpoint, in nT.
    dip_deg : float
        Its dip there in degrees, positive downward.
    declination_deg : float
        How far to the east of true north it points, in degrees.
    profile : Profile or None
        The model ionosphere over the midpoint, if the solar flux was given.
    fof2_mhz : (float, float, float) or None
        The model's foF2 over the transmitter, the midpoint and the receiver, in MHz.
    model : Model or None
        The time and the flux, from which a link gets the ionosphere of each of its hops.
    """

    fof2_mhz: tuple[float, ...] | None = None
    model: Model | None = field(default=None, repr=False)

    @property
    def magnetic_bearing_deg(self) -> float:
        """The path's direction at the midpoint, in degrees clockwise from magnetic north there."""
        return (self.midpoint_bearing_deg - self.declination_deg) % 360


def route(
    transmitter: str | Sequence[float],
    receiver: str | Sequence[float],
    date: datetime.date | str,
    f107: float | None = None,
) -> Route:
    """Find the way between two places, with its field and ionosphere, to give to `link`.

    It needs the `place` extra.

    Parameters
    ----------
    transmitter, receiver : str or (float, float)
        Latitude and longitude in degrees, text like "48.1N, 11.6E", or a Maidenhead locator.
    date : datetime.date, datetime.datetime or str
        Text is ISO 8601, such as "1948-05-14T06:30". A time without a zone is UT, and a bare date
        means 12:00 UT.
    f107 : float, optional
        The 10.7 cm flux in solar flux units. With it, each hop of a link gets the model ionosphere
        and the field of its own middle. Without it, the route has only the midpoint's field.

    Returns
    -------
    Route
        The distance, the bearings, and the conditions over the midpoint.

    Raises
    ------
    InputError
        If the places coincide or are nearly antipodes, or the date is outside 1900 to 2029.

    Examples
    --------
    >>> import poeverlein as pv
    >>> way = pv.route("48.1N, 11.6E", (53.55, 10.0), "1948-05-14")
    >>> round(way.distance_km), round(way.bearing_deg)
    (617, 350)
    """
    way = Geodesic.between(Place.of("transmitter", transmitter), Place.of("receiver", receiver))
    over = conditions_at([way.transmitter, way.midpoint, way.receiver], date, f107)
    found = Route(**vars(way), **vars(over[1]))
    if f107 is None:
        return found
    peaks = (c.profile.peak_density_m3 for c in over if isinstance(c.profile, TabulatedProfile))
    return replace(
        found,
        fof2_mhz=tuple(map(plasma_mhz, peaks)),
        model=Model(universal_time(date), f107, found.applied_to(Setup())),
    )


def model_of(way: Route) -> Model | None:
    """The route's model, unless its field or its profile has been replaced since."""
    return way.model if way.model and way.model.midpoint == way.applied_to(Setup()) else None


def amended(way: Route, midpoint: Setup, amend: Callable[[Setup], Setup]) -> Route:
    """The route with this field and profile, which `amend` has made of the model's."""
    way = replace(
        way, field_nt=midpoint.field_nt, dip_deg=midpoint.dip_deg, profile=midpoint.profile
    )
    model = way.model and way.model._replace(midpoint=way.applied_to(Setup()), amend=amend)
    return replace(way, model=model)


def media_along(way: Route, model: Model, setup: Setup, most_hops: int) -> tuple[Media, ...]:
    """For one hop, two and so on: the model over the middles of as many equal parts of the way."""
    middles = [[(k + 0.5) / hops for k in range(hops)] for hops in range(1, most_hops + 1)]
    line = _line(way.transmitter, way.receiver)
    points = {share: _point(line, share) for shares in middles for share in shares}
    over = conditions_at([place for place, _ in points.values()], model.when, model.f107)
    media = {
        share: Medium(model.amend(there.applied_to(setup)), (onward - there.declination_deg) % 360)
        for (share, (_, onward)), there in zip(points.items(), over, strict=True)
    }
    return tuple(tuple(media[share] for share in shares) for shares in middles)


def _line(start: Place, end: Place) -> Any:
    from geographiclib.geodesic import Geodesic as Ellipsoid  # type: ignore[import-untyped]

    return Ellipsoid.WGS84.InverseLine(*start, *end)


def _point(line: Any, share: float) -> tuple[Place, float]:
    """The place at this share of the way, and the true bearing onward from it."""
    there = line.Position(share * line.s13)
    return Place(there["lat2"], there["lon2"]), there["azi2"] % 360
