"""The heights that the rays pass, divided into panels. Each panel gets the same few levels.

Places within a panel are measured evenly in u = √(depth below the turn), by t from 0 to 1:

    u = u_near + t (u_far − u_near),        height = height of the turn ∓ u²
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Bools, Floats, Ints, Table, array_dataclass, spread
from poeverlein.medium.strata import Strata

UNUSED = -1
"""In place of a leg: the ray does not come back through this panel."""


@array_dataclass
class Panels(Table):
    """Intervals of height, each passed by one ray, from the edge nearer its turn to the other."""

    ray: Ints
    near_km: Floats
    far_km: Floats
    turn_km: Floats
    """The height of the turn that the levels crowd toward; infinite if there is none."""
    leg: Ints
    """A row for each time that the ray passes: the climb and the descent share their curves."""
    rank: Ints
    """For each of those rows, the ray's crossing with a curve, counted down the line from 0."""
    halvings: Ints
    """How often the panel has been redrawn at half its size."""

    @property
    def low_km(self) -> Floats:
        return np.minimum(self.near_km, self.far_km)

    @property
    def high_km(self) -> Floats:
        return np.maximum(self.near_km, self.far_km)

    @property
    def thickness_km(self) -> Floats:
        return np.abs(self.far_km - self.near_km)

    @property
    def at_turn(self) -> Bools:
        return np.asarray(self.near_km == self.turn_km)

    @property
    def _bend(self) -> Floats:
        """The share of t² in the height: 1 at a turn, and 0 far from one."""
        u_near, u_far = (np.sqrt(abs(self.turn_km - z)) for z in (self.near_km, self.far_km))
        return np.asarray(self.thickness_km / (u_near + u_far) ** 2)

    def height_at(self, t: Floats | float) -> Floats:
        """The height at the place t."""
        return self.near_km + (self.far_km - self.near_km) * t * (1 + self._bend * (t - 1))

    def rise_at(self, t: Floats | float) -> Floats:
        """The height gained or lost per unit of t."""
        return self.thickness_km * (1 + self._bend * (2 * t - 1))

    def between(self, a_km: Floats, b_km: Floats) -> Panels:
        """The part of each panel between two of its heights, unless that is nothing."""
        a_is_near = abs(a_km - self.near_km) <= abs(b_km - self.near_km)
        near, far = np.where(a_is_near, a_km, b_km), np.where(a_is_near, b_km, a_km)
        return replace(self, near_km=near, far_km=far)[near != far]

    def split(self, height_km: Floats) -> Panels:
        """Each panel cut in two at a height of its own."""
        ends = self.near_km, self.far_km
        return Panels.joined([self.between(end, height_km) for end in ends])

    def split_at_all(self, heights_km: Floats) -> Panels:
        """Each panel cut at every one of these rising heights that lies within it."""
        first, beyond = self.within(heights_km)
        which, nth = spread(beyond - first + 1)
        parts, edges = self[which], np.concatenate([[-np.inf], heights_km, [np.inf]])
        low = np.maximum(edges[first[which] + nth], parts.low_km)
        return parts.between(low, np.minimum(edges[first[which] + nth + 1], parts.high_km))

    def within(self, heights_km: Floats) -> tuple[Ints, Ints]:
        """The first of these rising heights within each panel, and the first beyond it."""
        first = np.searchsorted(heights_km, self.low_km, side="right")
        return first, np.maximum(np.searchsorted(heights_km, self.high_km), first)

    def in_plasma(self, strata: Strata) -> Panels:
        """Without free space, where a ray is straight and needs no curves."""
        edges = strata.gap_edges_km
        parts = self.split_at_all(edges)
        return parts[np.searchsorted(edges, parts.low_km, side="right") % 2 == 0]


@array_dataclass
class Legs(Table):
    """The climbs and descents of all rays, each ray's in the order that it takes them."""

    ray: Ints
    start_km: Floats
    end_km: Floats
    turn: NDArray[np.str_]
    """How the ray turns at the leg's end; empty if it does not."""
