"""Carry the two upgoing solutions down through the layer.

Downward they grow, the evanescent one so much faster that it would swamp the other. So every few
steps they are mixed afresh, into the two that unit waves from below would make if the layer began
at that height. Those stay apart, since no layer reflects more than it is sent.
"""

import math
from collections.abc import Iterator

import numpy as np

from poeverlein.arrays import Complexes, Floats
from poeverlein.fullwave import maxwell
from poeverlein.fullwave.mesh import Medium, Mesh

_GAUSS = 0.5 + np.array([[1], [-1]]) / np.sqrt(12)
"""The two Gauss points of a step, from its floor, in the order that the sweep meets them."""

_STEPS_AT_ONCE = 4096
"""It bounds the memory, and is a multiple of every stride."""

_TERMS, _SMALL_NORM = 12, 0.5
"""So many terms of its series give the exponential of a matrix this small to the last digit."""


def sweep_down(mesh: Mesh, refinement: int, stride: int) -> tuple[Floats, Complexes]:
    """Heights from the base up, and e at each, with a column for either upgoing `free_waves`.

    There is a height for each `stride` of steps, which is a power of two.
    """
    medium, (floors, thickness) = mesh.medium, mesh.steps(refinement)
    free = maxwell.free_waves(medium.cosine)
    pair, upgoing_part = free[:, :2], np.linalg.inv(free)[:2]
    if mesh.ends_in_plasma:
        pair = maxwell.upgoing(medium.system(floors[-1:] + 0.999 * thickness[-1:])[0])
    # Steps of no thickness fill up the highest stride.
    top_km, spare = mesh.high_km.max(initial=0), -len(floors) % stride
    floors, thickness = np.append(floors, [top_km] * spare), np.pad(thickness, (0, spare))
    pairs, mixings = [pair], []
    for propagator in _propagators(medium, floors, thickness, stride):
        grown = propagator @ pairs[-1]
        mixings.append(np.linalg.inv(upgoing_part @ grown))
        pairs.append(grown @ mixings[-1])
    # Going up again, the mixings tell how much of each height's pair the two waves hold.
    amounts = [np.eye(2)]
    for mixing in reversed(mixings):
        amounts.append(mixing @ amounts[-1])
    return np.append(floors[::stride], top_km), np.matmul(pairs[::-1], amounts)


def _propagators(
    medium: Medium, floors: Floats, thickness: Floats, stride: int
) -> Iterator[Complexes]:
    """The matrix that takes e down each stride, by Magnus's steps of the fourth order."""
    for start in reversed(range(0, len(floors), _STEPS_AT_ONCE)):
        part = slice(start, start + _STEPS_AT_ONCE)
        phase = 1j * medium.k_per_km * thickness[part, None, None]
        upper, lower = (phase * medium.system(z) for z in floors[part] + _GAUSS * thickness[part])
        steps = _exponential((upper + lower) / 2 + (lower @ upper - upper @ lower) / np.sqrt(48))
        for _ in range(stride.bit_length() - 1):
            steps = steps[::2] @ steps[1::2]
        yield from steps[::-1]


def _exponential(matrices: Complexes) -> Complexes:
    """By scaling and squaring. On many small matrices, scipy's takes three times as long."""
    halvings = max(math.frexp(abs(matrices).sum(axis=-1).max() / _SMALL_NORM)[1], 0)
    small = matrices * 0.5**halvings
    total = np.zeros_like(small)
    for term in range(_TERMS, -1, -1):
        total = small @ total + np.eye(4) / math.factorial(term)
    return np.linalg.matrix_power(total, 2**halvings)
