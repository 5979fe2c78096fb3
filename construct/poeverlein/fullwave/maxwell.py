"""Maxwell's equations for a plane wave in a plasma that varies with height alone.

Fields go as exp(iωt − ikSx), with S = sin φ₀ and axes x along the azimuth, y to its left and z up.
H is measured in the units of E. The four horizontal parts e = (E_x, E_y, H_x, H_y) are continuous,
and obey de/dz = −ik T e.
"""

import numpy as np

from poeverlein.arrays import Complexes, Floats

_FAINTEST_Y = 1e-5
"""Without a field, O and X are polarised as in one this weak."""


def response(Y: Floats, Z: Floats | float = 0) -> Complexes:
    """The electrons' polarisation is −ε₀ X times this matrix times E, for each Z = ν/ω.

    Their equation of motion, m (iω + ν) v = −e (E + v × B), reads U P + i Y × P = −ε₀ X E with
    U = 1 − iZ. `Y` is the vector e B / (m ω).
    """
    cross = np.cross(np.eye(3), Y)  # times a vector, this gives Y × that vector
    return np.linalg.inv(np.multiply.outer(1 - 1j * Z, np.eye(3)) + 1j * cross)


def dielectric_tensor(X: Floats, Y: Floats, Z: Floats) -> Complexes:
    """ε for each X and Z."""
    values, same = np.unique(Z, return_inverse=True)  # often there is only one to invert for
    return np.eye(3) - X[:, None, None] * response(Y, values)[same]


def vertical_field(epsilon: Complexes, S: float) -> Complexes:
    """E_z is this row times e, since D_z = −S H_y."""
    zx, zy, zz = epsilon[:, 2].T
    return np.stack([-zx / zz, -zy / zz, 0 * zz, -S / zz], axis=-1)


def system(epsilon: Complexes, S: float) -> Complexes:
    """T. Its eigenvalues are n cos φ for the four waves of a uniform medium."""
    E_z = vertical_field(epsilon, S)
    D = epsilon[:, :2, 2:] * E_z[:, None, :]
    D[:, :, :2] += epsilon[:, :2, :2]
    T = np.stack([S * E_z, 0 * E_z, -D[:, 1], D[:, 0]], axis=1)
    T[:, 0, 3] += 1
    T[:, 1, 2] -= 1
    T[:, 2, 1] += S * S
    return T


def upward_flux(e: Complexes) -> Floats:
    """Twice the vertical part of the mean Poynting vector, for columns e."""
    E_x, E_y, H_x, H_y = e
    return np.asarray((E_x * H_y.conj() - E_y * H_x.conj()).real)


def upgoing(T: Complexes) -> Complexes:
    """As columns, the two waves of a uniform medium that decay upward or carry power upward."""
    q, waves = np.linalg.eig(T)
    # The flux decides only between waves that do not decay.
    return waves[:, np.argsort(q.imag - 1e-6 * upward_flux(waves))[:2]]


def free_waves(C: float) -> Complexes:
    """As columns, the unit waves of free space: two upward, and then two downward.

    Of each pair, the first has H to the left, and the second has E to the left.
    """
    return np.array([[C, 0, 0, 1], [0, 1, -C, 0], [-C, 0, 0, 1], [0, 1, C, 0]], complex).T


def modes_at_base(Y: float, field: Floats, S: float, C: float) -> Complexes:
    """As columns, O and X in the thinnest plasma, in terms of those two waves. C < 0 is downward.

    There n² − 1 is −X times an eigenvalue of the response across the wave normal. The O wave is
    the one whose electrons answer as if they were the heavier.
    """
    across = np.array([[C, 0, -S], [0, 1, 0]])
    values, modes = np.linalg.eigh(across @ response(max(Y, _FAINTEST_Y) * field) @ across.T)
    return modes[:, np.argsort(-1 / values)]
