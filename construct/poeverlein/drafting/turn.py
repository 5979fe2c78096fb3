"""At what height is the ray reflected? On the last curve that the vertical line still reaches.

There the climbing crossing meets the descending one, and both vanish. The ray keeps to its
crossing until that happens, and comes back along the other. This one rule serves the smooth turn,
the cusp, and the several turns of an X ray whose curves have dents.
"""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.diagram import Course
from poeverlein.errors import TracingError
from poeverlein.families.sheet import Sheet
from poeverlein.rays.ray import Reflection

THINNEST_KM = 1e-10
"""In a thinner span the heights of the levels could not be told apart."""

_AT_ONE = 2e-6
"""A turn this close to X = 1 in the meridian is on a spike that has collapsed: a cusp."""

_MOST_LEGS = 64


class Change(NamedTuple):
    """A height at which crossings come or go, with n cos φ for all of them on either side."""

    height_km: float
    below: list[float]
    above: list[float]


class Span(NamedTuple):
    """Heights through which the ray climbs or descends, from `start_km` to `end_km`."""

    start_km: float
    end_km: float
    rank: int
    """Which of each curve's crossings is the ray's, counted from 0 at the top."""
    crossing_count: int
    """How many crossings each curve has."""
    turn_km: float = 0.0
    """The height of the nearest turn."""
    turn: Reflection | None = None

    @property
    def thickness_km(self) -> float:
        return abs(self.end_km - self.start_km)

    @property
    def middle_km(self) -> float:
        return (self.start_km + self.end_km) / 2

    @property
    def sense(self) -> int:
        """+1 for a climb, and −1 for a descent."""
        return 1 if self.end_km > self.start_km else -1

    @property
    def ends_in_turn(self) -> bool:
        return self.end_km == self.turn_km

    @property
    def reaches_turn(self) -> bool:
        return self.turn_km in (self.start_km, self.end_km)

    def u(self, height_km: Floats | float) -> Floats:
        """The root of the depth below the turn. Against u a ray is smooth right up to its turn."""
        return np.sqrt(np.abs(self.turn_km - height_km))

    def height_at(self, u: Floats) -> Floats:
        """The inverse of `u`."""
        return self.turn_km + np.copysign(u**2, self.middle_km - self.turn_km)

    def within(self, heights_km: Floats) -> Floats:
        """Those of some rising heights that lie inside."""
        low, high = sorted([self.start_km, self.end_km])
        return heights_km[(heights_km > low + THINNEST_KM) & (heights_km < high - THINNEST_KM)]

    def split(self, heights_km: Floats) -> list["Span"]:
        """The parts between some rising heights, in the order that the ray passes them."""
        edges = [self.start_km, *self.within(heights_km)[:: self.sense].tolist(), self.end_km]
        return [self._replace(start_km=start, end_km=end) for start, end in pairwise(edges)]


def follow(
    changes: list[Change], course: Course, sheet: Sheet, is_vertical: bool
) -> list[list[Span]]:
    """The ray's legs, each from one turn to the next, given all the changes from the lowest up."""
    legs: list[list[Span]] = [[]]
    turns: dict[float, Reflection] = {}
    height, rank, count, sense = course.start_km, course.rank, course.crossing_count, 1
    next_change = sum(change.height_km < height for change in changes)
    while 0 <= next_change < len(changes):
        # Go on to the next change. The ray passes it if its own crossing lasts, and else turns.
        change = changes[next_change]
        before, after = (change.below, change.above) if sense > 0 else (change.above, change.below)
        legs[-1].append(Span(height, change.height_km, rank, len(before)))
        height, lasting = change.height_km, _lasting(before, after)
        if rank in lasting:
            rank, count = lasting[rank], len(after)
        elif abs(before[rank]) > course.largest_index:
            break  # its crossing has run off the sheet, into a resonance
        elif len(legs) > _MOST_LEGS:
            raise TracingError(f"a ray turned more than {_MOST_LEGS} times")
        else:
            # Crossings vanish in pairs: the first of them with the second, and so on.
            vanishing = [other for other in range(len(before)) if other not in lasting]
            rank += 1 if vanishing.index(rank) % 2 == 0 else -1
            sense, count = -sense, len(before)
            turns[height] = "retrace" if is_vertical else _kind(sheet, height)
            legs.append([])
        next_change += sense
    else:  # no change is left, so the ray goes on to the ceiling or to the ground
        legs[-1].append(Span(height, course.ceiling_km if sense > 0 else 0.0, rank, count))
    return [_toward_turns(leg, turns) for leg in legs]


def _lasting(before: list[float], after: list[float]) -> dict[int, int]:
    """The old and the new rank of each crossing that outlasts a change: it has hardly moved."""
    few = min(len(before), len(after))
    matches = [
        dict(zip(old, new, strict=True))
        for old in combinations(range(len(before)), few)
        for new in combinations(range(len(after)), few)
    ]
    return min(matches, key=lambda match: sum(abs(before[a] - after[b]) for a, b in match.items()))


def _toward_turns(leg: list[Span], turns: dict[float, Reflection]) -> list[Span]:
    """Tell each span the nearer of its leg's turns. Between two turns, split the leg halfway."""
    start, end = leg[0].start_km, leg[-1].end_km
    # For a ray that never turns, any height far above it will do.
    turns_km = np.array([height for height in (start, end) if height in turns] or [2 * end])
    spans = []
    for span in leg:
        for part in span.split(turns_km.mean(keepdims=True)):
            nearest = turns_km[abs(turns_km - part.middle_km).argmin()]
            spans.append(part._replace(turn_km=nearest, turn=turns.get(nearest)))
    return spans


def _kind(sheet: Sheet, height_km: float) -> Reflection:
    """If the line touches the last curve, the ray turns smoothly. If it cuts it, at a cusp."""
    if sheet.wave.nested:
        return "cusp" if height_km == sheet.collapsed_km else "smooth"
    X = sheet.strata.X_at(np.array([height_km]))[0]
    return "cusp" if sheet.plane.is_meridian and abs(X - 1) < _AT_ONE else "smooth"
