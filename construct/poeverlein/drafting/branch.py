"""Put each line's crossings in the order in which its ray passes them."""

from itertools import pairwise

import numpy as np

from poeverlein.arrays import Floats, Ints, run_starts
from poeverlein.drafting.normals import Crossings


def follow(crossings: Crossings, nested: bool) -> Crossings:
    """Order the crossings by ray, and along each ray.

    On nested curves the ray simply works its way down the line. Beyond the gyro wavelength a
    line can cut an X curve four times, and the branch has to be followed from level to level.
    """
    if nested:
        down = np.argsort(-crossings.q)
        return crossings[down[np.argsort(crossings.ray[down].astype(np.uint16), kind="stable")]]
    ordered = crossings[np.lexsort((-crossings.q, crossings.X, crossings.ray))]
    bounds = [*run_starts(ordered.ray), len(ordered)]
    walks = [a + _walk(ordered.X[a:b], ordered.q[a:b]) for a, b in pairwise(bounds)]
    return ordered[np.concatenate(walks)]


def _walk(X: Floats, q: Floats) -> Ints:
    """From the upper crossing of the outermost curve to its lower one, for one line."""
    bounds = [0, *(np.flatnonzero(np.diff(X)) + 1).tolist(), len(X)]
    curves = [list(range(a, b)) for a, b in pairwise(bounds)]
    links: list[list[int]] = [[] for _ in X]
    for below, above in pairwise([*curves, []]):
        for a, b in _pairs(below, above, q):
            links[a].append(b)
            links[b].append(a)
    walk = [0, links[0][0]]
    while len(onward := links[walk[-1]]) == 2:
        walk.append(onward[onward[0] == walk[-2]])
    return np.array(walk)


def _pairs(below: list[int], above: list[int], q: Floats) -> list[tuple[int, int]]:
    """Join the crossings of neighbouring curves. Those left over join each other, at a turn."""
    many, few = (below, above) if len(below) > len(above) else (above, below)
    turns = []
    while len(many) > len(few):
        rests = [many[:i] + many[i + 2 :] for i in range(len(many) - 1)]
        misfits = [sum(min(abs(q[a] - q[b]) for a in rest) for b in few) for rest in rests]
        best = int(np.argmin(misfits))
        turns.append((many[best], many[best + 1]))
        many = rests[best]
    return turns + list(zip(many, few, strict=True))
