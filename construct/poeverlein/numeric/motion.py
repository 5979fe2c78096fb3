"""The equations of motion within one slab of the profile."""

import math
from collections.abc import Callable

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.strata import Strata
from poeverlein.numeric.hamiltonian import Form

# The state: range, lateral offset, height above the slab's floor, n cos φ, and phase path.
# The horizontal parts of n are constant in a stratified medium, so they need no equations.
HEIGHT, Q = 2, 3


class Motion:
    """The right-hand side of Hamilton's equations within one slab."""

    def __init__(
        self, form: Form, profile: Callable[[float], tuple[float, float]], sine: float, Y: Floats
    ) -> None:
        self.form, self.profile, self.sine = form, profile, sine
        self.Y: list[float] = Y.tolist()
        self.Y2 = float(Y @ Y)

    def _gradient(self, state: Floats) -> tuple[float, ...]:
        """H, the three parts of ∂H/∂n, ∂H/∂X, dX/dz and W."""
        _, _, z, q, _ = state.tolist()
        S, (Yx, Yy, Yz), (X, dX_dz) = self.sine, self.Y, self.profile(z)
        N, p = S * S + q * q, S * Yx + q * Yz
        H, by_N, by_X, by_Y2, by_P = self.form(N, X, self.Y2, p * p)
        by_p = by_P * p
        W = 2 * (N * by_N + X * by_X + self.Y2 * by_Y2 + 2 * p * by_p)
        by_n = 2 * (S * by_N + by_p * Yx), 2 * by_p * Yy, 2 * (q * by_N + by_p * Yz)
        return H, *by_n, by_X, dX_dz, W

    def __call__(self, group_path: float, state: Floats) -> Floats:
        _, along, left, up, by_X, dX_dz, W = self._gradient(state)
        phase = self.sine * along + float(state[Q]) * up
        return np.array([along / W, left / W, up / W, -by_X * dX_dz / W, phase / W])

    def on_surface(self, state: Floats) -> float:
        """The nearest n cos φ at which H = 0."""
        trial = state.copy()
        for _ in range(8):
            H, _, _, by_q, *_ = self._gradient(trial)
            trial[Q] -= H / by_q
        return float(trial[Q])

    def residual(self, state: Floats) -> float:
        """The distance from the dispersion surface: |H| over its gradient in n and X."""
        H, *gradient, _, _ = self._gradient(state)
        return abs(H) / math.hypot(*gradient)


def profile_in(strata: Strata, slab: int) -> Callable[[float], tuple[float, float]]:
    """X and dX/dz against height above the slab's floor, continued smoothly beyond the slab."""
    floor, ceiling = map(float, strata.height_km[slab : slab + 2])
    if np.isinf(strata.scale_km[slab]):
        X = float(strata.X[slab])
        gradient = float(strata.X[slab + 1] - X) / (ceiling - floor)
        return lambda z: (X + gradient * z, gradient)
    formula = strata.setup.profile._formula((floor + ceiling) / 2)
    critical = strata.critical_m3

    def curved(z: float) -> tuple[float, float]:
        density, gradient = formula(floor + z)
        return density / critical, gradient / critical

    return curved
