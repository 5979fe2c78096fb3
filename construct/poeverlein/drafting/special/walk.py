"""Follow a ray on curves that its line cuts more than twice.

The ray keeps to its crossing until that vanishes, and comes back along the other of the pair.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from poeverlein.drafting.levels import Panels
from poeverlein.errors import TracingError

_MOST_LEGS = 64


class Course(NamedTuple):
    """Where a ray begins to climb, on which crossing, and where it would leave the sheet."""

    start_km: float
    rank: int
    ceiling_km: float


class Event(NamedTuple):
    """Between two heights that all but coincide, crossings come or go."""

    heights_km: tuple[float, float]
    places: tuple[list[float], list[float]]
    """n cos φ for all the crossings just below, and just above."""


class Stretch(NamedTuple):
    """A part of a leg between two events, in which the ray's crossing keeps its rank."""

    start_km: float
    end_km: float
    rank: int


class Span(NamedTuple):
    """A row of `Panels`, for a ray that passes it once."""

    ray: int
    near_km: float
    far_km: float
    turn_km: float
    horizontal: bool
    leg: int
    rank: int


def walk(events: list[Event], course: Course) -> list[tuple[list[Stretch], bool]]:
    """The stretches of each leg, and whether it ends in a turn."""
    legs: list[tuple[list[Stretch], bool]] = []
    stretches: list[Stretch] = []
    height, rank, sense = course.start_km, course.rank, 1
    ahead = sum(event.heights_km[0] < height for event in events)
    while 0 <= ahead < len(events):
        reached, beyond = events[ahead].heights_km[::sense]
        before, after = events[ahead].places[::sense]
        stretches.append(Stretch(height, reached, rank))
        lasting = _lasting(before, after)
        if rank in lasting:
            height, rank = beyond, lasting[rank]
        else:
            vanishing = [other for other in range(len(before)) if other not in lasting]
            partners = dict(zip(vanishing[::2], vanishing[1::2], strict=False))
            partners |= {lower: upper for upper, lower in partners.items()}
            legs.append((stretches, rank in partners))
            if rank not in partners:  # its crossing has run off the sheet, into a resonance
                return legs
            if len(legs) > _MOST_LEGS:
                raise TracingError(f"a ray turned more than {_MOST_LEGS} times")
            height, rank, sense, stretches = reached, partners[rank], -sense, []
        ahead += sense
    last = Stretch(height, course.ceiling_km if sense > 0 else 0.0, rank)
    return [*legs, ([*stretches, last], False)]


def _lasting(before: list[float], after: list[float]) -> dict[int, int]:
    """The old and the new rank of each crossing that outlasts an event: it has hardly moved."""
    few = min(len(before), len(after))
    choices = product(combinations(range(len(before)), few), combinations(range(len(after)), few))
    matches = (dict(zip(old, new, strict=True)) for old, new in choices)
    return min(matches, key=lambda match: sum(abs(before[a] - after[b]) for a, b in match.items()))


def toward_turns(ray: int, leg: int, stretches: list[Stretch], began: str, ends: str) -> list[Span]:
    """Face each stretch toward the nearer of the turns that its leg `began` or `ends` with."""
    start, end = stretches[0].start_km, stretches[-1].end_km
    parting = (start + end) / 2 if began and ends else end if began else start
    spans = []
    for a, b, rank in stretches:
        middle = float(np.clip(parting, min(a, b), max(a, b)))
        spans.append(Span(ray, a, middle, start, began == "smooth", leg, rank))
        spans.append(Span(ray, b, middle, end if ends else np.inf, ends == "smooth", leg, rank))
    return spans


def one_way_panels(spans: list[Span]) -> Panels:
    """The spans that have any thickness."""
    ray, near, far, turn, horizontal, leg, rank = map(np.array, zip(*spans, strict=True))
    return Panels(ray, near, far, turn, horizontal, leg[None], rank[None], 0 * ray)[near != far]
