"""The equations of motion within one slab of the profile, over a plane or a sphere.

On the sphere, the launch's great circle is the equator of a grid of longitude λ and latitude β.
Range is Rλ and the lateral offset Rβ. Vectors have local parts: along, to the left, and up.
The medium does not depend on λ, so r n_along cos β keeps its value and needs no equation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.collisions import DB_PER_NEPER
from poeverlein.medium.index import Mode
from poeverlein.medium.profiles import formula_near
from poeverlein.medium.setup import Setup, collision_ratio, wavenumber_per_km
from poeverlein.medium.strata import Strata
from poeverlein.numeric.absorption import damping
from poeverlein.numeric.hamiltonian import Form

# The state: range, lateral offset, height, n_up, phase path, n_left × r/R, and absorption.
# Its distances count from where the ray entered the slab, and its height from the slab's floor.
LATERAL, HEIGHT, Q, ASIDE = 1, 2, 3, 5

_FREE_STEP_KM = 2.0
"""Between the points of a straight leg over a sphere, whose chords then sag by under 0.1 m."""


@dataclass(frozen=True)
class Motion:
    """The right-hand side of Hamilton's equations within one slab."""

    form: Form
    profile: Callable[[float], tuple[float, float]]
    sine: float
    Y: list[float]
    curvature: float
    floor_km: float
    entry_lateral_km: float
    setup: Setup
    mode: Mode

    def _place(self, lateral_km: float, z: float) -> tuple[float, float]:
        """r/R, and the latitude β."""
        k = self.curvature
        return 1 + k * (self.floor_km + z), k * (self.entry_lateral_km + lateral_km)

    def _gradient(self, state: Floats) -> tuple[float, ...]:
        """H, the three parts of ∂H/∂n, ∂H/∂X, dX/dz, W, and the horizontal parts of n.

        Last come X ∂H/∂X + Y ∂H/∂Y, through which collisions act, and the form's four arguments.
        """
        _, y, z, q, _, aside, _ = state.tolist()
        (Yx, Yy, Yz), (X, dX_dz), (r, latitude) = self.Y, self.profile(z), self._place(y, z)
        S, L = self.sine / (r * math.cos(latitude)), aside / r
        N, Y2, p = S * S + L * L + q * q, Yx * Yx + Yy * Yy + Yz * Yz, S * Yx + L * Yy + q * Yz
        H, by_N, by_X, by_Y2, by_P = self.form(N, X, Y2, p * p)
        by_p = by_P * p
        W = 2 * (N * by_N + X * by_X + Y2 * by_Y2 + 2 * p * by_p)
        by_n = 2 * (S * by_N + by_p * Yx), 2 * (L * by_N + by_p * Yy), 2 * (q * by_N + by_p * Yz)
        return (
            H,
            *by_n,
            by_X,
            dX_dz,
            W,
            S,
            L,
            X * by_X + 2 * (Y2 * by_Y2 + p * by_p),
            N,
            X,
            Y2,
            p * p,
        )

    def __call__(self, group_path: float, state: Floats) -> Floats:
        _, along, left, up, by_X, dX_dz, W, S, L, by_Z, *point = self._gradient(state)
        _, y, z, q, *_ = state.tolist()
        (r, latitude), k = self._place(y, z), self.curvature
        level = S * along + L * left
        rates = (
            along / (r * math.cos(latitude)),
            left / r,
            up,
            k * level / r - by_X * dX_dz,
            level + q * up,
            -k * S * along * math.tan(latitude),
        )
        absorption = 0.0
        if self.setup.collisions:
            Z = float(collision_ratio(self.setup, self.floor_km + z))
            nepers = damping(self.mode, Z, by_Z / W, (level + q * up) / W, point)
            absorption = DB_PER_NEPER * wavenumber_per_km(self.setup) * nepers
        return np.array([*(rate / W for rate in rates), absorption])

    def on_surface(self, state: Floats) -> float:
        """The nearest n cos φ at which H = 0."""
        trial = state.copy()
        for _ in range(8):
            H, _, _, by_q, *_ = self._gradient(trial)
            trial[Q] -= H / by_q
        return float(trial[Q])

    def residual(self, state: Floats) -> float:
        """The distance from the dispersion surface: |H| over its gradient in n and X."""
        H, *gradient = self._gradient(state)[:5]
        return abs(H) / math.hypot(*gradient)


def profile_in(strata: Strata, slab: int) -> Callable[[float], tuple[float, float]]:
    """X and dX/dz against height above the slab's floor, continued smoothly beyond the slab."""
    floor, ceiling = map(float, strata.height_km[slab : slab + 2])
    if np.isinf(strata.scale_km[slab]):
        X = float(strata.X[slab])
        gradient = float(strata.X[slab + 1] - X) / (ceiling - floor)
        return lambda z: (X + gradient * z, gradient)
    formula = formula_near(strata.setup.profile, (floor + ceiling) / 2)
    critical = strata.critical_m3

    def curved(z: float) -> tuple[float, float]:
        density, gradient = formula(floor + z)
        return density / critical, gradient / critical

    return curved


def straight_over_sphere(
    radius_km: float, sine: float, aside: float, start: Floats, height_km: float
) -> tuple[Floats, float]:
    """Points of a path through free space, from its last point to this height; and the new aside.

    The line lies over a great circle, which slants to the launch's own if the ray has left that.
    """
    x, y, z, group, phase, _, _, absorption = start
    R, beta = radius_km, y / radius_km
    ahead = sine / math.cos(beta)
    heading, nearest = math.atan2(aside, ahead), R * min(math.hypot(ahead, aside), 1)
    ends = [math.sqrt((R + h - nearest) * (R + h + nearest)) for h in (z, height_km)]
    count = min(math.ceil(abs(ends[1] - ends[0]) / _FREE_STEP_KM), 5000)
    beyond = np.linspace(ends[0], ends[1], max(count, 1) + 1)[1:]  # from the line's nearest point
    r, length = np.hypot(nearest, beyond), abs(beyond - ends[0])
    arc = np.arctan2(nearest * length, nearest**2 + beyond * ends[0])
    north = np.sin(arc) * math.sin(heading)
    latitude = np.arcsin(math.sin(beta) * np.cos(arc) + math.cos(beta) * north)
    longitude = np.unwrap(
        np.arctan2(
            np.sin(arc) * math.cos(heading), math.cos(beta) * np.cos(arc) - math.sin(beta) * north
        )
    )
    q = math.copysign(1, height_km - z) * beyond / r
    heights = np.append(r[:-1] - R, height_km)
    points = x + R * longitude, R * latitude, heights, group + length, phase + length, 0 * q, q
    turned = math.cos(beta) * math.cos(arc[-1]) * math.sin(heading)
    turned -= math.sin(beta) * math.sin(arc[-1])
    return np.array([*points, 0 * q + absorption]), nearest / R * turned / math.cos(latitude[-1])
