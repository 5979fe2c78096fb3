"""The wave's polarisation: the paper's equations (2) to (4), for fields that go as exp(+iωt).

The paper's axes have z along the wave normal and the Earth's field in the yz plane, toward +y.
As printed, (3) and (4) are 0/0 at X = 0, at X = 1 and square to the field. With (1) put in, and
U, σ and Δ as in `index`, let K = Δ + Y_T²/2 and ρ = −i U Y_L / K. Then (E_x, E_y, E_z) is

    O:  (ρ, 1, X Y_T Y_L / (K (1 + Uσ)))        X:  (1, ρ, i X Y_T / (U − K)).
"""

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Bools, Floats, ReadOnlyArrays, array_dataclass
from poeverlein.display import Columns, Tabular, plain
from poeverlein.medium.index import sigma
from poeverlein.medium.setup import Setup

_WEAKEST_Y = 1e-9
"""It stands in for no field, in which the two modes could not be told apart."""

_LINEAR = 1e-9
"""An ellipse as thin as this counts as a line."""


@array_dataclass
class Polarisation(Tabular, ReadOnlyArrays):
    """The wave at each point of a path, by the paper's equations (2) to (4).

    Vectors are rows of (range, lateral, up). In free space the values are those with which the
    mode enters or leaves the layer, and without a field those of a very weak one.

    Attributes
    ----------
    axis_ratio : numpy.ndarray
        Minor over major axis of the ellipse across the wave normal: 0 is linear, 1 circular.
    sense_along_wave : numpy.ndarray of str
        "right" (clockwise), "left" or "linear", for an observer who looks the way that the wave
        advances.
    sense_along_field : numpy.ndarray of str
        The same for one who looks along the Earth's field.
    longitudinal_ratio : numpy.ndarray
        The electric amplitude along the wave normal, over that across it.
    field_angle_deg : numpy.ndarray
        The angle α between wave normal and field, in degrees.
    wave_normal : numpy.ndarray
        The unit vector in which the phase advances.
    poynting : numpy.ndarray
        The unit vector along the mean Poynting vector.
    electric : numpy.ndarray
        The complex electric field, with a transverse part of length 1.
    """

    axis_ratio: Floats
    sense_along_wave: NDArray[np.str_]
    sense_along_field: NDArray[np.str_]
    longitudinal_ratio: Floats
    field_angle_deg: Floats
    wave_normal: Floats
    poynting: Floats
    electric: NDArray[np.complex128]

    def to_dict(self) -> Columns:
        """Plain columns, with three for each real vector. The complex `electric` has none."""
        columns = {name: array for name, array in vars(self).items() if array.ndim == 1}
        for name in "wave_normal", "poynting":
            parts = zip(("range", "lateral", "up"), getattr(self, name).T, strict=True)
            columns |= {f"{name}_{part}": column for part, column in parts}
        return plain(columns)


def polarisation_at(
    setup: Setup, azimuth_deg: float, ordinary: Bools, X: Floats, S: Floats, q: Floats
) -> Polarisation:
    """The polarisation of waves with the index vector (S, 0, q), each of the O or the X mode."""
    field, Y = setup.field_direction(azimuth_deg), max(setup.Y, _WEAKEST_Y)
    z = _unit(np.column_stack([S, 0 * S, q]), [0, 0, 1])
    cos, across = z @ field, np.cross(field, z)
    x = _unit(across, [0, 1, 0])
    y = np.cross(z, x)
    YT, YL, U = Y * np.linalg.norm(across, axis=1), Y * cos, 1 - X
    s, delta = sigma(X, YT**2, YL**2)
    K = delta + YT**2 / 2
    rho = -1j * U * YL / K
    E_x, E_y = np.where(ordinary, rho, 1), np.where(ordinary, 1, rho)
    E_z = X * YT * np.where(ordinary, YL / K / _not_zero(1 + U * s), 1j / _not_zero(U - K))
    E_x, E_y, E_z = np.array([E_x, E_y, E_z]) / np.sqrt(1 + abs(rho) ** 2)
    # By (2), H is n (−E_y, E_x, 0). E_x is a quarter period from E_y and E_z, so flux stays in yz.
    flux = z - (E_z * E_y.conj()).real[:, None] * y
    turning = (E_x * E_y.conj()).imag
    return Polarisation(
        np.minimum(abs(rho), 1),
        _sense(turning),
        _sense(turning * np.sign(cos)),
        abs(E_z),
        np.degrees(np.arctan2(YT, YL)),
        z,
        _unit(flux, [0, 0, 1]),
        E_x[:, None] * x + E_y[:, None] * y + E_z[:, None] * z,
    )


def _sense(turning: Floats) -> NDArray[np.str_]:
    return np.where(abs(turning) < _LINEAR, "linear", np.where(turning > 0, "right", "left"))


def _not_zero(values: Floats) -> Floats:
    return np.where(values == 0, 1e-100, values)


def _unit(vectors: Floats, fallback: list[int]) -> Floats:
    length = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.where(length > 0, vectors / _not_zero(length), fallback)
