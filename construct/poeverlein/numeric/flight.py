"""Integrate Hamilton's equations from the ground, one slab of the profile at a time."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import TracingError
from poeverlein.medium.setup import Mode, cos_sin
from poeverlein.medium.strata import Strata
from poeverlein.medium.window_direction import enlargement_at_one, window_sine
from poeverlein.numeric.hamiltonian import NEGLIGIBLE_Y, change_over
from poeverlein.numeric.motion import (
    HEIGHT,
    LEVEL,
    Motion,
    Q,
    straight_over_plane,
    straight_over_sphere,
)
from poeverlein.rays.ray import Outcome, Ray, RayPath, Reflection, ray_along

MAX_RESIDUAL = 1e-6
"""How far a ray may stray from the dispersion surface, in n and X, before it counts as lost."""

_MAX_STEPS_PER_SLAB = 5000
_MAX_TURNS = 64
_SETTLING_LEVEL = 1.5
"""A long X wave is put back on its surface as it comes down through this level. An error in H
that is harmless higher up, where H is steep, would grow a million-fold toward X = 1."""

_RESONANT_INDEX = 200.0
"""The ray through the window counts as absorbed once q is this large."""

_STEP_ERROR_DB = 1e-7
"""The error allowed in one step's absorption."""

_SAGITTA_KM, _MOST_POINTS = 1e-4, 400
"""The chords between a ray's points keep this close to it, with at most so many for each step."""

_EIGHTHS = np.linspace(0, 1, 9)

Step = Callable[[Any], Floats]
"""One step of the integrator, which gives the state at any times within it."""


class Flight:
    """One ray on its way. `motion` says what its points hold.

    It is launched with this `sine`, which beside the window differs a little from that of its
    incidence. Only the ray through the window has a `gap`: it jumps from X = 1 − gap to 1 + gap.
    """

    def __init__(
        self,
        strata: Strata,
        mode: Mode,
        incidence_deg: float,
        azimuth_deg: float,
        sine: float,
        tolerance: float,
        gap: float = 0.0,
    ) -> None:
        setup, self.Y = strata.setup, strata.setup.Y
        self.launch = setup, mode, incidence_deg, azimuth_deg
        self.mode, self.sine, self.tolerance, self.gap = mode, sine, tolerance, gap
        self.field, self.is_vertical = setup.field_direction(azimuth_deg), incidence_deg == 0
        levels = [change_over(mode, self.Y), _SETTLING_LEVEL]
        self.strata = strata.split_at(np.array([*levels, 1 - gap, 1 + gap] if gap else levels))
        self.cosine, self.true_sine = cos_sin(incidence_deg)
        if sine != self.true_sine:
            self.cosine = math.sqrt(1 - sine**2)
        self.points = [np.array([0, 0, 0, self.cosine, 0, 0, 0, 0, 0])]
        self.turns: dict[int, Reflection] = {}
        self.residual, self.climbing = 0.0, True
        self.jump_rates: Floats | None = None

    def fly(self) -> Ray:
        """Go from slab to slab, until the ray has landed, escaped or been absorbed."""
        strata, slab = self.strata, 0
        while 0 <= slab < len(strata.scale_km) and not self._is_absorbed():
            X, edge = (strata.X[slab] + strata.X[slab + 1]) / 2, slab + 1 if self.climbing else slab
            if X == 0:
                self.points.extend(self._straight_to(strata.height_km[edge]))
            else:
                motion = Motion(strata, slab, self.mode, self.sine, self.field, self.points[-1])
                if abs(X - 1) < self.gap and self._is_at_window():
                    self._jump(motion, strata.height_km[edge], strata.X[edge])
                else:
                    self._integrate(motion, slab)
            slab += 1 if self.climbing else -1
        x, y, z, q, phase, _, absorption, group, X = np.column_stack(self.points)
        if self.sine != self.true_sine and window_sine(strata) < self.sine / 2:
            x *= self.true_sine / self.sine  # about a vertical field, range is odd in sin φ₀
        outcome: Outcome = "escaped" if self.climbing else "landed"
        outcome = "absorbed" if self._is_absorbed() else outcome
        path = RayPath(x, y, z, group, phase, X, q, absorption)
        ray = ray_along(path, self.turns, outcome, "numeric", self.launch)
        return replace(ray, hamiltonian_residual=self.residual)

    def _is_absorbed(self) -> bool:
        return self.gap > 0 and self.Y < 1 and abs(self.points[-1][Q]) > _RESONANT_INDEX

    def _is_at_window(self) -> bool:
        """Whether the wave normal is about to lie along the field, rather than far from it."""
        along, _, up = self.field
        q_along_field = self.sine / enlargement_at_one(self.strata) * up / along
        return bool(abs(self.points[-1][Q] - q_along_field) < 0.1 / (1 + self.Y))

    def _straight_to(self, height_km: float) -> Floats:
        """The points of a leg through free space."""
        if radius_km := self.strata.earth.radius_km:
            return straight_over_sphere(radius_km, self.sine, self.points[-1], height_km)
        return straight_over_plane(self.sine, self.cosine, self.points[-1], height_km)

    def _jump(self, motion: Motion, height_km: float, X: float) -> None:
        """Step straight across the point where two surfaces meet, and land on the far one.

        A table may have a row within the gap. The jump then goes on with the rates that it began
        with, among which that of q is taken against X.
        """
        entry, state, rates = self.points[-1], motion.start, self.jump_rates
        if rates is None:
            rates = self.jump_rates = motion(0, state)
            rates[Q] /= rates[HEIGHT] * motion.profile(state[HEIGHT])[1]
        time = (height_km - entry[HEIGHT]) / rates[HEIGHT]
        state += rates * time
        state[Q] = entry[Q] + rates[Q] * (X - entry[LEVEL])
        if abs(X - 1) > 0.99 * self.gap:  # the far side, but for rounding
            motion.settle(state)
            self.mode, self.jump_rates = "X" if X > 1 else "O", None
        self.points.append(np.append(state, [time, X]) + motion.origin)

    def _integrate(self, motion: Motion, slab: int) -> None:
        """Until the ray leaves the slab through its floor or its ceiling, or is absorbed."""
        from scipy.integrate import DOP853

        state = motion.start
        if not self.climbing and self.strata.X[slab + 1] == _SETTLING_LEVEL:
            motion.settle(state)
        # Distances are held to the tolerance times this length, and indices to a tenth of it.
        length = min(motion.ceiling - motion.floor, 10.0)
        scales = np.array([length, length, length, 0.1, length, 0.1])
        allowed: Any = np.append(self.tolerance * scales, _STEP_ERROR_DB)
        # The first step should just cross a thin slab, and none may pass over a bend of the
        # profile. The limits keep the steps finite for a straight slab and a level ray.
        scale_km = min(self.strata.scale_km[slab], 1e9)
        speed = max(abs(motion(0, state)[HEIGHT]), 0.05)
        solver = DOP853(
            motion,
            0.0,
            state,
            np.inf,
            first_step=min(1.2 * length / speed, scale_km),
            max_step=scale_km / max(abs(self.points[-1][Q]), 0.02),
            rtol=self.tolerance,
            atol=allowed,
        )
        for _ in range(_MAX_STEPS_PER_SLAB):
            start = solver.t
            with np.errstate(all="ignore"):  # a trial step may overshoot into a resonance
                solver.step()
            if solver.status == "failed":
                break
            if not self._follow(motion, solver.dense_output(), start, solver.t):
                return
        raise TracingError(f"it made no headway near {motion.floor + solver.y[HEIGHT]:.3f} km")

    def _follow(self, motion: Motion, step: Step, start: float, end: float) -> bool:
        """Go through a step as far as its turn, and then on. False if the slab is done with."""
        edge_km, sign = (motion.ceiling, 1) if self.climbing else (motion.floor, -1)

        def beyond_km(time: float) -> Any:
            return sign * (step(time)[HEIGHT] - (edge_km - motion.floor))

        def climb(time: float) -> Any:
            return motion(time, step(time))[HEIGHT]

        turns = (climb(end) > 0) != self.climbing
        stop = _root(climb, start, end) if turns else end
        if beyond_km(stop) > 0:
            self._keep_points(motion, step, start, _root(beyond_km, start, stop))
            self.points[-1][HEIGHT] = edge_km
            return False
        self._keep_points(motion, step, start, stop)
        if self._is_absorbed():
            return False
        if turns:
            self._turn()
            return self._follow(motion, step, stop, end)
        return True

    def _turn(self) -> None:
        """Record that the ray turns at its last point."""
        at_one = abs(self.points[-1][LEVEL] - 1) < MAX_RESIDUAL
        in_cone = self.mode == "X" or self.sine < window_sine(self.strata)
        in_meridian = abs(self.field[1]) < 1e-9 and self.Y > NEGLIGIBLE_Y
        kind: Reflection = "cusp" if at_one and in_cone and in_meridian else "smooth"
        self.turns[len(self.points) - 1] = "retrace" if self.is_vertical else kind
        self.climbing = not self.climbing
        if len(self.turns) > _MAX_TURNS:
            raise TracingError(f"it turned more than {_MAX_TURNS} times")

    def _keep_points(self, motion: Motion, step: Step, start: float, end: float) -> None:
        """Keep enough points of a stretch to draw it, and check the Hamiltonian at its end."""
        # The sagitta of a chord is an eighth of the second difference, and falls as its square.
        sagitta_km = abs(np.diff(step(start + (end - start) * _EIGHTHS)[:Q], 2)).max() / 8
        count = min(8 * math.ceil(math.sqrt(sagitta_km / _SAGITTA_KM)), _MOST_POINTS)
        times = np.linspace(start, end, 3 if 16 * sagitta_km < _SAGITTA_KM else count + 1)[1:]
        states = step(times)
        points = motion.points(times, states)
        self.residual = max(self.residual, motion.residual(states[:, -1]))
        if not self.residual < MAX_RESIDUAL:
            raise TracingError(f"its Hamiltonian drifted to {self.residual:.1e}")
        if self.mode == "O" and points[:, LEVEL].max() > 1 + MAX_RESIDUAL:
            raise TracingError("it slipped through X = 1 onto another mode")
        self.points.extend(points)


def _root(function: Callable[[float], float], start: float, end: float) -> float:
    """Where a function changes sign; at the start, if rounding has it changed there already."""
    from scipy.optimize import brentq

    try:
        return brentq(function, start, end, xtol=1e-14 * (end - start), rtol=1e-14)
    except ValueError:  # it has the same sign at both ends, or they are one
        return start
