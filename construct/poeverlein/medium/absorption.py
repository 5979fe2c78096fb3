"""The imaginary part of the index, which collisions give it. The paper neglects it.

With Z = ν/ω, collisions divide both X and Y by 1 − iZ. The symbols are those of `index`.
"""

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.collisions import share_of_full_index
from poeverlein.medium.index import sigma
from poeverlein.medium.setup import Mode


def damping(
    mode: Mode, X: Floats, Y: float, Z: Floats, sin2: Floats, cos2: Floats, n: Floats
) -> Floats:
    """χ in n − iχ, for the wave whose index without collisions is `n`."""
    share = share_of_full_index(Z, mode, Y)
    first_order = Z * _fall_of_square(mode, X, Y * Y * sin2, Y * Y * cos2) / (2 * n)
    return (1 - share) * first_order + share * _full(mode, X, Y, Z, sin2, cos2)


def _fall_of_square(mode: Mode, X: Floats, YT2: Floats, YL2: Floats) -> Floats:
    """−(X ∂/∂X + Y ∂/∂Y) n². Below, d stands for that operator."""
    U = 1 - X
    s, delta = sigma(X, YT2, YL2)
    ds = U * s * s / delta
    if mode == "O":
        return X * (1 + s - U * ds) / (1 + U * s) ** 2
    below = U - YT2 - U * U * s
    d_below = -X - 2 * YT2 + 2 * U * X * s - U * U * ds
    return X * (U - X - U * d_below / below) / below


def _full(mode: Mode, X: Floats, Y: float, Z: Floats, sin2: Floats, cos2: Floats) -> Floats:
    """From equation (1) with collisions in it."""
    Z = np.maximum(Z, 1e-100)
    W, half = 1 - 1j * Z - X, Y * Y * sin2 / 2
    root = np.sqrt(half**2 + Y * Y * cos2 * W * W) * (1 if mode == "O" else -1)
    return np.asarray(abs(np.sqrt(1 - X / (1 - 1j * Z + (root - half) / W)).imag))
