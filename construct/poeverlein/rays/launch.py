"""What both methods require of a launch."""

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, number
from poeverlein.medium.index import MODES, Mode
from poeverlein.medium.setup import Setup

MAX_RAYS = 1_000_000
MAX_Y = 100.0
GYRO_MARGIN = 1e-4
"""An X ray is refused when Y is this close to 1, where its index has a pole at any density."""


def check_setup(setup: Setup) -> None:
    """Refuse what is no set-up."""
    if not isinstance(setup, Setup):
        raise InputError(f"setup is a {type(setup).__name__}; give a Setup, such as PAPER")


def resonates(setup: Setup, mode: str) -> bool:
    """Whether this is the X wave at the gyrofrequency."""
    return mode == "X" and abs(setup.Y - 1) < GYRO_MARGIN


def check_wave(setup: Setup, mode: str) -> Mode:
    """Refuse a set-up or a mode that has no rays."""
    check_setup(setup)
    if mode not in MODES:
        raise InputError(f"mode is {mode!r}; give 'O' or 'X'")
    if setup.Y > MAX_Y:
        raise InputError(
            f"Y is {setup.Y:.4g}, above the limit of {MAX_Y:g}; "
            f"give a frequency above {setup.gyrofrequency_mhz / MAX_Y:.4g} MHz or a weaker field"
        )
    if resonates(setup, mode):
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
