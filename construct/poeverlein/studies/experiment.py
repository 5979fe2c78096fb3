"""The experiment of the paper's conclusion: echoes at receivers around the transmitter."""

import warnings
from dataclasses import replace

import numpy as np

from poeverlein.arrays import Floats, ReadOnlyArrays, array_dataclass
from poeverlein.display import Columns, Tabular, plain, stacked
from poeverlein.errors import FlatEarthWarning, InputError
from poeverlein.fans.fan import draw_fan
from poeverlein.medium.constants import LIGHT_M_MHZ
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import Setup, is_endless
from poeverlein.medium.strata import JUST_ESCAPES, Strata
from poeverlein.medium.window_direction import window_transmission
from poeverlein.rays import launch
from poeverlein.studies.dead_zone import DeadZone, dead_zone
from poeverlein.studies.ionogram import critical_frequency_mhz
from poeverlein.studies.window_ray import cusp_limit_deg

AZIMUTHS_DEG = {"north": 0.0, "south": 180.0, "east": 90.0}
"""In these planes a ray lands on its own azimuth, so that a fan serves a row of receivers."""

_EVENLY = np.linspace(0, 2.2, 67)
_NEAR_WINDOW = np.geomspace(1e-3, 0.3, 24)
"""The angles of incidence, as multiples of the window's; and more at these shares beside it."""

_FLATTEST_DEG = 80.0
_PAST_CRITICAL = 1.0, 1.002
"""The dead zones are those at these multiples of the critical frequency."""


@array_dataclass
class Receivers(Tabular, ReadOnlyArrays):
    """The O echoes at a row of receivers, from the transmitter outward.

    Attributes
    ----------
    direction : {"north", "south", "east"}
        The row's magnetic bearing.
    incidence_deg : ndarray
        The launch of each receiver's ray, in degrees from the vertical.
    distance_km : ndarray
        From the transmitter, in km.
    delay_ms : ndarray
        The echo's delay, in ms.
    virtual_height_km : ndarray
        The height of a flat mirror with the same delay, in km.
    reflection_height_km : ndarray
        The height at which the ray turns, in km.
    returned : ndarray
        The share of the power that is left by the window (Mjølhus's formula) and by collisions.
    """

    direction: str
    incidence_deg: Floats
    distance_km: Floats
    delay_ms: Floats
    virtual_height_km: Floats
    reflection_height_km: Floats
    returned: Floats

    def __repr__(self) -> str:
        return f"Receivers({len(self.distance_km)} to the {self.direction})"


@array_dataclass
class Experiment(Tabular):
    """What receivers to magnetic north, south and east would measure of the O wave.

    Attributes
    ----------
    setup : Setup
        The frequency, the field and the ionosphere.
    receivers : tuple of Receivers
        The rows to the north, the south and the east.
    cusp_height_km : float
        The height in km at which X = 1, and every cusped ray turns.
    blind_spot_km : float
        The distance in km of the last cusped ray's landing, where the window lets the echo through.
    dead_zones : tuple of DeadZone
        At the critical frequency and just above. An endless layer is cut off at X = 1 for these.
    """

    setup: Setup
    receivers: tuple[Receivers, ...]
    cusp_height_km: float
    blind_spot_km: float
    dead_zones: tuple[DeadZone, ...]

    def to_dict(self) -> Columns:
        """Plain columns, with a row for each ray."""
        return stacked(plain(vars(row)) for row in self.receivers)

    def __repr__(self) -> str:
        return (
            f"Experiment({self.setup.frequency_mhz:g} MHz, cusps at {self.cusp_height_km:.1f} km, "
            f"blind spot at {self.blind_spot_km:.1f} km, "
            f"dead line {self.dead_zones[0].north_south_km:.1f} km long)"
        )


def experiment(setup: Setup = Setup()) -> Experiment:  # noqa: B008 (it is frozen)
    """Construct the echoes that the paper's section D asks to have measured.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere; by default the paper's.

    Returns
    -------
    Experiment
        The echoes along three rows of receivers, the blind spot and the dead zones.

    Raises
    ------
    InputError
        If no ray has a cusp: above the critical frequency, or in a vertical field or none.
    """
    launch.check_wave(setup, "O")
    strata, limit_deg = Strata.of(setup), cusp_limit_deg(setup)
    cusp_km = strata.first_height_km(1.0)
    if cusp_km is None or strata.X.max() <= 1 + JUST_ESCAPES:
        raise InputError(
            f"at {setup.frequency_mhz:g} MHz the vertical ray escapes, so no ray has a cusp; "
            f"give a frequency below {critical_frequency_mhz(setup):.4g} MHz"
        )
    if not 0 < limit_deg < _FLATTEST_DEG:
        raise InputError(
            f"with {setup.field_nt:g} nT and a dip of {setup.dip_deg:g} degrees the cusped rays "
            "have no edge to measure; give a weaker or slanting field above 0 nT"
        )
    shares = np.concatenate([_EVENLY, 1 - _NEAR_WINDOW, [1], 1 + _NEAR_WINDOW])
    angles = np.unique((limit_deg * shares).clip(max=_FLATTEST_DEG).round(12))
    rows = tuple(_receivers(strata, angles, *row) for row in AZIMUTHS_DEG.items())
    blind_km = float(draw_fan(setup, "O", np.array([limit_deg])).range_km[0])
    return Experiment(setup, rows, cusp_km, blind_km, _dead_zones(strata, cusp_km))


def _receivers(strata: Strata, angles: Floats, direction: str, azimuth: float) -> Receivers:
    fan = draw_fan(strata.setup, "O", angles, azimuth)
    kept = (1 - window_transmission(strata, angles, azimuth)) * 10 ** (-fan.absorption_db / 10)
    virtual_km = np.sqrt(np.maximum(fan.group_path_km**2 - fan.range_km**2, 0)) / 2
    delay_ms = fan.group_path_km / LIGHT_M_MHZ
    return Receivers(
        direction, angles, abs(fan.range_km), delay_ms, virtual_km, fan.apex_height_km, kept
    )


def _dead_zones(strata: Strata, cusp_km: float) -> tuple[DeadZone, ...]:
    setup = strata.setup
    if is_endless(setup):
        heights = strata.divided_km(strata.scale_km / 4)
        below = np.append(heights[heights < cusp_km], cusp_km)
        # Above X = 1 the layer is made to fall again as it rose.
        heights = np.append(below, 2 * cusp_km - below[-2::-1])
        densities = setup.profile.density_at(np.append(below, below[-2::-1]))
        setup = replace(setup, profile=TabulatedProfile(heights, densities))
    critical = critical_frequency_mhz(setup)
    with warnings.catch_warnings(action="ignore", category=FlatEarthWarning):  # as in the paper
        return tuple(dead_zone(replace(setup, frequency_mhz=critical * k)) for k in _PAST_CRITICAL)
