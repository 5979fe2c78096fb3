"""The refractive index: the paper's equation (1), the Appleton-Hartree formula.

As printed, (1) divides by 1 − X and its sign changes meaning above X = 1. With U = 1 − X,

    Δ = √(Y_T⁴/4 + U² Y_L²)    and    σ = Y_L² / (Δ + Y_T²/2),

it factors into forms that are continuous through X = 1 and lose no digits near a cut-off.
Y_L and Y_T are Y cos α and Y sin α, with α the angle between wave normal and field.
"""

import math

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.setup import Mode


def sigma(X: Floats, YT2: Floats, YL2: Floats) -> tuple[Floats, Floats]:
    """σ and Δ of the module's formula. Without a field σ is 0."""
    delta = np.maximum(np.sqrt(YT2 * YT2 / 4 + (1 - X) ** 2 * YL2), 1e-150)
    return YL2 / (delta + YT2 / 2), delta


def index_squared(mode: Mode, X: Floats, Y: float, sin2: Floats, cos2: Floats) -> Floats:
    """n² by equation (1), for sin²α and cos²α. Past its cut-off, X goes on as the Z mode."""
    U, YT2 = 1 - X, Y * Y * sin2
    s, _ = sigma(X, YT2, Y * Y * cos2)
    if mode == "O":
        return U * (1 + s) / (1 + U * s)
    return (U - Y) * (U + Y) / ((1 + s) * (U - YT2 - U * U * s))


def group_product(mode: Mode, X: Floats, Y: float, sin2: Floats, cos2: Floats) -> Floats:
    """n n′, with n′ = d(f n)/df the group index. Finite at a cut-off, where n′ is not."""
    U, YT2 = 1 - X, Y * Y * sin2
    s, delta = sigma(X, YT2, Y * Y * cos2)
    ds = -U * s * s * (1 + X) / delta  # here and below, d stands for f d/df
    if mode == "O":
        return 1 + X * (2 * X * s + U * ds) / (2 * (1 + U * s) ** 2)
    below = U - YT2 - U * U * s
    d_below = 2 * X + 2 * YT2 - 4 * U * X * s - U * U * ds
    return 1 - X * (X - U * d_below / (2 * below)) / below


def last_level(mode: Mode, Y: float) -> float:
    """The X at which a mode's curves collapse: the highest level that a ray of it can reach."""
    if mode == "O":
        return 1.0
    return 1 - Y if Y < 1 else 1 + Y


def collapsed_half_length(Y: float) -> float:
    """Half the length of the segment, along the field, that the O curve shrinks to at X = 1."""
    return math.sqrt(Y / (1 + Y))
