"""The steps through the layer: short beside every wave's length, and far shorter at a resonance.

At the resonance ε_zz passes zero, and one wave's index grows as 1/(X − X_r). Without collisions
the pole lies on the path. So a thin sheet around it is given a trace of collisions, which moves the
pole to the side that real ones would. The power that it takes does not depend on the trace's size.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from poeverlein.arrays import Complexes, Floats, spread
from poeverlein.errors import InputError
from poeverlein.fullwave import maxwell
from poeverlein.medium.profiles import STEP_KM
from poeverlein.medium.setup import Setup, collision_ratio, cos_sin, is_endless, wavenumber_per_km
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
"""An interval spans at most this change of ln(1 + X), this part of the layer's scale, and this
height where collisions vary. Its two ends then tell how short the waves are within it."""

_RADIANS_PER_STEP = 1.6
"""Magnus's steps are exact in a uniform medium, so they may be long. They only have to stay short
of the half wavelength at which they would reflect like a grating."""


class Medium:
    """The layer as a plane wave from one direction meets it."""

    def __init__(self, setup: Setup, incidence_deg: float, azimuth_deg: float) -> None:
        self.setup, self.strata = setup, Strata.of(setup)
        self.k_per_km = wavenumber_per_km(setup)
        self.cosine, self.sine = cos_sin(incidence_deg)
        field = setup.field_direction(azimuth_deg)
        self.Y = setup.Y * field
        # O and X below the layer.
        self.sent = maxwell.modes_at_base(setup.Y, field, self.sine, self.cosine)
        self.returning = maxwell.modes_at_base(setup.Y, field, self.sine, -self.cosine)
        # The X at which ε_zz is zero without collisions; infinite or negative if there is none.
        zz = maxwell.response(self.Y)[2, 2].real
        self.resonance = 1 / zz if zz else math.inf

    def epsilon(self, height_km: Floats) -> Complexes:
        """The dielectric tensor at these heights."""
        X, Z = self.strata.X_at(height_km), collision_ratio(self.setup, height_km)
        Z = np.where(abs(X - self.resonance) < _SHEET, Z.clip(_TRACE_OF_COLLISIONS), Z)
        return maxwell.dielectric_tensor(X, self.Y, Z)

    def system(self, height_km: Floats) -> Complexes:
        """T at these heights."""
        return maxwell.system(self.epsilon(height_km), self.sine)

    def extend(self) -> None:
        """Follow an endless layer twice as far up."""
        heights, X = self.strata.height_km.copy(), self.strata.X.copy()
        heights[-1] += heights[-1] - heights[-2]
        X[-1] = self.setup.X(heights[-1])
        self.strata = replace(self.strata, height_km=heights, X=X)


@dataclass
class Mesh:
    """Intervals from the base of the layer up, in each of which the steps are even."""

    medium: Medium
    low_km: Floats
    high_km: Floats
    index: Floats
    """The largest |n cos φ| of any wave in each interval, or 1 if that is more."""
    ends_in_plasma: bool

    @property
    def radians(self) -> Floats:
        """The phase that the shortest wave gathers across each interval."""
        return self.medium.k_per_km * (self.high_km - self.low_km) * self.index

    def steps(self, refinement: int) -> tuple[Floats, Floats]:
        """The floor and the thickness of each step."""
        counts = refinement * np.ceil(self.radians / _RADIANS_PER_STEP).astype(np.intp)
        interval, nth = spread(counts)
        thickness = ((self.high_km - self.low_km) / counts)[interval]
        return self.low_km[interval] + nth * thickness, thickness


def survey(setup: Setup, incidence_deg: float, azimuth_deg: float) -> Mesh:
    """The mesh up to the top of the profile, or to where nothing above matters."""
    medium = Medium(setup, incidence_deg, azimuth_deg)
    endless = is_endless(setup)
    while True:
        low, high = _intervals(medium)
        # n cos φ of the four waves, just within each end, since a step in density may lie there.
        q = np.linalg.eigvals([medium.system(low + share * (high - low)) for share in (0.02, 0.98)])
        index = abs(q).max(axis=(0, 2), initial=1)
        decay_per_km = medium.k_per_km * abs(q.imag).min(axis=(0, 2))
        nepers = np.cumsum(decay_per_km * (high - low))
        last = nepers.searchsorted(_OPAQUE_NEPERS)
        if is_opaque := bool(last < len(nepers)):
            high[last] -= (nepers[last] - _OPAQUE_NEPERS) / decay_per_km[last]
        kept = slice(last + 1)
        mesh = Mesh(medium, low[kept], high[kept], index[kept], is_opaque or endless)
        if (wavelengths := mesh.radians.sum() / math.tau) > MAX_WAVELENGTHS:
            raise InputError(
                f"the layer is {wavelengths:.2g} wavelengths thick, above the limit of "
                f"{MAX_WAVELENGTHS}; give a lower frequency, or cut a table with --heights"
            )
        if is_opaque or not endless or _reflects_no_more(medium, q[:, -1], high[-1] - low[-1]):
            return mesh
        medium.extend()


def _reflects_no_more(medium: Medium, q: Complexes, thickness_km: float) -> bool:
    """Whether an endless layer may be left, given n cos φ at both ends of its last interval."""
    below, above = np.sort(abs(q))
    change = abs(above - below) / (medium.k_per_km * thickness_km * above**2)
    is_past_resonance = medium.strata.X[-1] > 2 * medium.resonance or math.isinf(medium.resonance)
    return is_past_resonance and all(change < _SMOOTH_ENOUGH)


def _intervals(medium: Medium) -> tuple[Floats, Floats]:
    """Over each of these the medium changes little. A jump in density needs none."""
    strata = medium.strata
    thickness, X = np.diff(strata.height_km), strata.X
    longest = _STEP_WITH_COLLISIONS_KM if medium.setup.collisions else np.inf
    even = strata.divided_km(np.minimum(strata.scale_km / _STEPS_PER_SCALE, longest))

    levels = np.expm1(np.arange(1, np.log1p(X.max()) / _STEP_IN_X) * _STEP_IN_X)
    if 0 < medium.resonance < np.inf:
        closing_in = np.append(np.geomspace(_TRACE_OF_COLLISIONS / 10, 0.2, 200), _SHEET)
        levels = np.union1d(levels, medium.resonance + np.append(-closing_in, closing_in))
    heights = np.union1d(even, strata.heights_of(levels[levels > 0]))
    low, high = heights[:-1], heights[1:]
    kept = (thickness[strata.slab_of(low)] > 2 * STEP_KM) & (low >= strata.base_km) & X.any()
    return low[kept], high[kept]
