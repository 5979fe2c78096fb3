"""Carry the two upgoing solutions down through the layer.

Downward they grow, the evanescent one so much faster that it would swamp the other. So the pair is
made orthonormal again every few steps, and the factors that this takes out are kept.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Complexes, Floats
from poeverlein.fullwave import maxwell
from poeverlein.fullwave.mesh import Medium, Mesh

_GAUSS = 0.5 + np.array([[1], [-1]]) / np.sqrt(12)
"""The two Gauss points of a step, from its floor, in the order that the sweep meets them."""

_STEPS_AT_ONCE = 4096
_TERMS, _SMALL_NORM = 12, 0.5
"""So many terms of its series give the exponential of a matrix this small to the last digit."""


@dataclass(frozen=True, eq=False)
class Sweep:
    """The pair of solutions at some heights, from the top down."""

    height_km: Floats
    pairs: Complexes
    growth: Complexes
    """pair[i], carried down to the next height, is pair[i + 1] times growth[i]."""

    def fields(self, amounts: Complexes) -> Complexes:
        """e at each height, for these amounts of the lowest pair; a column for each solution."""
        every = [amounts]
        for shrink in np.linalg.inv(self.growth[::-1]):
            every.append(shrink @ every[-1])
        return np.asarray(np.einsum("hij,hj...->hi...", self.pairs, every[::-1]))


def sweep_down(mesh: Mesh, floor_km: Floats, thickness_km: Floats, stride: int) -> Sweep:
    """Through these steps. The pair is renewed after each `stride` of them, a power of two."""
    medium = mesh.medium
    top_km = mesh.high_km[-1:] if len(floor_km) else medium.strata.height_km[:1]
    pair = maxwell.free_waves(medium.cosine)[:, :2]
    if mesh.ends_in_plasma:
        pair = maxwell.upgoing(medium.system(floor_km[-1:] + thickness_km[-1:] * 0.999)[0])
    # Steps of no thickness fill up the first stride.
    floors = np.append(top_km.repeat(-len(floor_km) % stride), floor_km[::-1])
    thickness = np.pad(thickness_km[::-1], (len(floors) - len(floor_km), 0))
    pairs, growth = [pair], []
    for propagator in _propagators(medium, floors, thickness, stride):
        pair, grown = _orthonormal(propagator @ pair)
        pairs.append(pair)
        growth.append(grown)
    heights = np.append(top_km, floors[stride - 1 :: stride])
    return Sweep(heights, np.array(pairs), np.array(growth, complex).reshape(-1, 2, 2))


def _propagators(
    medium: Medium, floors: Floats, thickness: Floats, stride: int
) -> Iterator[Complexes]:
    """The matrix that takes e down each stride, by Magnus's steps of the fourth order."""
    for start in range(0, len(floors), _STEPS_AT_ONCE):
        part = slice(start, start + _STEPS_AT_ONCE)
        phase = 1j * medium.k_per_km * thickness[part, None, None]
        upper, lower = (phase * medium.system(z) for z in floors[part] + _GAUSS * thickness[part])
        steps = _exponential((upper + lower) / 2 + (lower @ upper - upper @ lower) / np.sqrt(48))
        for _ in range(stride.bit_length() - 1):
            steps = steps[1::2] @ steps[::2]
        yield from steps


def _exponential(matrices: Complexes) -> Complexes:
    """By scaling and squaring. On many small matrices, scipy's takes three times as long."""
    halvings = max(int(np.frexp(abs(matrices).sum(axis=-1).max() / _SMALL_NORM)[1]), 0)
    small, total = matrices / 2**halvings, np.eye(4) + 0 * matrices
    for term in range(_TERMS, 0, -1):
        total = np.eye(4) + small @ total / term
    for _ in range(halvings):
        total = total @ total
    return np.asarray(total)


def _orthonormal(pair: Complexes) -> tuple[Complexes, list[list[complex]]]:
    """Gram and Schmidt's Q and R."""
    first, second = pair.T
    length = np.vdot(first, first).real ** 0.5
    first /= length
    overlap = np.vdot(first, second)
    second -= overlap * first
    rest = np.vdot(second, second).real ** 0.5
    second /= rest
    return pair, [[length, overlap], [0, rest]]
