"""What both methods require of a launch, and the warnings that go with one."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, PoeverleinWarning, number
from poeverlein.medium.index import MODES, Mode, collapsed_half_length
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata

MAX_RAYS = 1_000_000
MAX_Y = 100.0
GYRO_MARGIN = 1e-4
"""An X ray is refused when Y is this close to 1, where its index has a pole at any density."""

_NEAR_WINDOW = 0.15
EARTH_RADIUS_KM = 6371.0
FLAT_EARTH_RANGE_KM = 1000.0
PARTIAL_REFLECTION = 0.01
"""The share of power through the window above which a ray is said to be partly reflected."""


def check_wave(setup: Setup, mode: str) -> Mode:
    """Refuse a set-up or a mode that has no rays."""
    if not isinstance(setup, Setup):
        raise InputError(f"setup is a {type(setup).__name__}; give a Setup, such as PAPER")
    if mode not in MODES:
        raise InputError(f"mode is {mode!r}; give 'O' or 'X'")
    if setup.Y > MAX_Y:
        raise InputError(
            f"Y is {setup.Y:.4g}, above the limit of {MAX_Y:g}; "
            f"give a frequency above {setup.gyrofrequency_mhz / MAX_Y:.4g} MHz or a weaker field"
        )
    if mode == "X" and abs(setup.Y - 1) < GYRO_MARGIN:
        raise InputError(
            f"{setup.frequency_mhz:.6g} MHz is the gyrofrequency (Y = {setup.Y:.6f}), where the X "
            f"wave resonates and has no ray; move the frequency by more than {GYRO_MARGIN:.2%}"
        )
    return "O" if mode == "O" else "X"


def check_azimuth(azimuth_deg: float) -> float:
    """Refuse an azimuth that is no angle."""
    return number("azimuth_deg", azimuth_deg, -360.0, 360.0, "degrees")


def check_incidences(incidence_deg: ArrayLike) -> Floats:
    """Return a copy of the angles as a flat array, or refuse them."""
    try:
        given = np.atleast_1d(np.asarray(incidence_deg))
        if given.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(f"incidence_deg is {incidence_deg!r:.40}; give numbers") from None
    if given.ndim != 1 or not 0 < given.size <= MAX_RAYS:
        raise InputError(
            f"incidence_deg has shape {given.shape}; give a flat list of 1 to {MAX_RAYS} angles"
        )
    angles = given.astype(float) + 0.0
    for angle in angles[~((angles >= 0) & (angles < 90))][:1]:
        raise InputError(
            f"incidence is {angle:g} degrees; give an angle from the vertical of at least 0 and "
            "below 90, and turn the azimuth to go the other way"
        )
    return np.asarray(angles)


def check_incidence(incidence_deg: float) -> float:
    """Refuse anything but one valid angle of incidence."""
    if not np.isscalar(incidence_deg) and np.shape(incidence_deg) != ():
        raise InputError("incidence_deg holds several angles; give one, or use construct_fan")
    return float(check_incidences(incidence_deg)[0])


def window_sine(setup: Setup) -> float:
    """sin φ₀ of the vertical line through the tip of the collapsed O curve."""
    return collapsed_half_length(setup.Y) * float(setup.field_direction()[0])


def window_transmission(setup: Setup, incidence_deg: ArrayLike, azimuth_deg: float) -> Floats:
    """The share of an O ray's power that tunnels through X = 1, after Mjølhus (1984).

    The formula holds for a slowly varying layer and for directions near the window.
    """
    sine = np.sin(np.radians(np.asarray(incidence_deg, float)))
    height = Strata.of(setup).first_height_km(1.0)
    if height is None or setup.Y == 0:
        return np.asarray(np.zeros_like(sine))
    gradient = setup.profile._formula(height)(height)[1] / setup.critical_density_m3
    k0_L = 2e3 * math.pi / setup.wavelength_m / max(abs(gradient), 1e-12)
    Y, sin2_dip = setup.Y, math.sin(math.radians(setup.dip_deg)) ** 2
    D = (1 + Y) * sin2_dip + (1 - sin2_dip) / 2
    along = abs(sine * math.cos(math.radians(azimuth_deg))) - window_sine(setup)
    across = sine * math.sin(math.radians(azimuth_deg))
    barrier = math.sqrt(Y / D) / 2 * ((1 + Y) / D * along**2 + across**2)
    return np.asarray(np.exp(-math.pi * k0_L * barrier))


def warn_of_limits(
    setup: Setup, mode: Mode, incidence_deg: Floats, azimuth_deg: float, range_km: Floats
) -> None:
    """Warn where landed rays, with these angles and ranges, strain the method's assumptions."""
    if len(range_km) == 0:
        return
    if (longest := range_km.max()) > FLAT_EARTH_RANGE_KM:
        warnings.warn(
            f"the method neglects the Earth's curvature, which matters beyond "
            f"{FLAT_EARTH_RANGE_KM:.0f} km; over this {mode} range of {longest:.0f} km the ground "
            f"bulges by {longest**2 / (8 * EARTH_RADIUS_KM):.0f} km",
            PoeverleinWarning,
            stacklevel=3,
        )
    # In a very weak field the formula reaches further than it holds.
    near = incidence_deg[np.sin(np.radians(incidence_deg)) < window_sine(setup) + _NEAR_WINDOW]
    if mode == "O" and len(near):
        passes = window_transmission(setup, near, azimuth_deg)
        if passes.max() > PARTIAL_REFLECTION:
            warnings.warn(
                f"the O ray at {near[passes.argmax()]:g} degrees is close to the window, "
                f"so its reflection is only partial: about {passes.max():.0%} of the power "
                "passes through X = 1",
                PoeverleinWarning,
                stacklevel=3,
            )
