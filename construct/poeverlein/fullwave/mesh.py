"""The steps through the layer: short beside every wave's length, and far shorter at a resonance.

At the resonance ε_zz passes zero, and one wave's index grows as 1/(X − X_r). Without collisions
the pole lies on the path. So a thin sheet around it is given a trace of collisions, which moves the
pole to the side that real ones would. The power that it takes does not depend on the trace's size.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poeverlein.arrays import Bools, Complexes, Floats, Ints, spread
from poeverlein.errors import InputError
from poeverlein.fullwave import maxwell
from poeverlein.medium.profiles import STEP_KM, edges_km
from poeverlein.medium.setup import Setup, collision_ratio, wavenumber_per_km
from poeverlein.medium.strata import Strata

MAX_WAVELENGTHS = 300_000
"""The thickness that is solved, in lengths of the shortest wave at each height."""

_TRACE_OF_COLLISIONS, _SHEET = 1e-8, 1e-3
"""The least Z where X is this close to the resonance."""

_OPAQUE_NEPERS = 18.0
"""Where every wave has decayed by this much, what lies above plays no part."""

_SMOOTH_ENOUGH = 1e-4
"""An endless layer is left where a wave's index changes by this share of itself in a radian."""

_STEP_IN_X, _STEPS_PER_SCALE, _STEP_WITH_COLLISIONS_KM = 0.02, 16, 2.0


@dataclass(frozen=True, eq=False)
class Medium:
    """The layer as one plane wave meets it."""

    strata: Strata
    field: Floats
    """The field's unit vector."""
    sine: float
    cosine: float

    @classmethod
    def of(cls, setup: Setup, incidence_deg: float, azimuth_deg: float) -> Medium:
        """For a wave that arrives from this direction."""
        angle = math.radians(incidence_deg)
        field = setup.field_direction(azimuth_deg)
        return cls(Strata.of(setup), field, math.sin(angle), math.cos(angle))

    @property
    def Y(self) -> Floats:
        return self.strata.setup.Y * self.field

    def modes(self, sense: int) -> Complexes:
        """O and X below the layer, going up (+1) or down (−1)."""
        return maxwell.modes_at_base(
            self.strata.setup.Y, self.field, self.sine, sense * self.cosine
        )

    @property
    def k_per_km(self) -> float:
        return wavenumber_per_km(self.strata.setup)

    @cached_property
    def resonance(self) -> float:
        """The X at which ε_zz is zero without collisions; infinite or negative if there is none."""
        zz = maxwell.response(self.Y, np.zeros(1))[0, 2, 2].real
        return float(1 / zz) if zz else math.inf

    def epsilon(self, height_km: Floats) -> Complexes:
        """The dielectric tensor at these heights."""
        X, Z = self.strata.X_at(height_km), collision_ratio(self.strata.setup, height_km)
        Z = np.maximum(Z, _TRACE_OF_COLLISIONS * (abs(X - self.resonance) < _SHEET))
        return maxwell.dielectric_tensor(X, self.Y, Z)

    def system(self, height_km: Floats) -> Complexes:
        """T at these heights."""
        return maxwell.system(self.epsilon(height_km), self.sine)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Intervals from the base of the layer up, in each of which the steps are even."""

    medium: Medium
    low_km: Floats
    high_km: Floats
    radians: Floats
    """The phase that the shortest wave gathers across each interval."""
    ends_in_plasma: bool

    @classmethod
    def survey(cls, medium: Medium) -> Mesh:
        """Up to the top of the profile, or to where nothing above matters."""
        while True:
            mesh, is_settled = cls._through(medium)
            if (wavelengths := mesh.radians.sum() / (2 * np.pi)) > MAX_WAVELENGTHS:
                raise InputError(
                    f"the layer is {wavelengths:.2g} wavelengths thick, above the limit of "
                    f"{MAX_WAVELENGTHS}; give a lower frequency, or cut a table with --heights"
                )
            if is_settled:
                return mesh
            medium = replace(medium, strata=_twice_as_high(medium.strata))

    @classmethod
    def _through(cls, medium: Medium) -> tuple[Mesh, bool]:
        """The mesh for these strata, and whether they reach high enough."""
        low, high = _intervals(medium)
        # Just within each interval, since a step in density may lie at its edge.
        q = np.linalg.eigvals(medium.system(np.ravel(low + (high - low) * [[0.02], [0.98]])))
        size, decay = abs(q).reshape(2, -1, 4), abs(q.imag).reshape(2, -1, 4)
        free_radians = medium.k_per_km * (high - low)
        radians = free_radians * size.max(axis=(0, 2), initial=1)
        nepers = np.cumsum(free_radians * decay.min(axis=(0, 2), initial=np.inf))
        if (opaque := np.flatnonzero(nepers > _OPAQUE_NEPERS)).size:
            last = opaque[0]
            share = (_OPAQUE_NEPERS - np.append(0, nepers)[last]) / np.diff(nepers, prepend=0)[last]
            high[last], radians[last] = (
                low[last] + share * (high - low)[last],
                share * radians[last],
            )
            return cls(medium, low[: last + 1], high[: last + 1], radians[: last + 1], True), True
        if np.isfinite(edges_km(medium.strata.setup.profile)[-1]):
            return cls(medium, low, high, radians, False), True
        below, above = np.sort(size[:, -1], axis=-1)
        change = abs(above - below) / (free_radians[-1] * above**2)
        is_past_resonance = medium.strata.X[-1] > 2 * medium.resonance or np.isinf(medium.resonance)
        return cls(
            medium, low, high, radians, True
        ), is_past_resonance and change.max() < _SMOOTH_ENOUGH

    def steps(self, radians_per_step: float, refinement: int) -> tuple[Floats, Floats]:
        """The floor and the thickness of each step."""
        counts: Ints = refinement * np.ceil(self.radians / radians_per_step).astype(np.intp)
        interval, nth = spread(counts)
        thickness = ((self.high_km - self.low_km) / counts)[interval]
        return self.low_km[interval] + nth * thickness, thickness


def _intervals(medium: Medium) -> tuple[Floats, Floats]:
    """Over each of these the medium changes little. A jump in density needs none."""
    strata = medium.strata
    thickness, X = np.diff(strata.height_km), strata.X
    longest = _STEP_WITH_COLLISIONS_KM if strata.setup.collisions else np.inf
    even = strata.divided_km(np.minimum(strata.scale_km / _STEPS_PER_SCALE, longest))

    levels = np.expm1(np.arange(1, np.log1p(X.max()) / _STEP_IN_X) * _STEP_IN_X)
    if 0 < medium.resonance < np.inf:
        closing_in = np.union1d(np.geomspace(_TRACE_OF_COLLISIONS / 10, 0.2, 200), _SHEET)
        levels = np.union1d(levels, medium.resonance + np.append(-closing_in, closing_in))
    heights = np.union1d(even, strata.heights_of(levels[levels > 0]))
    low, high = heights[:-1], heights[1:]
    kept: Bools = (thickness[strata.slab_of(low)] > 2 * STEP_KM) & (low >= strata.base_km) & X.any()
    return low[kept], high[kept]


def _twice_as_high(strata: Strata) -> Strata:
    """An endless layer, followed further up."""
    floor, ceiling = strata.height_km[-2:]
    top = np.array([2 * ceiling - floor])
    X = np.append(strata.X[:-1], strata.setup.X(top))
    return replace(strata, height_km=np.append(strata.height_km[:-1], top), X=X)
