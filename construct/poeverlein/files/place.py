"""The field and the ionosphere of a place and date, from the IGRF and IRI models."""

import datetime
import math
import warnings
from dataclasses import replace

import numpy as np

from poeverlein.errors import InputError, number
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import Setup

FIELD_HEIGHT_KM = 300.0
"""The method takes the field as uniform, so it is evaluated once, in the F region."""

FIELD_YEARS = 1900, 2029
PROFILE_YEARS = 1901, 2029
_INSTALL = 'install the extra with: pip install ".[place]" (in the source folder)'


def at_place(
    setup: Setup,
    latitude_deg: float,
    longitude_deg: float,
    date: datetime.date,
    f107: float | None = None,
) -> Setup:
    """The set-up with the field of a place, and with its profile if the solar flux is given.

    Coordinates are geodetic, with east positive. A time without a zone is UT, and a bare date
    means 12:00 UT. `f107` is the 10.7 cm flux in solar flux units. Needs the `place` extra.
    """
    # At a pole itself the models have no east or north.
    latitude = float(np.clip(number("latitude", latitude_deg, -90, 90, "degrees"), -89.999, 89.999))
    longitude = (number("longitude", longitude_deg, -180, 360, "degrees") + 180) % 360 - 180
    if not isinstance(date, datetime.date):
        raise InputError(f"date is {date!r}; give a datetime.date or datetime.datetime")
    if not isinstance(date, datetime.datetime):
        date = datetime.datetime.combine(date, datetime.time(12))
    first, last = FIELD_YEARS if f107 is None else PROFILE_YEARS
    if not first <= date.year <= last:
        raise InputError(f"the date is in {date.year}; the models cover {first} to {last}")
    if date.tzinfo:
        date = date.astimezone(datetime.UTC).replace(tzinfo=None)
    if f107 is not None:
        flux = number("f107", f107, 60, 400, "solar flux units")
        setup = replace(setup, profile=_profile(latitude, longitude, date, flux))
    field_nt, dip_deg = _field(latitude, longitude, date)
    return replace(setup, field_nt=field_nt, dip_deg=dip_deg)


def _field(latitude: float, longitude: float, when: datetime.datetime) -> tuple[float, float]:
    try:
        import ppigrf
    except ImportError:
        raise InputError(f"--place needs ppigrf; {_INSTALL}") from None
    # ppigrf takes longitude first, and answers in nT as east, north and up.
    east, north, up = (
        part.item() for part in ppigrf.igrf(longitude, latitude, FIELD_HEIGHT_KM, when)
    )
    return math.hypot(east, north, up), math.degrees(math.atan2(-up, math.hypot(east, north)))


def _profile(
    latitude: float, longitude: float, when: datetime.datetime, f107: float
) -> TabulatedProfile:
    try:
        import PyIRI
        from PyIRI.main_library import IRI_density_1day
    except ImportError:
        raise InputError(f"--f107 needs PyIRI; {_INSTALL}") from None
    heights = np.arange(60.0, 1001.0)
    hours = when.hour + when.minute / 60 + when.second / 3600
    where = (np.array([value]) for value in (hours, longitude, latitude))
    # The last result is the density in m⁻³, by time, height and place. 0 selects the CCIR maps.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # PyIRI's own
        *_, density = IRI_density_1day(
            when.year, when.month, when.day, *where, heights, f107, PyIRI.coeff_dir, 0
        )
    return TabulatedProfile(heights, density[0, :, 0])
