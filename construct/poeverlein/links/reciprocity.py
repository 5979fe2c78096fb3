"""How an antenna's power splits between the modes at each end of a link, in both directions."""

import math
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Complexes
from poeverlein.display import Rows
from poeverlein.errors import InputError, number
from poeverlein.links.aiming import aim
from poeverlein.medium.polarisation import polarisation_at
from poeverlein.medium.setup import MODES, Mode, Setup, sin_deg
from poeverlein.medium.strata import Strata
from poeverlein.rays.ray import Ray

ANTENNAS = {
    "vertical": (1, 0),
    "horizontal": (0, 1),
    "right": (math.sqrt(0.5), -1j * math.sqrt(0.5)),
    "left": (math.sqrt(0.5), 1j * math.sqrt(0.5)),
}
"""Jones vectors of what each antenna sends: in the plane of incidence, and to its left."""


@dataclass(frozen=True)
class PowerSplit:
    """One ray of a link, in one direction, with the same antenna at both ends.

    Attributes
    ----------
    direction : {"out", "back"}
        Along the bearing, or the other way.
    mode : {"O", "X"}
        The ray's wave.
    incidence_deg : float
        Its launch, in degrees from the vertical.
    azimuth_deg : float
        Its launch, in degrees clockwise from magnetic north.
    sent_o, sent_x : float
        The shares of the power launched in this direction that enter the O and the X mode.
    received : float
        The share of the arriving wave that the receiving antenna takes up.
    """

    direction: str
    mode: Mode
    incidence_deg: float
    azimuth_deg: float
    sent_o: float
    sent_x: float
    received: float

    @property
    def through(self) -> float:
        """The ray's share when sent, times `received`, which is the polarisation's whole effect."""
        return (self.sent_o if self.mode == "O" else self.sent_x) * self.received


def reciprocity(
    setup: Setup, range_km: float, azimuth_deg: float = 0.0, antenna: str | float = "vertical"
) -> Rows[PowerSplit]:
    """Find how an antenna's power splits between O and X, for each ray to a receiver and back.

    The modes have different polarisations at the two ends of a ray, so the split depends on the
    end that sends. The rays are those of `aim`.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    range_km : float
        The receiver's distance, in km.
    azimuth_deg : float
        The receiver's direction, in degrees clockwise from magnetic north.
    antenna : {"vertical", "horizontal", "right", "left"} or float
        The polarisation at both ends. A number is the tilt in degrees of a linear one, clockwise
        from the plane of incidence as seen along the outgoing wave.

    Returns
    -------
    Rows of PowerSplit
        For the O and the X rays on the way out, and then for the same rays travelled backward.
    """
    jones = _jones(antenna)
    rays = [ray for mode in MODES for ray in aim(setup, mode, range_km, azimuth_deg).rays]
    return Rows(_split(ray, direction, jones) for direction in ("out", "back") for ray in rays)


def _split(ray: Ray, direction: str, jones: Complexes) -> PowerSplit:
    """Project the antenna's field on the modes where the ray enters and leaves the layer."""
    strata = Strata.of(ray.setup)
    azimuth_deg = (ray.azimuth_deg + (180 if direction == "back" else 0)) % 360
    S = sin_deg(ray.incidence_deg) / strata.earth.enlargement(strata.base_km)
    C = math.sqrt(1 - S * S)
    # Three waves at X = 0: O and X going up, and the ray's own mode coming down.
    ordinary = np.array([True, False, ray.mode == "O"])
    o, x, arriving = polarisation_at(
        ray.setup, azimuth_deg, ordinary, np.zeros(3), np.full(3, S), np.array([C, C, -C])
    ).electric
    sent, pattern = antenna_fields(jones, math.asin(S))
    shares = np.abs([np.vdot(o, sent), np.vdot(x, sent), pattern @ arriving]) ** 2
    return PowerSplit(direction, ray.mode, ray.incidence_deg, azimuth_deg, *shares.tolist())


def antenna_fields(jones: Complexes, phi_rad: float) -> Complexes:
    """The field that an antenna sends up at this angle, and the one that it receives with.

    That is the very field that it would send back toward the source.
    """
    S, C = math.sin(phi_rad), math.cos(phi_rad)
    return jones @ [[[C, 0, -S], [0, 1, 0]], [[-C, 0, -S], [0, -1, 0]]]


def _jones(antenna: str | float) -> Complexes:
    if isinstance(antenna, str):
        if antenna not in ANTENNAS:
            raise InputError(
                f"antenna is {antenna!r}; give {', '.join(ANTENNAS)}, or a tilt in degrees"
            )
        return np.array(ANTENNAS[antenna], complex)
    tilt = math.radians(number("the antenna's tilt", antenna, -180, 180, "degrees"))
    return np.array([math.cos(tilt), math.sin(tilt)], complex)
