"""The ground around the transmitter that no reflected ray reaches."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from poeverlein.arrays import Floats
from poeverlein.display import Brief, Columns, plain
from poeverlein.errors import InputError
from poeverlein.fans.board import Board
from poeverlein.fans.fan import draw_fan
from poeverlein.medium.earth import Earth
from poeverlein.medium.index import Mode, last_level
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import JUST_ESCAPES, Strata
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_curvature
from poeverlein.rays.ray import Endings
from poeverlein.rays.table_caveats import warn_of_edges
from poeverlein.studies.window_ray import cusp_limit_deg

_FLATTEST_DEG = 89.9
_FIRST_SHARES = np.concatenate([np.geomspace(1e-5, 0.03, 8), np.linspace(0.06, 0.9, 15)])


@dataclass(frozen=True, eq=False, repr=False)
class DeadZone(Brief):
    """`geometry` is in km east and north (magnetic) of the transmitter.

    On a sphere, its points have their true distance and bearing from there.
    It is empty if the vertical ray returns, a line if the vertical O ray only just escapes, and
    otherwise a polygon.
    """

    setup: Setup
    mode: Mode
    geometry: shapely.Polygon | shapely.LineString

    def to_dict(self) -> Columns:
        """The outline as plain columns."""
        east, north = shapely.get_coordinates(self.geometry).T
        return plain({"east_km": east, "north_km": north})

    @property
    def area_km2(self) -> float:
        """The area."""
        return float(self.geometry.area)

    @property
    def north_south_km(self) -> float:
        """The whole length along the meridian."""
        return 0.0 if self.geometry.is_empty else 2 * self.geometry.bounds[3]

    @property
    def west_east_km(self) -> float:
        """The whole width."""
        return 0.0 if self.geometry.is_empty else 2 * self.geometry.bounds[2]


def dead_zone(setup: Setup, mode: str = "O") -> DeadZone:
    """The dead zone of one mode.

    Rays that are launched equally far beyond the escape cone land on a loop around the
    transmitter. The dead zone is what lies inside all such loops.
    """
    wave = launch.check_wave(setup, mode)
    warn_of_edges([Endings.of([draw_fan(setup, wave, np.zeros(1))])])
    peak, top = float(Strata.of(setup).X.max()), last_level(wave, setup.Y)
    if peak >= top - JUST_ESCAPES:
        limit = cusp_limit_deg(setup)
        if peak > top + JUST_ESCAPES or wave == "X" or limit == 0:
            return DeadZone(setup, wave, shapely.Polygon())
        _, north = _landings(setup, wave, np.zeros(1), np.array([limit]))
        return DeadZone(setup, wave, shapely.LineString([(0, -north.min()), (0, north.min())]))

    # The thinner the zone, the more of its outline is drawn by rays close to the meridian.
    nearest = float(np.clip(30 * math.sqrt(1 - peak / top), 1e-3, 5))
    crowded = np.geomspace(nearest, 20, math.ceil(math.log(20 / nearest, 1.6)) + 1)
    azimuths = np.unique(np.round([0, *crowded, *np.linspace(20, 90, 11)], 9))
    escape = np.array([_escape_deg(setup, wave, azimuth) for azimuth in azimuths])
    if escape.max() >= _FLATTEST_DEG:
        raise InputError(
            f"no {wave} ray returns from this layer at {setup.frequency_mhz:g} MHz in some "
            "directions, so the dead zone has no edge; give a lower frequency"
        )
    zone: BaseGeometry = shapely.box(-1e9, -1e9, 1e9, 1e9)
    for east, north in _landings(setup, wave, azimuths, escape).transpose(2, 0, 1):
        if np.isfinite(east).all():
            zone = zone.intersection(shapely.make_valid(_loop(azimuths, east, north)))
    parts = [p for p in shapely.get_parts(zone) if isinstance(p, shapely.Polygon)]
    northward = escape[0] + (_FLATTEST_DEG - escape[0]) * _FIRST_SHARES
    fan = draw_fan(setup, wave, northward)
    edge = int(np.where(fan.landed, fan.range_km, np.inf).argmin())
    warn_of_curvature(fan[edge : edge + 1], draw_fan)
    return DeadZone(setup, wave, min(parts, key=shapely.Point(0, 0).distance))


def _escape_deg(setup: Setup, mode: Mode, azimuth_deg: float) -> float:
    """Rays escape if their line still reaches the smallest curve: that of the peak, on a plane."""
    reach = Board.set_up(setup, mode, azimuth_deg).least_reach
    return math.degrees(math.asin(min(reach, 1)))


def _landings(setup: Setup, mode: Mode, azimuths: Floats, escape_deg: Floats) -> Floats:
    """East and north of the landing points, by azimuth and by share of the returning angles."""
    earth = Earth(setup.earth_radius_km)

    def land(shares: Floats) -> Floats:
        rows = []
        for azimuth, escape in zip(azimuths, escape_deg, strict=True):
            fan = draw_fan(setup, mode, escape + (_FLATTEST_DEG - escape) * shares, azimuth)
            distance, drift = earth.distance_and_drift(fan.range_km, fan.lateral_km)
            point = distance * np.exp(1j * np.radians(azimuth - drift))
            rows.append(np.where(fan.landed, [point.imag, point.real], np.inf))
        return np.stack(rows, axis=1)

    first = land(_FIRST_SHARES)
    best = np.hypot(*first).argmin(axis=1)
    low, high = _FIRST_SHARES[np.clip([best.min() - 1, best.max() + 1], 0, len(_FIRST_SHARES) - 1)]
    count = int(np.clip(12 * math.log(high / low), 20, 60))
    return np.concatenate([first, land(np.geomspace(low, high, count))], axis=2)


def _loop(azimuths: Floats, east: Floats, north: Floats) -> shapely.Polygon:
    """Complete a quarter loop by symmetry about the meridian and about the west-east line."""
    from scipy.interpolate import PchipInterpolator

    between = np.interp(np.arange(4 * len(azimuths) - 3) / 4, np.arange(len(azimuths)), azimuths)
    point = north + 1j * east
    polar = PchipInterpolator(azimuths, [np.log(abs(point)), np.angle(point)], axis=1)(between)
    quarter = np.exp(polar[0] + 1j * polar[1])
    half = np.concatenate([quarter, -quarter[-2:0:-1].conj()])
    whole = np.concatenate([half, -half])
    return shapely.Polygon(np.column_stack([whole.imag, whole.real]))
