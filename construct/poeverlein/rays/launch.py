"""What both methods require of a launch."""

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Bools, Floats
from poeverlein.errors import InputError, number, one_of
from poeverlein.medium.setup import MODES, Mode, Setup

MAX_RAYS = 1_000_000
MAX_Y = 100.0
GYRO_MARGIN = 1e-4
"""An X ray is refused when Y is this close to 1, where its index has a pole at any density."""

FLATTEST_DEG, _OFF_AXIS_DEG = 89.99, 0.005
"""The limits of `ruled_deg`."""


class Default(float):
    """A default angle of incidence, which can be told from the same angle given by the caller."""


VERTICAL = Default(0.0)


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
    mode = one_of("mode", mode, MODES)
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
    return mode


def check_azimuth(azimuth_deg: float) -> float:
    """Refuse an azimuth that is no angle."""
    return number("azimuth_deg", azimuth_deg, -360.0, 360.0, "degrees")


def check_incidences(incidence_deg: ArrayLike, elevation_deg: ArrayLike | None = None) -> Floats:
    """The angles from the vertical as a new flat array, whichever way they are given."""
    if elevation_deg is None:
        angles = _angles("incidence_deg", incidence_deg)
        if (is_bad := _not_upward(angles)).any():
            raise InputError(
                f"incidence is {angles[is_bad][0]:g} degrees; give an angle from the vertical of "
                "at least 0 and below 90, and turn the azimuth to go the other way"
            )
        return angles
    if not isinstance(incidence_deg, Default | None):
        raise InputError("both incidence_deg and elevation_deg are given; give one of them")
    elevations = _angles("elevation_deg", elevation_deg)
    angles = np.round(90 - elevations, 12)  # so that 65.9 gives 24.1
    if (is_bad := _not_upward(angles)).any():
        raise InputError(
            f"elevation is {elevations[is_bad][0]:g} degrees; give an angle above the horizon of "
            "at most 90, and turn the azimuth to go the other way"
        )
    return angles


def check_incidence(incidence_deg: float, elevation_deg: float | None = None) -> float:
    """Refuse anything but one valid direction."""
    for name, given in ("incidence_deg", incidence_deg), ("elevation_deg", elevation_deg):
        if not np.isscalar(given) and np.shape(given) != ():  # type: ignore[arg-type]
            raise InputError(f"{name} holds several angles; give one, or use construct_fan")
    return float(check_incidences(incidence_deg, elevation_deg)[0])


def ruled_deg(setup: Setup, incidence_deg: Floats | float) -> Floats:
    """The angle for which the construction rules its line: the true one, but for two cases.

    A line cannot just touch the outer circle. Nor can it run along the collapsed curve, as it would
    for a vertical ray in a vertical field. There it is ruled a hair's breadth off.
    """
    is_vertical_field = abs(setup.dip_deg) > 90 - _OFF_AXIS_DEG / 2
    return np.clip(incidence_deg, _OFF_AXIS_DEG if is_vertical_field else 0, FLATTEST_DEG)


def _not_upward(incidence_deg: Floats) -> Bools:
    return ~((incidence_deg >= 0) & (incidence_deg < 90))


def _angles(name: str, values: ArrayLike) -> Floats:
    try:
        given = np.atleast_1d(np.asarray(values))
        if given.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(f"{name} is {values!r:.40}; give numbers") from None
    if given.ndim != 1 or not 0 < given.size <= MAX_RAYS:
        raise InputError(
            f"{name} has shape {given.shape}; give a flat list of 1 to {MAX_RAYS} angles"
        )
    return np.asarray(given.astype(float) + 0.0)  # adding 0 turns −0 into 0
