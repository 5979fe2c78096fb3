"""A profile cut into slabs, in each of which X is smooth and only rises or only falls."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints, array_dataclass, spread
from poeverlein.bisection import bisect
from poeverlein.medium.earth import Earth
from poeverlein.medium.profiles import STEP_KM, Profile, edges_km, formula_near, scale_km
from poeverlein.medium.setup import Setup

JUST_ESCAPES = 2e-8
"""A peak this close to X = 1 is at the critical frequency."""

_SURVEY_KM = 10.0
"""The longest step of `Strata.survey_km`."""

_ROUNDING_KM = 1e-12
_PEAK_SEARCH = np.linspace(0, 1, 257)


@array_dataclass
class Strata:
    """Slab i reaches from `height_km[i]` to `height_km[i + 1]`. The first edge is the ground."""

    setup: Setup
    height_km: Floats
    X: Floats
    scale_km: Floats
    """For each slab, the distance over which its gradient changes: infinite if it is straight."""
    critical_m3: float
    """The density at which X = 1."""

    @classmethod
    def of(cls, setup: Setup) -> Strata:
        """Cut the set-up's profile at its edges, peaks and valleys."""
        profile = setup.profile
        edges = np.unique(np.maximum(edges_km(profile), 0.0))
        if np.isinf(edges[-1]):
            edges[-1] = _ceiling_km(setup, edges[-2])
        edges = np.union1d(edges, _extremes_km(profile, edges.tobytes()))
        base = edges[0]
        edges = np.union1d(edges, [0.0, base + STEP_KM if setup.X(base) > 0 else base])
        scale = scale_km(profile, (edges[:-1] + edges[1:]) / 2)
        scale[(edges[1:] <= base) | (np.diff(edges) < 2 * STEP_KM)] = np.inf
        densities = np.where(edges > base, profile.density_at(edges), 0.0)
        critical = setup.critical_density_m3
        # At exactly a rounded layer's critical frequency a ray would take for ever: let it pass.
        if (abs(densities[1:][np.isfinite(scale)] / critical - 1) < JUST_ESCAPES / 100).any():
            critical *= 1 + JUST_ESCAPES / 2
        return cls(setup, edges, densities / critical, scale, critical)

    @property
    def earth(self) -> Earth:
        """The ground that the heights count from."""
        return Earth(self.setup.earth_radius_km)

    @cached_property
    def gaps_km(self) -> Floats:
        """The lower and the upper edge of each stretch of free space, as two rows."""
        empty = np.pad((self.X[:-1] == 0) & (self.X[1:] == 0), 1)
        return self.height_km[np.flatnonzero(np.diff(empty))].reshape(-1, 2).T

    @property
    def gap_edges_km(self) -> Floats:
        """The same edges in one rising row."""
        return self.gaps_km.T.ravel()

    def is_free(self, height_km: float) -> bool:
        """Whether this height lies in free space."""
        floor, ceiling = self.gaps_km
        return bool(((floor <= height_km) & (height_km <= ceiling)).any())

    @property
    def base_km(self) -> float:
        """The height at which the electrons begin."""
        return float(self.height_km[max(int((self.X > 0).argmax()) - 1, 0)])

    @property
    def peaks_km(self) -> Floats:
        """The heights at which X stops rising."""
        X = self.X
        return self.height_km[1:-1][(X[1:-1] > X[:-2]) & (X[1:-1] >= X[2:])]

    @cached_property
    def survey_km(self) -> Floats:
        """Every edge; over a sphere, also enough heights to show where a ray is flattest."""
        if self.earth.radius_km is None:
            return self.height_km
        return self.divided_km(np.minimum(self.scale_km / 8, _SURVEY_KM))

    def divided_km(self, longest_km: Floats) -> Floats:
        """Every edge, and even steps through each slab that are no longer than its `longest_km`."""
        thickness = np.diff(self.height_km)
        counts = np.ceil(thickness / longest_km).clip(1).astype(np.intp)
        slab, nth = spread(counts)
        heights = self.height_km[slab] + thickness[slab] * nth / counts[slab]
        return np.append(heights, self.height_km[-1])

    def heights_of(self, levels: Floats) -> Floats:
        """Every height at which the profile has one of these rising levels, from the lowest up."""
        heights, _ = self._passing(levels)
        heights = np.union1d(heights, self.height_km[np.isin(self.X, levels)])
        # A level that an edge has, but for rounding, is passed on both sides of that edge.
        return heights[np.diff(heights, prepend=-1) > _ROUNDING_KM]

    def _passing(self, levels: Floats) -> tuple[Floats, Floats]:
        """The height and the level wherever a slab passes one of these rising levels."""
        low, high = np.sort([self.X[:-1], self.X[1:]], axis=0)
        first = np.searchsorted(levels, low, side="right")
        slab, nth = spread(np.maximum(np.searchsorted(levels, high) - first, 0))
        return self.height_in(slab, levels[first[slab] + nth]), levels[first[slab] + nth]

    def split_at(self, levels: Floats) -> Strata:
        """The same profile, with an edge wherever it passes one of these values of X."""
        heights, passed = self._passing(np.sort(levels))
        heights = np.concatenate([self.height_km, heights])
        edges, first = np.unique(heights, return_index=True)
        old_slab = np.searchsorted(self.height_km, edges[:-1], side="right") - 1
        X = np.concatenate([self.X, passed])[first]
        return Strata(self.setup, edges, X, self.scale_km[old_slab], self.critical_m3)

    def _X_by_formula(self, height_km: Floats) -> Floats:
        return self.setup.profile.density_at(height_km) / self.critical_m3

    def slab_of(self, height_km: Floats) -> Ints:
        """The slab that holds each height."""
        return np.searchsorted(self.height_km[1:-1], height_km, side="right")

    def X_at(self, height_km: Floats) -> Floats:
        """X at any heights within the profile."""
        return self.X_in(self.slab_of(height_km), height_km)

    def X_in(self, slab: Ints, height_km: Floats) -> Floats:
        """X at heights whose slabs are known."""
        low, high = self.height_km[slab], self.height_km[slab + 1]
        share = (height_km - low) / (high - low)
        X = (1 - share) * self.X[slab] + share * self.X[slab + 1]
        curved = np.isfinite(self.scale_km[slab])
        if curved.any():
            X[curved] = self._X_by_formula(height_km[curved])
        return X

    def height_in(self, slab: Ints, X: Floats) -> Floats:
        """The height at which each slab takes the value X."""
        low, high = self.height_km[slab], self.height_km[slab + 1]
        rise = self.X[slab + 1] - self.X[slab]
        height = low + (high - low) * (X - self.X[slab]) / np.where(rise == 0, 1, rise)
        curved = np.isfinite(self.scale_km[slab])
        if curved.any():
            X, rise = X[curved], rise[curved]
            low, high = bisect(
                lambda z: (self._X_by_formula(z) - X) * rise <= 0, low[curved], high[curved]
            )
            height[curved] = (low + high) / 2
        return height

    def height_between(self, low_km: float, high_km: float, share: float) -> float:
        """The first height at which X has gone this share of the way from one height to another."""
        heights = np.linspace(low_km, high_km, 33)
        X = self.X_at(heights)
        gone = np.maximum.accumulate((X - X[0]) * np.sign(X[-1] - X[0]))
        if gone[-1] == 0:
            gone = heights - low_km
        return float(np.interp(share * gone[-1], gone, heights))

    def first_height_km(self, X: float) -> float | None:
        """The lowest height at which the profile reaches X, or None if it never does."""
        reached = np.flatnonzero(self.X[1:] >= X)[:1]
        return float(self.height_in(reached, np.array([X]))[0]) if len(reached) else None

    def first_heights_km(self, levels: Floats) -> Floats:
        """Where the profile first has each of some rising levels, or else comes nearest to it."""
        X = levels.clip(0, self.X.max())
        slab = np.maximum.accumulate(self.X[1:]).searchsorted(X)
        return np.where(X > 0, self.height_in(slab, X), self.base_km)


def _ceiling_km(setup: Setup, last_edge_km: float) -> float:
    """Where to end an endless layer: above X = 1 + Y, the highest level that any ray reaches."""
    thickness = 1e-3
    while setup.X(last_edge_km + thickness) < 1.1 + setup.Y:
        thickness *= 2
    return last_edge_km + thickness


@lru_cache(maxsize=16)  # the search is slow, and a sweep asks for one profile many times
def _extremes_km(profile: Profile, edges_as_bytes: bytes) -> tuple[float, ...]:
    """Peaks and valleys inside the curved slabs, which a sum of layers can have anywhere."""
    edges = np.frombuffer(edges_as_bytes)
    curved = np.flatnonzero(np.isfinite(scale_km(profile, (edges[:-1] + edges[1:]) / 2)))
    return tuple(z for i in curved for z in _extremes_within(profile, edges[i], edges[i + 1]))


def _extremes_within(profile: Profile, low_km: float, high_km: float) -> Floats:
    formula = formula_near(profile, (low_km + high_km) / 2)

    def rises(height_km: Floats) -> Bools:
        return np.array([formula(z)[1] > 0 for z in height_km])

    heights = low_km + (high_km - low_km) * _PEAK_SEARCH
    rising = rises(heights)
    last = np.flatnonzero(np.diff(rising))
    found, _ = bisect(lambda z: rises(z) == rising[last], heights[last], heights[last + 1])
    return found[(low_km + STEP_KM < found) & (found < high_km - STEP_KM)]
