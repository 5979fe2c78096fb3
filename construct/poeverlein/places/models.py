"""The field and the ionosphere of a place and date, from the IGRF and IRI models."""

import datetime
import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field, replace
from importlib import import_module
from types import ModuleType

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, number, warn
from poeverlein.medium.profiles import Profile, TabulatedProfile
from poeverlein.medium.setup import Setup
from poeverlein.places.dates import universal_time

FIELD_HEIGHT_KM = 300.0
"""The method takes the field as uniform, so it is evaluated once, in the F region."""

FIELD_YEARS = 1900, 2029
PROFILE_YEARS = 1901, 2029
_STRONGEST_SFU = 300.0
"""PyIRI turns the flux into the index IG12 by a parabola, which falls again from about here."""
_NEAR_POLE_DEG = 89.999
"""At a pole itself the models have no east or north."""


@dataclass(frozen=True)
class Conditions:
    """The field over a place, and perhaps the ionosphere. `Route` explains the fields."""

    field_nt: float
    dip_deg: float
    declination_deg: float
    profile: Profile | None = field(default=None, repr=False)

    def applied_to(self, setup: Setup) -> Setup:
        """Put this field into a set-up, and this profile too if there is one.

        Parameters
        ----------
        setup : Setup
            The frequency, the field and the ionosphere, such as `PAPER`.

        Returns
        -------
        Setup
            A copy, with everything else unchanged.
        """
        profile = self.profile or setup.profile
        return replace(setup, field_nt=self.field_nt, dip_deg=self.dip_deg, profile=profile)


def at_place(
    setup: Setup,
    latitude_deg: float,
    longitude_deg: float,
    date: datetime.date | str,
    f107: float | None = None,
) -> Setup:
    """Give a set-up the field of a place and date, and optionally its model ionosphere.

    The field is that of IGRF-14 at a height of 300 km. The ionosphere is PyIRI's, from 60 to
    1000 km. Both work offline, and need the `place` extra.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    latitude_deg : float
        Geodetic latitude in degrees, positive to the north.
    longitude_deg : float
        Longitude in degrees, positive to the east.
    date : datetime.date, datetime.datetime or str
        From 1900 (with `f107`, 1901) to 2029. Text is ISO 8601, such as "1948-05-14T06:30". A time
        without a zone is UT, and a bare date means 12:00 UT.
    f107 : float, optional
        The 10.7 cm flux, from 60 to 400 solar flux units. Without it the set-up keeps its profile.

    Returns
    -------
    Setup
        A copy with that field and profile. Azimuths stay magnetic.

    Raises
    ------
    InputError
        If the place, the date or the flux is outside the models, or the extra is not installed.

    Warns
    -----
    PoeverleinWarning
        Of a flux above 300, where the model's ionosphere weakens again.

    Examples
    --------
    >>> import poeverlein as pv
    >>> round(pv.at_place(pv.PAPER, 48.1, 11.6, "1948-05-14").dip_deg, 1)
    63.6
    """
    place = (
        number("latitude", latitude_deg, -90, 90, "degrees"),
        number("longitude", longitude_deg, -180, 360, "degrees"),
    )
    return conditions_at([place], date, f107)[0].applied_to(setup)


def conditions_at(
    places: Sequence[tuple[float, float]], date: datetime.date | str, f107: float | None
) -> list[Conditions]:
    """The models over several places, which takes hardly longer than over one."""
    latitude, longitude = np.transpose(places)
    latitude = latitude.clip(-_NEAR_POLE_DEG, _NEAR_POLE_DEG)
    longitude = (longitude + 180) % 360 - 180
    when = universal_time(date)
    first, last = FIELD_YEARS if f107 is None else PROFILE_YEARS
    if not first <= when.year <= last:
        raise InputError(f"the date is in {when.year} by UT; the models cover {first} to {last}")
    profiles = [None] * len(places) if f107 is None else _profiles(latitude, longitude, when, f107)
    # ppigrf takes longitude first, and answers in nT as east, north and up.
    with _model("ppigrf", "the field of a place") as ppigrf:
        (components,) = np.stack(ppigrf.igrf(longitude, latitude, FIELD_HEIGHT_KM, when), axis=-1)
    return [
        Conditions(
            math.hypot(east, north, up),
            math.degrees(math.atan2(-up, math.hypot(east, north))),
            math.degrees(math.atan2(east, north)),
            profile,
        )
        for (east, north, up), profile in zip(components, profiles, strict=True)
    ]


@contextmanager
def _model(package: str, purpose: str) -> Iterator[ModuleType]:
    """Import a model. Keep its printing out of our output, and its deprecation notices too."""
    try:
        model = import_module(package)
    except ImportError:
        raise InputError(
            f"{purpose} needs {package}; install the extra with: "
            'pip install ".[place]" (in the source folder)'
        ) from None
    with (
        redirect_stdout(io.StringIO()) as printed,
        warnings.catch_warnings(action="ignore", category=DeprecationWarning),
    ):
        yield model
    if said := " ".join(printed.getvalue().split()):
        warn(f"the model says: {said}")


def _profiles(
    latitude: Floats, longitude: Floats, when: datetime.datetime, f107: float
) -> list[TabulatedProfile]:
    flux = number("f107", f107, 60, 400, "solar flux units")
    if flux > _STRONGEST_SFU:
        warn(
            f"above an F10.7 of about {_STRONGEST_SFU:g} the model's ionosphere weakens again, so "
            f"{flux:g} gives less than the strongest; give the flux's mean over some months"
        )
    heights = np.arange(60.0, 1001.0)
    hours = when.hour + when.minute / 60 + when.second / 3600
    # PyIRI scales its F1 layer by the highest sun among the points that it is given, as if they
    # covered the globe. So it also gets the point on the equator where it is noon.
    noon = (15 * (12 - hours) + 180) % 360 - 180
    where = np.array([hours]), np.append(longitude, noon), np.append(latitude, 0.0)
    # The last result is the density in m⁻³, by time, height and place. 0 selects the CCIR maps.
    with _model("PyIRI", "--f107") as iri:
        *_, density = iri.main_library.IRI_density_1day(
            when.year, when.month, when.day, *where, heights, flux, iri.coeff_dir, 0
        )
    return [TabulatedProfile(heights, column) for column in density[0].T[:-1]]
