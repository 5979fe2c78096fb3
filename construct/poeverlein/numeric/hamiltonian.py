"""Hamilton's (Haselgrove's) equations for a cold plasma, written apart from the construction.

Any function H(n, X, Y) that vanishes on the dispersion surface gives the same rays, once the
group path P′ is the independent variable:

    dr/dP′ = (∂H/∂n) / W,    dn/dP′ = −(∂H/∂X) ∇X / W,    W = n·∂H/∂n + 2X ∂H/∂X + Y ∂H/∂Y.

Each form below is written in N = n², X, Y² and P = (n·Y)², and returns H with its derivatives
by those four.
"""

import math
from collections.abc import Callable

Partials = tuple[float, ...]
Form = Callable[[float, float, float, float], Partials]

NEGLIGIBLE_Y = 1e-9
"""A weaker field counts as none, since rounding could not tell the modes apart."""


def isotropic(N: float, X: float, Y2: float, P: float) -> Partials:
    """No field: H = n² − 1 + X."""
    return N - 1 + X, 1.0, 1.0, 0.0, 0.0


def appleton(sign: int) -> Form:
    """H = n² − μ², with μ² by Appleton and Hartree; +1 for O and −1 for X, below X = 1.

    It tells the modes apart where the layer begins, but is singular at a cusp and at n = 0.
    """

    def form(N: float, X: float, Y2: float, P: float) -> Partials:
        U, L = 1 - X, P / N
        T = Y2 - L
        root = sign * math.sqrt(T * T / 4 + U * U * L)
        E = U - T / 2 + root
        by_E = -X * U / (E * E)
        by_Y2 = by_E * (T / (4 * root) - 0.5)
        by_L = by_E * U * U / (2 * root) - by_Y2
        by_X = (U - X) / E - by_E * (1 + U * L / root)
        return N - 1 + X * U / E, 1 - by_L * L / N, by_X, by_Y2, by_L / N

    return form


def booker(N: float, X: float, Y2: float, P: float) -> Partials:
    """The polynomial form: regular at a cusp, but degenerate at X = 0, where the modes meet."""
    U, m = 1 - X, 1 - N
    w = N - U
    return (
        U * w * w + Y2 * w * m - X * m * P,
        2 * U * w + Y2 * (m - w) + X * P,
        2 * U * w - w * w + Y2 * m - m * P,
        w * m,
        -X * m,
    )


def change_over(mode: str, Y: float) -> float:
    """The X from which on the polynomial form is used.

    In a weak field the modes stay close together, so the polynomial takes over later.
    """
    if Y < NEGLIGIBLE_Y:
        return math.inf
    cut_off = 1 - Y if mode == "X" and Y < 1 else 1.0
    return max(0.1 * cut_off, cut_off - 10 * Y)


def form_for(mode: str, Y: float, X: float) -> Form:
    """The form that is regular for this wave at about this X."""
    if Y < NEGLIGIBLE_Y:
        return isotropic
    return booker if change_over(mode, Y) <= X else appleton(1 if mode == "O" else -1)
