"""Integrate Hamilton's equations from the ground, one slab of the profile at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import TracingError
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.medium.window_direction import enlargement_at_one, window_sine
from poeverlein.numeric.hamiltonian import Form, booker, forms
from poeverlein.numeric.motion import (
    ASIDE,
    HEIGHT,
    LATERAL,
    Motion,
    Q,
    profile_in,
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

_HOP = 3e-3
_RESONANT_INDEX = 200.0
_DECIBELS = 1e-7
"""The error allowed in one step's absorption."""

_SAGITTA_KM = 1e-4
_EIGHTHS = np.linspace(0, 1, 9)


@dataclass
class Flight:
    """One ray on its way."""

    strata: Strata
    mode: Mode
    incidence_deg: float
    azimuth_deg: float
    sine: float
    tolerance: float
    through_window: bool = False
    points: list[Floats] = field(default_factory=list)
    """Blocks of columns, with rows in the order of `RayPath`."""
    count: int = 0
    turns: dict[int, Reflection] = field(default_factory=dict)
    residual: float = 0.0
    climbing: bool = True
    aside: float = 0.0
    """n_left × r/R, which stays 0 over a plane."""
    heading: Floats | None = None
    """During a hop: d/dP′ of the state, but dq/dX in the place of q."""

    @property
    def setup(self) -> Setup:
        return self.strata.setup

    def fly(self) -> Ray:
        mode = self.mode
        thin, change_over, dense = forms(mode, self.setup.Y)
        hop = _HOP * math.sqrt(self.setup.Y) * self.sine**2 if self.through_window else 0.0
        levels = [change_over, 1 - hop, 1 + hop] if hop else [change_over]
        strata = self.strata.split_at(np.array([*levels, _SETTLING_LEVEL]))
        true_sine = math.sin(math.radians(self.incidence_deg))
        cosine = math.cos(math.radians(self.incidence_deg))
        q = cosine if self.sine == true_sine else math.sqrt(1 - self.sine**2)
        self._keep(np.array([[0, 0, 0, 0, 0, 0, q, 0]], float).T)
        slab = 0
        while 0 <= slab < len(strata.scale_km) and not self._absorbed:
            middle = (strata.X[slab] + strata.X[slab + 1]) / 2
            if middle == 0:
                self._cross_free_space(strata.height_km[slab + self.climbing], q)
            elif abs(middle - 1) < hop and self._at_window():
                self._hop(strata, slab, hop)
            else:
                beyond = self.through_window and self.mode == "X"
                if middle >= change_over or (beyond and self.setup.Y < 1):
                    self._cross(strata, slab, dense)
                else:
                    self._cross(strata, slab, forms("X", self.setup.Y)[0] if beyond else thin)
            slab += 1 if self.climbing else -1
        columns = np.concatenate(self.points, axis=1)
        if self.sine != true_sine and window_sine(self.strata) < self.sine / 2:
            columns[0] *= true_sine / self.sine  # about a vertical field, range is odd in sin φ₀
        outcome: Outcome = "escaped" if self.climbing else "landed"
        outcome = "absorbed" if self._absorbed else outcome
        start = self.setup, mode, self.incidence_deg, self.azimuth_deg
        ray = ray_along(RayPath(*columns), self.turns, outcome, "numeric", start)
        return replace(ray, hamiltonian_residual=self.residual)

    def _keep(self, block: Floats) -> None:
        self.points.append(block)
        self.count += block.shape[1]

    def _cross_free_space(self, height_km: float, cosine: float) -> None:
        if (radius := self.setup.earth_radius_km) is not None:
            points, self.aside = straight_over_sphere(
                radius, self.sine, self.aside, self.points[-1][:, -1], height_km
            )
            self._keep(points)
            return
        x, y, z, group, phase, _, _, absorption = self.points[-1][:, -1]
        slant, q = abs(height_km - z) / cosine, cosine if self.climbing else -cosine
        end = [x + slant * self.sine, y, height_km, group + slant, phase + slant, 0, q, absorption]
        self._keep(np.array([end]).T)

    @property
    def _q(self) -> float:
        *_, q, _ = self.points[-1][:, -1]
        return float(q)

    @property
    def _absorbed(self) -> bool:
        return self.through_window and self.setup.Y < 1 and abs(self._q) > _RESONANT_INDEX

    def _at_window(self) -> bool:
        """Whether the wave normal is about to lie along the field, rather than far from it."""
        along, _, up = self._field
        along_field = self.sine / enlargement_at_one(self.strata) * up / along
        return bool(abs(self._q - along_field) < 0.1 / (1 + self.setup.Y))

    def _motion(self, form: Form, strata: Strata, slab: int) -> Motion:
        """The equations for a slab that the ray is about to enter."""
        Y, entry = (self.setup.Y * self._field).tolist(), float(self.points[-1][LATERAL, -1])
        floor, curvature = float(strata.height_km[slab]), strata.earth.curvature
        return Motion(
            form,
            profile_in(strata, slab),
            self.sine,
            Y,
            curvature,
            floor,
            entry,
            self.setup,
            self.mode,
        )

    def _hop(self, strata: Strata, slab: int, hop: float) -> None:
        """Step straight across the point where two surfaces meet, and land on the far one."""
        motion = self._motion(booker, strata, slab)
        floor, edge = strata.height_km[slab], slab + self.climbing
        x, y, z, group, phase, X, q, absorption = self.points[-1][:, -1]
        state = np.array([x, y, z - floor, q, phase, 0, absorption])
        if self.heading is None:  # the table may have a row within the hop
            self.heading = motion(0, state)
            self.heading[Q] /= self.heading[HEIGHT] * motion.profile(z - floor)[1]
        time = (strata.height_km[edge] - z) / self.heading[HEIGHT]
        state += self.heading * [time, time, time, strata.X[edge] - X, time, 0, time]
        if abs(strata.X[edge] - 1) > 0.99 * hop:
            state[Q], self.heading = motion.on_surface(state), None
            self.mode = "X" if strata.X[edge] > 1 else "O"
        x, y, _, q, phase, _, absorption = state
        end = [x, y, strata.height_km[edge], group + time, phase, strata.X[edge], q, absorption]
        self._keep(np.array([end]).T)

    def _cross(self, strata: Strata, slab: int, form: Form) -> None:
        """Integrate until the ray leaves the slab through its floor or its ceiling."""
        from scipy.integrate import DOP853

        floor, ceiling = map(float, strata.height_km[slab : slab + 2])
        thickness, motion = ceiling - floor, self._motion(form, strata, slab)
        x, y, _, group, phase, _, q, absorption = self.points[-1][:, -1]
        origin = np.array([x, y, floor, 0, phase, 0, absorption])
        state = np.array([0, 0, 0 if self.climbing else thickness, q, 0, self.aside, 0], float)
        if not self.climbing and strata.X[slab + 1] == _SETTLING_LEVEL:
            state[Q] = motion.on_surface(state)
        length = min(thickness, 10.0)
        longest = min(float(strata.scale_km[slab]), 1e9)
        speed = max(abs(motion(0, state)[HEIGHT]), 0.05)
        allowed: Any = np.append(
            self.tolerance * np.array([*[length] * 3, 0.1, length, 0.1]), _DECIBELS
        )
        solver = DOP853(
            motion,
            0.0,
            state,
            np.inf,
            first_step=min(1.2 * length / speed, longest),
            max_step=longest / max(abs(q), 0.02),
            rtol=self.tolerance,
            atol=allowed,
        )
        for _ in range(_MAX_STEPS_PER_SLAB):
            with np.errstate(all="ignore"):  # a trial step may overshoot into a resonance
                solver.step()
            if solver.status == "failed":
                break
            step = _Step(motion, solver.dense_output(), solver.t, solver.y)
            start = solver.t_old or 0.0
            for end, turns in step.stretches(start, self.climbing):
                wall = thickness if self.climbing else 0.0
                leaves = (step.state(end)[HEIGHT] - wall) * (1 if self.climbing else -1) > 0
                end = step.time_at(wall, start, end) if leaves else end
                self._sample(step, start, end, origin, group)
                if leaves:
                    self.points[-1][HEIGHT, -1] = floor + wall
                if leaves or self._absorbed:
                    return
                if turns:
                    self._turn(motion, step.state(end))
                start = end
        raise TracingError(f"it made no headway near {floor + solver.y[HEIGHT]:.3f} km")

    @cached_property
    def _field(self) -> Floats:
        return self.setup.field_direction(self.azimuth_deg)

    def _turn(self, motion: Motion, state: Floats) -> None:
        at_one = abs(motion.profile(state[HEIGHT])[0] - 1) < MAX_RESIDUAL
        in_cone = self.mode == "X" or self.sine < window_sine(self.strata)
        in_meridian = abs(self._field[1]) < 1e-9 and self.setup.Y > 1e-9
        kind: Reflection = "cusp" if at_one and in_cone and in_meridian else "smooth"
        self.turns[self.count - 1] = "retrace" if self.incidence_deg == 0 else kind
        self.climbing = not self.climbing
        if len(self.turns) > _MAX_TURNS:
            raise TracingError(f"it turned more than {_MAX_TURNS} times")

    def _sample(
        self, step: "_Step", start: float, end: float, origin: Floats, group: float
    ) -> None:
        """Keep enough points of a stretch to draw it, and check the Hamiltonian at its end."""
        motion = step.motion
        times = start + (end - start) * _EIGHTHS
        states = step.between(times)
        bulge = float(abs(states[:3, :-2] - 2 * states[:3, 1:-1] + states[:3, 2:]).max()) / 8
        if bulge > _SAGITTA_KM:
            times = np.linspace(
                start, end, 8 * min(math.ceil(math.sqrt(bulge / _SAGITTA_KM)), 50) + 1
            )
            states = step.between(times)
        elif 16 * bulge < _SAGITTA_KM:
            times, states = times[::4], states[:, ::4]
        self.residual = max(self.residual, motion.residual(states[:, -1]))
        X = np.array([motion.profile(z)[0] for z in states[HEIGHT, 1:].tolist()])
        if not self.residual < MAX_RESIDUAL:
            raise TracingError(f"its Hamiltonian drifted to {self.residual:.1e}")
        if self.mode == "O" and X.max() > 1 + MAX_RESIDUAL:
            raise TracingError("it slipped through X = 1 onto another mode")
        x, y, z, q, phase, _, absorption = states[:, 1:] + origin[:, None]
        self.aside = float(states[ASIDE, -1])
        self._keep(np.stack([x, y, z, group + times[1:], phase, X.clip(0), q, absorption]))


@dataclass(frozen=True)
class _Step:
    """One step of the integrator, which can be asked about any moment within it."""

    motion: Motion
    between: Callable[[Any], Floats]
    end: float
    last: Floats

    def state(self, time: float) -> Floats:
        return self.last if time == self.end else self.between(time)

    def time_at(self, height: float, start: float, end: float) -> float:
        return _root(lambda time: self.state(time)[HEIGHT] - height, start, end)

    def stretches(self, start: float, climbing: bool) -> list[tuple[float, bool]]:
        """Split the step at its turn, if it has one: the end of each part, and whether it turns."""

        def climb(time: float) -> float:
            return float(self.motion(time, self.state(time))[HEIGHT])

        if (climb(self.end) > 0) == climbing:
            return [(self.end, False)]
        return [(_root(climb, start, self.end), True), (self.end, False)]


def _root(function: Callable[[float], float], start: float, end: float) -> float:
    """Where a function changes sign; at the start, if rounding has it changed there already."""
    from scipy.optimize import brentq

    if function(start) * function(end) >= 0:
        return start
    return float(brentq(function, start, end, xtol=1e-14 * (end - start), rtol=1e-14))
