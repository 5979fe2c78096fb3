"""Integrate Hamilton's equations from the ground, one slab of the profile at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import TracingError
from poeverlein.medium import launch
from poeverlein.medium.index import Mode
from poeverlein.medium.results import Outcome, Ray, RayPath, Reflection
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.numeric.hamiltonian import Form, forms

MAX_RESIDUAL = 1e-6
"""How far a ray may stray from the dispersion surface, in n and X, before it counts as lost."""

_TOLERANCE = 1e-12
_MAX_STEPS_PER_SLAB = 5000
_MAX_TURNS = 64
_SAGITTA_KM = 1e-4

# The state: range, lateral offset, height above the slab's floor, n cos φ, and phase path.
# The horizontal parts of n are constant in a stratified medium, so they need no equations.
_HEIGHT, _Q = 2, 3


def integrate(
    setup: Setup, mode: str = "O", incidence_deg: float = 0.0, azimuth_deg: float = 0.0
) -> Ray:
    """Trace one ray by Hamilton's equations in three dimensions.

    Raises `TracingError` if the ray leaves its dispersion surface or cannot be followed.
    """
    wave, azimuth = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    angle = launch.check_incidence(incidence_deg)
    ray = trace_ray(setup, wave, angle, azimuth)
    if ray.outcome == "landed":
        launch.warn_of_limits(setup, wave, np.array([angle]), azimuth, np.array([ray.range_km]))
    return ray


def trace_ray(setup: Setup, mode: Mode, incidence_deg: float, azimuth_deg: float = 0.0) -> Ray:
    """`integrate` for checked input, without warnings."""
    sine = math.sin(math.radians(incidence_deg))
    failure = None
    for aimed in _sines_to_try(setup, sine, azimuth_deg):
        flight = _Flight(setup, mode, incidence_deg, azimuth_deg, aimed)
        try:
            return flight.fly()
        except (TracingError, ArithmeticError) as error:
            failure = error
    raise TracingError(
        f"the numeric tracer failed on the {mode} ray at {incidence_deg:g} degrees: {failure}"
    )


def _sines_to_try(setup: Setup, sine: float, azimuth_deg: float) -> list[float]:
    """At the window two surfaces meet in a point and no ray is defined: pass just beside it."""
    window = launch.window_sine(setup)
    aside = abs(setup.field_direction(azimuth_deg)[1]) * math.sqrt(setup.Y / (1 + setup.Y))
    margins = (1e-6, 1e-5, 1e-4) if window < 1e-5 else (1e-6, 1e-5)
    near = [m for m in margins if math.hypot(sine - window, aside) < m and setup.Y > 1e-9]
    beside = [window + m if sine >= window or window < 2 * m else window - m for m in near]
    return beside if len(near) == len(margins) else [sine, *beside]


@dataclass
class _Flight:
    """One ray on its way."""

    setup: Setup
    mode: Mode
    incidence_deg: float
    azimuth_deg: float
    sine: float
    points: list[Floats] = field(default_factory=list)
    """Blocks of columns, with rows in the order of `RayPath`."""
    count: int = 0
    turns: dict[int, Reflection] = field(default_factory=dict)
    residual: float = 0.0
    climbing: bool = True

    def fly(self) -> Ray:
        thin, change_over, dense = forms(self.mode, self.setup.Y)
        strata = Strata.of(self.setup).split_at(np.array([change_over]))
        true_sine = math.sin(math.radians(self.incidence_deg))
        cosine = math.cos(math.radians(self.incidence_deg))
        q = cosine if self.sine == true_sine else math.sqrt(1 - self.sine**2)
        self._keep(np.array([[0, 0, 0, 0, 0, 0, q]], float).T)
        slab = 0
        while 0 <= slab < len(strata.scale_km):
            if strata.X[slab] == 0 == strata.X[slab + 1]:
                self._cross_free_space(strata.height_km[slab + self.climbing], q)
            else:
                middle = (strata.X[slab] + strata.X[slab + 1]) / 2
                self._cross(strata, slab, thin if middle < change_over else dense)
            slab += 1 if self.climbing else -1
        columns = np.concatenate(self.points, axis=1)
        if self.sine != true_sine and launch.window_sine(self.setup) < self.sine / 2:
            columns[0] *= true_sine / self.sine  # about a vertical field, range is odd in sin φ₀
        outcome: Outcome = "escaped" if self.climbing else "landed"
        start = self.setup, self.mode, self.incidence_deg, self.azimuth_deg
        ray = Ray.along(RayPath(*columns), self.turns, outcome, "numeric", start)
        return replace(ray, hamiltonian_residual=self.residual)

    def _keep(self, block: Floats) -> None:
        self.points.append(block)
        self.count += block.shape[1]

    def _cross_free_space(self, height_km: float, cosine: float) -> None:
        x, y, z, group, phase, _, _ = self.points[-1][:, -1]
        slant, q = abs(height_km - z) / cosine, cosine if self.climbing else -cosine
        end = [x + slant * self.sine, y, height_km, group + slant, phase + slant, 0, q]
        self._keep(np.array([end]).T)

    def _cross(self, strata: Strata, slab: int, form: Form) -> None:
        """Integrate until the ray leaves the slab through its floor or its ceiling."""
        from scipy.integrate import DOP853

        floor, ceiling = map(float, strata.height_km[slab : slab + 2])
        thickness, profile = ceiling - floor, _profile_in(strata, slab)
        motion = _Motion(form, profile, self.sine, self.setup.Y * self._field)
        x, y, _, group, phase, _, q = self.points[-1][:, -1]
        origin = np.array([x, y, floor, 0, phase])
        state = np.array([0, 0, 0 if self.climbing else thickness, q, 0], float)
        length = min(thickness, 10.0)
        longest = min(float(strata.scale_km[slab]), 1e9)
        speed = max(abs(motion(0, state)[_HEIGHT]), 0.05)
        solver = DOP853(
            motion,
            0.0,
            state,
            np.inf,
            first_step=min(1.2 * length / speed, longest),
            max_step=longest / max(abs(q), 0.02),
            rtol=_TOLERANCE,
            atol=_TOLERANCE * np.array([length, length, length, 0.1, length]),
        )
        for _ in range(_MAX_STEPS_PER_SLAB):
            with np.errstate(all="ignore"):  # a trial step may overshoot into a resonance
                solver.step()
            if solver.status == "failed":
                break
            start, between = solver.t_old or 0.0, solver.dense_output()
            for end, turns in self._stretches(motion, between, start, solver.t):
                wall = thickness if self.climbing else 0.0
                leaves = (between(end)[_HEIGHT] - wall) * (1 if self.climbing else -1) > 0
                if leaves:
                    end = _root(lambda t, f=between, z=wall: f(t)[_HEIGHT] - z, start, end)  # type: ignore[misc]
                self._sample(motion, between, start, end, origin, group)
                if leaves:
                    self.points[-1][_HEIGHT, -1] = floor + wall
                    return
                if turns:
                    self._turn(motion, between(end))
                start = end
        raise TracingError(f"it made no headway near {floor + solver.y[_HEIGHT]:.3f} km")

    @property
    def _field(self) -> Floats:
        return self.setup.field_direction(self.azimuth_deg)

    def _stretches(
        self, motion: "_Motion", between: Callable[[float], Floats], start: float, end: float
    ) -> list[tuple[float, bool]]:
        """Split a step at its turn, if it has one: the end of each part, and whether it turns."""

        def climb(t: float) -> float:
            return motion(t, between(t))[_HEIGHT]

        if (climb(end) > 0) == self.climbing:
            return [(end, False)]
        return [(_root(climb, start, end), True), (end, False)]

    def _turn(self, motion: "_Motion", state: Floats) -> None:
        at_one = abs(motion.profile(state[_HEIGHT])[0] - 1) < MAX_RESIDUAL
        in_cone = self.mode == "X" or self.sine < launch.window_sine(self.setup)
        in_meridian = abs(self._field[1]) < 1e-9 and self.setup.Y > 1e-9
        kind: Reflection = "cusp" if at_one and in_cone and in_meridian else "smooth"
        self.turns[self.count - 1] = "retrace" if self.incidence_deg == 0 else kind
        self.climbing = not self.climbing
        if len(self.turns) > _MAX_TURNS:
            raise TracingError(f"it turned more than {_MAX_TURNS} times")

    def _sample(
        self,
        motion: "_Motion",
        between: Callable[[Floats], Floats],
        start: float,
        end: float,
        origin: Floats,
        group: float,
    ) -> None:
        """Keep enough points of a stretch to draw it, and check the Hamiltonian at its end."""
        times = np.linspace(start, end, 3)
        states = between(times)
        bulge = float(np.linalg.norm(states[:3] @ [0.5, -1, 0.5]))
        if bulge > 4 * _SAGITTA_KM:
            times = np.linspace(start, end, min(math.ceil(math.sqrt(bulge / _SAGITTA_KM)), 400) + 1)
            states = between(times)
        self.residual = max(self.residual, motion.residual(states[:, -1]))
        X = np.array([motion.profile(z)[0] for z in states[_HEIGHT, 1:].tolist()])
        if not self.residual < MAX_RESIDUAL:
            raise TracingError(f"its Hamiltonian drifted to {self.residual:.1e}")
        if self.mode == "O" and X.max() > 1 + MAX_RESIDUAL:
            raise TracingError("it slipped through X = 1 onto another mode")
        x, y, z, q, phase = states[:, 1:] + origin[:, None]
        self._keep(np.stack([x, y, z, group + times[1:], phase, X.clip(0), q]))


class _Motion:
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

    def __call__(self, group_path: float, state: Floats) -> list[float]:
        _, along, left, up, by_X, dX_dz, W = self._gradient(state)
        phase = self.sine * along + float(state[_Q]) * up
        return [along / W, left / W, up / W, -by_X * dX_dz / W, phase / W]

    def residual(self, state: Floats) -> float:
        """The distance from the dispersion surface: |H| over its gradient in n and X."""
        H, *gradient, _, _ = self._gradient(state)
        return abs(H) / math.hypot(*gradient)


def _profile_in(strata: Strata, slab: int) -> Callable[[float], tuple[float, float]]:
    """X and dX/dz against height above the slab's floor, continued smoothly beyond the slab."""
    floor, ceiling = map(float, strata.height_km[slab : slab + 2])
    if np.isinf(strata.scale_km[slab]):
        X = float(strata.X[slab])
        gradient = float(strata.X[slab + 1] - X) / (ceiling - floor)
        return lambda z: (X + gradient * z, gradient)
    formula = strata.setup.profile._formula((floor + ceiling) / 2)
    critical = strata.setup.critical_density_m3

    def curved(z: float) -> tuple[float, float]:
        density, gradient = formula(floor + z)
        return density / critical, gradient / critical

    return curved


def _root(function: Callable[[float], float], start: float, end: float) -> float:
    """Where a function changes sign; at the start, if rounding has it changed there already."""
    from scipy.optimize import brentq

    if function(start) * function(end) >= 0:
        return start
    return float(brentq(function, start, end, xtol=1e-15 * (end - start), rtol=1e-15))
