"""Virtual height against frequency, from vertical rays."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.display import Rows
from poeverlein.errors import InputError
from poeverlein.fans.fan import Progress, draw_fan
from poeverlein.medium.index import Mode
from poeverlein.medium.profiles import edges_km
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Setup
from poeverlein.medium.strata import Strata
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_missing_absorption
from poeverlein.rays.ray import Endings, Fan, Method, Ray
from poeverlein.rays.table_caveats import warn_of_edges
from poeverlein.studies.methods import check_method

MAX_FREQUENCIES = 20_000
TRUSTED_SHARE = 0.95
"""Measured and computed traces are compared below this share of the critical frequency."""


@dataclass(frozen=True)
class Echo:
    """The vertical ray of one mode and frequency. Its distances are None unless it has landed."""

    mode: Mode
    frequency_mhz: float
    outcome: str
    virtual_height_km: float | None = None
    """Half the group path."""
    reflection_height_km: float | None = None
    deflection_north_km: float | None = None
    """How far to magnetic north of the zenith the ray turns."""
    absorption_db: float | None = None


def ionogram(
    setup: Setup,
    mode: str = "O",
    frequency_mhz: ArrayLike | None = None,
    *,
    method: str = "construction",
    progress: Progress | None = None,
) -> Rows[Echo]:
    """An echo for each frequency; by default, a sweep up to the layer's penetration.

    The set-up's own frequency plays no part. At the gyrofrequency the X wave is `absorbed`.
    """
    wave = launch.check_wave(
        replace(setup, field_nt=0) if isinstance(setup, Setup) else setup, mode
    )
    how = check_method(method)
    swept = sweep_mhz(setup) if frequency_mhz is None else frequency_mhz
    echoes, endings = [], []
    for sounding in soundings(setup, swept, MAX_FREQUENCIES):
        if launch.resonates(sounding, wave):
            echoes.append(Echo(wave, sounding.frequency_mhz, "absorbed"))
        else:
            ray = _vertical_ray(sounding, wave, how)
            echoes.append(_echo(ray))
            endings.append(Endings.of([ray]))
        if progress:
            progress(1)
    warn_of_edges(endings)
    warn_of_missing_absorption(setup)
    return Rows(echoes)


def soundings(setup: Setup, frequency_mhz: ArrayLike, most: int) -> list[Setup]:
    """The set-up at each of these frequencies, or a refusal of them."""
    frequencies = np.ravel(frequency_mhz)
    if not 0 < len(frequencies) <= most:
        raise InputError(f"there are {len(frequencies)} frequencies; give 1 to {most}")
    setups = [replace(setup, frequency_mhz=frequency) for frequency in frequencies.tolist()]
    launch.check_wave(min(setups, key=lambda s: s.frequency_mhz), "O")
    return setups


def is_endless(setup: Setup) -> bool:
    """Whether the density rises without end, so that every frequency is reflected."""
    return bool(np.isinf(edges_km(setup.profile)[-1]))


def sweep_mhz(setup: Setup) -> Floats:
    """Round frequencies from above the gyrofrequency to just past the X mode's penetration."""
    gyro, endless = setup.gyrofrequency_mhz, is_endless(setup)
    critical = 2 * setup.frequency_mhz if endless else critical_frequency_mhz(setup)
    highest = min(_x_penetration_mhz(critical, gyro), FREQUENCY_LIMITS_MHZ[1] - 1)
    step = next(s for s in (0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0) if highest / s < 180)
    first = max(np.ceil(min(1.05 * gyro, critical / 2) / step), np.ceil(gyro / 50 / step), 1)
    return np.asarray(np.round(np.arange(first, max(highest / step, first) + 1) * step, 2))


def critical_frequency_mhz(setup: Setup) -> float:
    """The plasma frequency at the profile's peak."""
    return setup.frequency_mhz * float(np.sqrt(Strata.of(setup).X.max()))


def penetration_mhz(setup: Setup, mode: str) -> float:
    """The frequency above which a mode's vertical ray escapes."""
    critical = critical_frequency_mhz(setup)
    return _x_penetration_mhz(critical, setup.gyrofrequency_mhz) if mode == "X" else critical


def trace_difference_km(
    setup: Setup,
    mode: str,
    frequency_mhz: Floats,
    virtual_height_km: Floats,
) -> Floats:
    """Computed minus measured virtual height, for the trusted points of a measured trace."""
    trusted = frequency_mhz < TRUSTED_SHARE * penetration_mhz(setup, mode)
    if not trusted.any():
        return np.zeros(0)
    frequencies, which = np.unique(frequency_mhz[trusted], return_inverse=True)
    difference = _heights(ionogram(setup, mode, frequencies))[which]
    difference -= virtual_height_km[trusted]
    return difference[np.isfinite(difference)]


def _x_penetration_mhz(critical_mhz: float, gyro_mhz: float) -> float:
    """The frequency at which the layer's peak has X = 1 − Y."""
    return gyro_mhz / 2 + float(np.hypot(critical_mhz, gyro_mhz / 2))


def _heights(echoes: Iterable[Echo]) -> Floats:
    return np.array([echo.virtual_height_km for echo in echoes], float)


def _vertical_ray(setup: Setup, mode: Mode, method: Method) -> Ray | Fan:
    """A fan of one ray is quicker to construct than the ray, since it has no path."""
    if method == "numeric":
        return trace_ray(setup, mode, 0.0)
    return draw_fan(setup, mode, np.zeros(1), warn=True)


def _echo(ray: Ray | Fan) -> Echo:
    mode, setup = ray.mode, ray.setup
    outcome, group, height, north, absorption = (
        np.asarray(value).item()
        for value in (
            ray.outcome,
            ray.group_path_km,
            ray.apex_height_km,
            ray.apex_range_km,
            ray.absorption_db,
        )
    )
    if outcome != "landed":
        return Echo(mode, setup.frequency_mhz, outcome)
    return Echo(mode, setup.frequency_mhz, outcome, group / 2, height, north, absorption)
