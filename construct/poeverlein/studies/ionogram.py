"""Virtual height against frequency, from vertical rays."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.display import Rows
from poeverlein.errors import InputError, one_of
from poeverlein.fans.fan import Progress, draw_fan
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Mode, Setup, is_endless
from poeverlein.medium.strata import Strata
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_missing_absorption
from poeverlein.rays.ray import METHODS, Endings, Fan, Ray
from poeverlein.rays.table_caveats import warn_of_edges

MAX_FREQUENCIES = 20_000
TRUSTED_SHARE = 0.95
"""Measured and computed traces are compared below this share of the critical frequency."""

_STEPS_MHZ, _MOST_STEPS = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0), 180
"""The default sweep takes the finest of these steps that gets it there in fewer than so many."""


@dataclass(frozen=True)
class Echo:
    """The vertical ray of one mode and frequency. Its numbers are None unless it has landed.

    Attributes
    ----------
    mode : {"O", "X"}
        The wave.
    frequency_mhz : float
        The frequency, in MHz.
    outcome : {"landed", "escaped", "absorbed"}
        What becomes of the ray.
    virtual_height_km : float or None
        Half the group path, in km.
    reflection_height_km : float or None
        The height at which the ray turns, in km.
    deflection_north_km : float or None
        How far to magnetic north of the zenith it turns, in km.
    absorption_db : float or None
        What collisions take on the way up and down, in dB.
    """

    mode: Mode
    frequency_mhz: float
    outcome: str
    virtual_height_km: float | None = None
    reflection_height_km: float | None = None
    deflection_north_km: float | None = None
    absorption_db: float | None = None


def ionogram(
    setup: Setup,
    mode: str = "O",
    frequency_mhz: ArrayLike | None = None,
    *,
    method: str = "construction",
    progress: Progress | None = None,
) -> Rows[Echo]:
    """Find the virtual height of the vertical echo at each frequency.

    Parameters
    ----------
    setup : Setup
        The field and the ionosphere, such as `PAPER`. Its own frequency only sets the end of the
        default sweep under a layer without a peak.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    frequency_mhz : array_like, optional
        The frequencies, in MHz. By default a sweep up to the layer's penetration.
    method : {"construction", "numeric"}
        Whether the rays are constructed, or integrated by the numeric tracer.
    progress : callable, optional
        It is called with 1 for each frequency that is finished.

    Returns
    -------
    Rows of Echo
        One for each frequency. At the gyrofrequency the X wave is "absorbed".

    Warns
    -----
    PoeverleinWarning
        If a table's edge decides an echo, or there are collisions but no D region.

    Examples
    --------
    >>> import poeverlein as pv
    >>> (echo,) = pv.ionogram(pv.PAPER, "O", [3.75])
    >>> round(echo.reflection_height_km), round(echo.virtual_height_km)
    (250, 311)
    """
    # Without the field, the set-up's own frequency cannot be refused as the gyrofrequency.
    wave = launch.check_wave(
        replace(setup, field_nt=0) if isinstance(setup, Setup) else setup, mode
    )
    how = one_of("method", method, METHODS)
    swept = sweep_mhz(setup) if frequency_mhz is None else frequency_mhz
    echoes, endings = [], []
    for sounding in soundings(setup, swept, MAX_FREQUENCIES):
        if launch.resonates(sounding, wave):
            echoes.append(Echo(wave, sounding.frequency_mhz, "absorbed"))
        else:
            ray: Ray | Fan = (  # a fan of one ray is quicker than the ray, since it has no path
                trace_ray(sounding, wave, 0.0)
                if how == "numeric"
                else draw_fan(sounding, wave, np.zeros(1), warning=True)
            )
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


def sweep_mhz(setup: Setup) -> Floats:
    """Round frequencies from above the gyrofrequency to just past the X mode's penetration."""
    gyro, endless = setup.gyrofrequency_mhz, is_endless(setup)
    critical = 2 * setup.frequency_mhz if endless else critical_frequency_mhz(setup)
    highest = min(_x_penetration_mhz(critical, gyro), FREQUENCY_LIMITS_MHZ[1] - 1)
    step = next(s for s in _STEPS_MHZ if highest / s < _MOST_STEPS)
    # Under a weak layer it begins below the gyrofrequency, but not beyond Y = 50.
    first = np.ceil(max(min(1.05 * gyro, critical / 2), gyro / 50, step) / step)
    return np.asarray(np.round(np.arange(first, max(highest / step, first) + 1) * step, 2))


def critical_frequency_mhz(setup: Setup) -> float:
    """The plasma frequency at the profile's peak."""
    return setup.frequency_mhz * math.sqrt(Strata.of(setup).X.max())


def penetration_mhz(setup: Setup, mode: str) -> float:
    """The frequency above which a mode's vertical ray escapes."""
    critical = critical_frequency_mhz(setup)
    return _x_penetration_mhz(critical, setup.gyrofrequency_mhz) if mode == "X" else critical


def trace_difference_km(
    setup: Setup, mode: str, frequency_mhz: Floats, virtual_height_km: Floats
) -> Floats:
    """Computed minus measured virtual height, for the trusted points of a measured trace."""
    trusted = frequency_mhz < TRUSTED_SHARE * penetration_mhz(setup, mode)
    if not trusted.any():
        return np.zeros(0)
    computed_km = [echo.virtual_height_km for echo in ionogram(setup, mode, frequency_mhz[trusted])]
    difference: Floats = np.array(computed_km, float) - virtual_height_km[trusted]
    return difference[np.isfinite(difference)]


def _x_penetration_mhz(critical_mhz: float, gyro_mhz: float) -> float:
    """The frequency at which the layer's peak has X = 1 − Y."""
    return gyro_mhz / 2 + math.hypot(critical_mhz, gyro_mhz / 2)


def _echo(ray: Ray | Fan) -> Echo:
    row = {name: value for name, (value,) in ray.to_dict().items()}
    what = ray.mode, ray.setup.frequency_mhz, row["outcome"]
    if row["outcome"] != "landed":
        return Echo(*what)
    apex = row["apex_height_km"], row["apex_range_km"]
    return Echo(*what, row["group_path_km"] / 2, *apex, row["absorption_db"])
