"""The equations of motion within one slab of the profile, over a plane or a sphere.

On the sphere, the launch's great circle is the equator of a grid of longitude λ and latitude β.
Range is Rλ and the lateral offset Rβ. Vectors have local parts: along, to the left, and up.
The medium does not depend on λ, so r n_along cos β keeps its value and needs no equation.

A point of a ray is an array of nine numbers:

    range, lateral offset, height, q = n_up, phase path, n_left × r/R, absorption, group path, X.

The first seven are the state that is integrated, and the group path serves as its time.
"""

import math

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.medium.collisions import DB_PER_NEPER
from poeverlein.medium.profiles import formula_near
from poeverlein.medium.setup import Mode, collision_ratio, wavenumber_per_km
from poeverlein.medium.strata import Strata
from poeverlein.numeric.damping_rate import damping
from poeverlein.numeric.hamiltonian import form_for

LATERAL, HEIGHT, Q, GROUP_PATH, LEVEL = 1, 2, 3, 7, 8
"""Places in a point. Its level is its X."""

_NEWTON_STEPS = 8

_FREE_STEP_KM, _MOST_FREE_STEPS = 2.0, 5000
"""Between the points of a straight leg over a sphere, whose chords then sag by under 0.1 m."""


class Motion:
    """The right-hand side of Hamilton's equations, for a ray that enters a slab at a point.

    So that a thin slab keeps its digits, a state counts from the `origin`: its distances from
    where the ray entered, and its height from the slab's floor. The first state is `start`.
    """

    def __init__(
        self, strata: Strata, slab: int, mode: Mode, sine: float, field: Floats, entry: Floats
    ) -> None:
        self.strata, self.mode, self.sine, Y = strata, mode, sine, strata.setup.Y
        self.Y, self.curvature = (Y * field).tolist(), strata.earth.curvature
        self.floor, self.ceiling = strata.height_km[slab : slab + 2].tolist()
        self.floor_X, ceiling_X = strata.X[slab : slab + 2].tolist()
        self.form = form_for(mode, Y, (self.floor_X + ceiling_X) / 2)
        self.gradient, self.formula = (ceiling_X - self.floor_X) / (self.ceiling - self.floor), None
        if np.isfinite(strata.scale_km[slab]):  # the slab is not straight
            self.formula = formula_near(strata.setup.profile, (self.floor + self.ceiling) / 2)
        x, y, _, _, phase, _, absorption, group, _ = entry.tolist()
        self.origin = [x, y, self.floor, 0, phase, 0, absorption, group, 0]
        self.start: Floats = (entry - self.origin)[:GROUP_PATH]

    def profile(self, z: float) -> tuple[float, float]:
        """X and dX/dz at this height above the floor, continued smoothly beyond the slab."""
        if self.formula is None:
            return self.floor_X + self.gradient * z, self.gradient
        density, gradient = self.formula(self.floor + z)
        return density / self.strata.critical_m3, gradient / self.strata.critical_m3

    def __call__(self, group_path: float, state: Floats) -> Floats:
        """How fast the state changes with the group path."""
        return self._equations(state)[0]

    def _equations(self, state: Floats) -> tuple[Floats, float, tuple[float, ...]]:
        """The state's rates; H; and the gradient of H in n_along, n_left, q and X."""
        _, y, z, q, _, aside, _ = state.tolist()
        (Yx, Yy, Yz), (X, dX_dz), k = self.Y, self.profile(z), self.curvature
        r, latitude = 1 + k * (self.floor + z), k * (self.origin[LATERAL] + y)  # r in Earth radii
        S, L = self.sine / (r * math.cos(latitude)), aside / r
        N, Y2, p = S * S + L * L + q * q, Yx * Yx + Yy * Yy + Yz * Yz, S * Yx + L * Yy + q * Yz
        wave = N, X, Y2, p * p
        H, by_N, by_X, by_Y2, by_P = self.form(*wave)
        by_p = by_P * p
        by_S, by_L = 2 * (S * by_N + by_p * Yx), 2 * (L * by_N + by_p * Yy)
        by_q = 2 * (q * by_N + by_p * Yz)
        W = 2 * (N * by_N + X * by_X + Y2 * by_Y2 + 2 * p * by_p)
        horizontal = S * by_S + L * by_L
        phase_rate, absorption_rate = (horizontal + q * by_q) / W, 0.0
        if (setup := self.strata.setup).collisions:
            Z = float(collision_ratio(setup, self.floor + z))
            by_Z = X * by_X + 2 * (Y2 * by_Y2 + p * by_p)  # X ∂H/∂X + Y ∂H/∂Y
            nepers = damping(self.mode, Z, by_Z / W, phase_rate, wave)
            absorption_rate = DB_PER_NEPER * wavenumber_per_km(setup) * nepers
        rates = (
            by_S / (r * math.cos(latitude)) / W,
            by_L / r / W,
            by_q / W,
            (k * horizontal / r - by_X * dX_dz) / W,
            phase_rate,
            -k * S * by_S * math.tan(latitude) / W,
            absorption_rate,
        )
        return np.array(rates), H, (by_S, by_L, by_q, by_X)

    def settle(self, state: Floats) -> None:
        """Put a state back on the dispersion surface, by moving its q to the nearest H = 0."""
        for _ in range(_NEWTON_STEPS):
            _, H, (_, _, by_q, _) = self._equations(state)
            state[Q] -= H / by_q

    def residual(self, state: Floats) -> float:
        """The distance from the dispersion surface: |H| over its gradient in n and X."""
        _, H, gradient = self._equations(state)
        return abs(H) / math.hypot(*gradient)

    def points(self, times: Floats, states: Floats) -> Floats:
        """A row for the point of each state, which is a column."""
        X = [max(self.profile(z)[0], 0) for z in states[HEIGHT].tolist()]
        return np.asarray(np.vstack([states, times, X]).T + self.origin)


def straight_over_plane(sine: float, cosine: float, start: Floats, height_km: float) -> Floats:
    """One row, for the point at which a ray through free space gets to this height."""
    x, y, z, _, phase, _, absorption, group, _ = start
    length, q = abs(height_km - z) / cosine, math.copysign(cosine, height_km - z)
    x += length * sine
    return np.array([[x, y, height_km, q, phase + length, 0, absorption, group + length, 0]])


def straight_over_sphere(R: float, sine: float, start: Floats, height_km: float) -> Floats:
    """A row for each point of a ray through free space, as far as this height.

    The line lies over a great circle, which slants to the launch's own if the ray has left that.
    """
    x, y, z, _, phase, aside, absorption, group, _ = start
    cos_beta, sin_beta = math.cos(y / R), math.sin(y / R)
    ahead = sine / cos_beta
    # The line passes the Earth's centre at the distance `nearest`, and s counts from there.
    nearest = R * min(math.hypot(ahead, aside), 1)
    first, last = (math.sqrt((R + h - nearest) * (R + h + nearest)) for h in (z, height_km))
    count = np.clip(math.ceil(abs(last - first) / _FREE_STEP_KM), 1, _MOST_FREE_STEPS)
    s = np.linspace(first, last, count + 1)[1:]
    r, length = np.hypot(nearest, s), abs(s - first)
    arc, heading = np.arctan2(nearest * length, nearest**2 + s * first), math.atan2(aside, ahead)
    cos_arc, sin_arc, leftward = np.cos(arc), np.sin(arc), math.sin(heading)
    latitude = np.arcsin(sin_beta * cos_arc + cos_beta * sin_arc * leftward)
    longitude = np.arctan2(
        sin_arc * math.cos(heading), cos_beta * cos_arc - sin_beta * sin_arc * leftward
    )
    aside = nearest / R * (cos_beta * cos_arc * leftward - sin_beta * sin_arc) / np.cos(latitude)
    place = x + R * np.unwrap(longitude), R * latitude, np.append(r[:-1] - R, height_km)
    q = np.copysign(s / r, height_km - z)
    columns = *place, q, phase + length, aside, absorption, group + length, 0
    return np.column_stack(np.broadcast_arrays(*columns))
