"""How fast a traced ray is damped, in nepers per radian of free space along the group path."""

import cmath

import numpy as np

from poeverlein.medium.collisions import share_of_full_index

_NEGLIGIBLE_SHARE = 1e-9


def damping(
    mode: str, Z: float, first_order: float, phase_rate: float, wave: tuple[float, ...]
) -> float:
    """First order in Z where collisions are rare, and by the full index where they are frequent.

    `first_order` is the damping per unit of Z, and `phase_rate` the phase path per unit of group
    path. `wave` is N, X, Y² and P, as in `hamiltonian`.
    """
    N, X, Y2, P = wave
    share = float(share_of_full_index(np.array(Z), mode, Y2**0.5))
    if share < _NEGLIGIBLE_SHARE or N == 0:
        return Z * first_order
    # Appleton and Hartree's index, whose imaginary part acts along the wave normal.
    U, L = complex(1 - X, -Z), P / N
    root = cmath.sqrt((Y2 - L) ** 2 / 4 + U * U * L) * (1 if mode == "O" else -1)
    n = cmath.sqrt(1 - X * U / (U * (U + X) - (Y2 - L) / 2 + root))
    return float((1 - share) * Z * first_order + share * abs(n.imag) * phase_rate / N**0.5)
