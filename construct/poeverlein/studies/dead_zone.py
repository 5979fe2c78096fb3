"""The ground around the transmitter that no reflected ray reaches."""

import math

import numpy as np
import shapely

from poeverlein.arrays import Complexes, Floats, array_dataclass
from poeverlein.display import Brief, Columns, plain
from poeverlein.errors import InputError
from poeverlein.fans.board import Board
from poeverlein.fans.fan import draw_fan, draw_fan_on
from poeverlein.medium.index import last_level
from poeverlein.medium.setup import Mode, Setup
from poeverlein.medium.strata import JUST_ESCAPES, Strata
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_curvature
from poeverlein.rays.ray import Fan
from poeverlein.rays.table_caveats import warn_of_edges
from poeverlein.studies.window_ray import cusp_limit_deg

_FLATTEST_DEG = 89.9
_FIRST_SHARES = np.concatenate([np.geomspace(1e-5, 0.03, 8), np.linspace(0.06, 0.9, 15)])
"""Of the way from the escape cone to the flattest ray: a first look for the nearest landings."""

_CROWDED_DEG, _CROWDING = 20.0, 1.6
"""Within this angle of the meridian, each azimuth is at most this many times the one before."""


@array_dataclass
class DeadZone(Brief):
    """The ground around the transmitter that no reflected ray of one mode reaches.

    Attributes
    ----------
    setup : Setup
        The frequency, the field and the ionosphere.
    mode : {"O", "X"}
        The wave.
    geometry : shapely.Polygon or shapely.LineString
        In km east and north (magnetic) of the transmitter. On a sphere, its points have their true
        distance and bearing from there. It is empty if the vertical ray returns, a line if the
        vertical O ray only just escapes, and otherwise a polygon.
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
        """The area, in km²."""
        return self.geometry.area

    @property
    def north_south_km(self) -> float:
        """The whole length along the meridian, in km."""
        return 0.0 if self.geometry.is_empty else 2 * self.geometry.bounds[3]

    @property
    def west_east_km(self) -> float:
        """The whole width, in km."""
        return 0.0 if self.geometry.is_empty else 2 * self.geometry.bounds[2]


def dead_zone(setup: Setup, mode: str = "O") -> DeadZone:
    """Find the ground around the transmitter that no reflected ray reaches.

    Rays that are launched equally far beyond the escape cone land on a loop around the
    transmitter. The dead zone is what lies inside all such loops.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.

    Returns
    -------
    DeadZone
        Its outline as a shapely geometry, and its size.

    Raises
    ------
    InputError
        If in some direction no ray returns, so that the zone has no edge.

    Warns
    -----
    PoeverleinWarning
        If the Earth is flat and its curvature would move the edge, or a table's edge decides it.

    Examples
    --------
    At the critical frequency the O wave's dead zone is a line along the meridian.

    >>> import poeverlein as pv
    >>> zone = pv.dead_zone(pv.Setup(3.75, profile=pv.ParabolicLayer(3.75, 300, 100)))
    >>> round(zone.north_south_km), round(zone.west_east_km)
    (503, 0)
    """
    wave = launch.check_wave(setup, mode)
    warn_of_edges([draw_fan(setup, wave, np.zeros(1))])
    peak, top = Strata.of(setup).X.max(), last_level(wave, setup.Y)
    if peak < top - JUST_ESCAPES:
        return DeadZone(setup, wave, _area(setup, wave, _azimuths_deg(peak / top)))
    limit = cusp_limit_deg(setup)
    if peak > top + JUST_ESCAPES or wave == "X" or limit == 0:
        return DeadZone(setup, wave, shapely.Polygon())
    north = _landings([Board.set_up(setup, wave)], [limit]).real.min()
    return DeadZone(setup, wave, shapely.LineString([(0, -north), (0, north)]))


def _azimuths_deg(share_of_cut_off: float) -> Floats:
    """From north to east. The thinner the zone, the more of it is drawn close to the meridian."""
    nearest = np.clip(30 * math.sqrt(1 - share_of_cut_off), 1e-3, 5)
    count = math.ceil(math.log(_CROWDED_DEG / nearest, _CROWDING)) + 1
    crowded = np.geomspace(nearest, _CROWDED_DEG, count)
    return np.unique(np.round([0, *crowded, *np.linspace(_CROWDED_DEG, 90, 11)], 9))


def _area(setup: Setup, mode: Mode, azimuths_deg: Floats) -> shapely.Polygon:
    """The inside of all the loops."""
    boards = [Board.set_up(setup, mode, azimuth) for azimuth in azimuths_deg]
    # A ray escapes if its line still reaches the smallest curve.
    escape_deg = [math.degrees(math.asin(min(board.least_reach, 1))) for board in boards]
    if max(escape_deg) >= _FLATTEST_DEG:
        raise InputError(
            f"no {mode} ray returns from this layer at {setup.frequency_mhz:g} MHz in some "
            "directions, so the dead zone has no edge; give a lower frequency"
        )
    quarters = _landings(boards, escape_deg).T
    loops = [_loop(azimuths_deg, quarter) for quarter in quarters if np.isfinite(quarter).all()]
    zone = shapely.intersection_all(shapely.make_valid(loops))
    northward = _beyond_escape(boards[0], escape_deg[0], _FIRST_SHARES)
    nearest = np.where(northward.landed, northward.range_km, np.inf).argmin()
    warn_of_curvature(northward[nearest : nearest + 1], draw_fan)
    parts = [part for part in shapely.get_parts(zone) if isinstance(part, shapely.Polygon)]
    return min(parts, key=shapely.Point(0, 0).distance)


def _beyond_escape(board: Board, escape_deg: float, shares: Floats) -> Fan:
    """The rays at these shares of the way from the escape cone to the flattest ray."""
    return draw_fan_on(board, escape_deg + (_FLATTEST_DEG - escape_deg) * shares)


def _landings(boards: list[Board], escape_deg: list[float]) -> Complexes:
    """North plus i times east, in km, with a row for each board; infinite if a ray escapes."""

    def land(shares: Floats) -> Complexes:
        rows = []
        for board, escape in zip(boards, escape_deg, strict=True):
            fan = _beyond_escape(board, escape, shares)
            distance, drift = board.sheet.earth.distance_and_drift(fan.range_km, fan.lateral_km)
            point = distance * np.exp(1j * np.radians(fan.azimuth_deg - drift))
            rows.append(np.where(fan.landed, point, np.inf))
        return np.array(rows)

    # A second look goes, in steps of about 8%, over the shares at which any row lands nearest.
    first = land(_FIRST_SHARES)
    nearest = abs(first).argmin(axis=1)
    low, high = _FIRST_SHARES.take([nearest.min() - 1, nearest.max() + 1], mode="clip")
    count = int(np.clip(12 * math.log(high / low), 20, 60))
    return np.hstack([first, land(np.geomspace(low, high, count))])


def _loop(azimuths_deg: Floats, landings: Complexes) -> shapely.Polygon:
    """Smooth a quarter loop, and complete it by its symmetry about both axes."""
    from scipy.interpolate import PchipInterpolator

    count, logarithm = len(landings), np.log(landings)
    finer_deg = np.interp(np.linspace(0, count - 1, 4 * count - 3), range(count), azimuths_deg)
    size, angle = PchipInterpolator(azimuths_deg, [logarithm.real, logarithm.imag], 1)(finer_deg)
    quarter = np.exp(size + 1j * angle)
    half = np.append(quarter, -quarter[-2:0:-1].conj())
    whole = np.append(half, -half)
    return shapely.Polygon(np.column_stack([whole.imag, whole.real]))
