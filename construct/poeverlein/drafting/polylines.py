"""Polylines in the index diagram, stored end to end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from poeverlein.arrays import Floats, Ints, spread
from poeverlein.drafting.french_curve import value


@dataclass(frozen=True, eq=False)
class Polylines:
    """Curves that run clockwise about the origin, with smoothly varying vertex spacing."""

    levels: Floats
    """X for each curve."""
    counts: Ints
    """The number of vertices in each curve. A closed curve does not repeat its first."""
    vertices: Floats
    """Rows of (n sin φ, n cos φ)."""
    closed: bool = True

    @classmethod
    def of(cls, levels: Floats, curves: Sequence[Floats], closed: bool = True) -> Polylines:
        """Lay separate arrays of vertices end to end."""
        return cls(levels, np.array([len(c) for c in curves]), np.concatenate(curves), closed)

    @cached_property
    def starts(self) -> Ints:
        """The index of each curve's first vertex."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def curve(self) -> Ints:
        """The curve that each vertex belongs to."""
        return spread(self.counts)[0]

    @cached_property
    def following(self) -> Ints:
        """The vertex after each. The last of an open curve follows itself."""
        following = np.arange(1, len(self.vertices) + 1)
        ends = self.starts + self.counts - 1
        following[ends] = self.starts if self.closed else ends
        return following

    def around(self, vertex: Ints, size: int) -> tuple[Ints, Ints]:
        """`size` vertices about each segment, as rows, and the segment's place there."""
        start, count = self.starts[self.curve[vertex]], self.counts[self.curve[vertex]]
        first = vertex - start - (size // 2 - 1)
        if not self.closed:
            first = np.clip(first, 0, count - size)
        return start + (first + np.arange(size)[:, None]) % count, vertex - start - first

    def tips(self) -> Floats:
        """Rows of n sin φ and n cos φ where each curve reaches furthest right, by a parabola."""
        rightmost = np.array([x.argmax() for x in np.split(self.vertices[:, 0], self.starts[1:])])
        rows, _ = self.around(self.starts + rightmost, 4)
        before, at, after = self.vertices[rows[:3]].transpose(0, 2, 1)
        parabola = np.stack([at, (after - before) / 2, (after + before) / 2 - at])
        t = np.clip(-parabola[1, 0] / np.minimum(2 * parabola[2, 0], -1e-300), -1, 1)
        return value(parabola, t)

    def geometries(self) -> tuple[shapely.LineString, ...]:
        """The curves as shapely polylines."""
        curves = np.split(self.vertices, self.starts[1:])
        return tuple(
            shapely.LineString(np.vstack([c, c[:1]]) if self.closed else c) for c in curves
        )
