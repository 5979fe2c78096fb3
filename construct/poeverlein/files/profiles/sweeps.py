"""Tell apart the profiles that share one pair of columns, by how the heights sweep up and down.

A leg is a stretch of rows over which the heights keep rising, or keep falling.
"""

from itertools import pairwise

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.errors import InputError
from poeverlein.files.profiles import words
from poeverlein.files.profiles.column_choice import Request
from poeverlein.files.profiles.raw_tables import Cells, Column

_JITTER = 0.1
"""Heights that fall back by less than this share of their span are still on the same way."""
_SHORTEST_LEG = 4
"""Shuffled rows make legs of two or three by chance."""
_SAWTOOTH = 0.45
"""Densities that turn at more than this share of the rows are no single profile's."""
_ALIKE = 0.1
"""Densities that differ by less than this share may be measurements of the same."""
_MOSTLY = 0.75
"""Unless this share of the rows is in longer legs, they may be shuffled."""
_DISTINCT = 0.7
"""The heights of one profile are distinct, but for a few steps."""
_MIXED = (
    "its heights come several times with different densities, and no column tells the profiles "
    "apart; add a column of times, or list one profile after the other"
)
_SERIES = (
    "its heights wander from one time to the next, so this is a series of single points, such as "
    "a layer's peaks, and no profile; give density against height"
)
_ZIGZAG = (
    "the density zigzags from one row to the next; if these are several profiles, add a column "
    "of times, or list one after the other"
)


def split(heights: Floats, values: Floats, others: list[Column]) -> list[Ints]:
    """The rows of each record: by the sweeps of the heights, and then by the `others`."""
    parts = np.split(np.arange(len(heights)), _starts(heights, values))
    for column in others:
        parts = [group for rows in parts for group in _groups(rows, heights, column)]
    return sorted(parts, key=min)


def check_single_profile(
    heights: Floats, values: Floats, times: list[Cells], request: Request
) -> list[str]:
    """Refuse rows that are still several profiles, or give the warning that they may be."""
    real = np.isfinite(heights + values)
    heights, values = heights[real], values[real]
    moments = max((len(set(time[real])) for time in times), default=1)
    if _turns(heights, values) >= max(_SHORTEST_LEG, _SAWTOOTH * len(set(heights))):
        order = np.argsort(heights, kind="stable")
        gaps = np.diff(heights[order])
        if _mostly_repeat(heights):
            # Repeated measurements of one profile differ a little, and those of several by more.
            a, b = values[order][:-1][gaps == 0], values[order][1:][gaps == 0]
            if np.median(abs(a - b) - _ALIKE * np.maximum(a, b)) > 0:
                raise InputError(_MIXED)
            return [_ZIGZAG]
        is_shuffled = len(_legs(heights)) > len(heights) / _SHORTEST_LEG
        if is_shuffled and moments == len(heights):
            return [request.overrule(_SERIES)]
        # Profiles on nearly the same heights make clusters: about half of the gaps are tiny.
        narrow, wide = np.quantile(gaps, [0.4, 0.9])
        if is_shuffled or narrow < _JITTER * wide / 2:
            return [_ZIGZAG]
    if 1 < moments <= len(heights) / _SHORTEST_LEG:
        return [f"joined the rows of {moments} times into one profile, as their heights differ"]
    return []


def _starts(heights: Floats, values: Floats) -> list[int]:
    """The rows where the heights start over or turn back, and so cover the same ground again."""
    rows = np.flatnonzero(np.isfinite(heights))
    legs = [rows[leg] for leg in _legs(heights[rows])]
    in_long_legs = sum(len(leg) for leg in legs if len(leg) >= _SHORTEST_LEG)
    if len(legs) > 2 and in_long_legs < _MOSTLY * len(rows):
        firsts = heights[[leg[0] for leg in legs]]
        if _span(firsts) > _JITTER * _span(heights):  # the rows are only shuffled
            return []
    return [b[0] for a, b in pairwise(legs) if _are_two(heights, values, a, b)]


def _legs(heights: Floats) -> list[Ints]:
    """The stretches over which the heights keep rising, or keep falling."""
    # The span is taken without its outliers.
    slack = _JITTER * np.ptp(np.quantile(heights, [0.05, 0.95])) if len(heights) else 0
    starts, extreme, direction, row = [], 0, 0.0, 1
    while row < len(heights):
        step = heights[row] - heights[extreme]
        if not direction:
            if abs(step) > slack:
                extreme, direction = row, step
        elif step * direction >= 0:
            extreme = row
        elif abs(step) > slack:
            # A jump starts over at this row. A gradual return began right after the extreme.
            if abs(heights[row] - heights[row - 1]) <= slack:
                row = extreme + 1
            starts.append(row)
            extreme, direction = row, 0
        row += 1
    return np.split(np.arange(len(heights)), starts)


def _are_two(heights: Floats, values: Floats, first: Ints, second: Ints) -> bool:
    """Whether two legs are two profiles, or one whose rows are out of order."""
    a, b = heights[first], heights[second]
    if a[0] == b[0] and (len(b) > 1 or values[first[0]] != values[second[0]]):
        return True
    shared = min(np.sum(a == a.clip(b.min(), b.max())), np.sum(b == b.clip(a.min(), a.max())))
    if shared >= max(_SHORTEST_LEG, max(len(a), len(b)) / 2):
        return True
    # Two profiles zigzag when they are merged.
    one, other, merged = (
        _turns(heights[rows], values[rows]) for rows in (first, second, np.r_[first, second])
    )
    return bool(shared >= 2 and merged > one + other + 1)


def _turns(heights: Floats, values: Floats) -> int:
    """How often the density changes between rising and falling, from the lowest row up."""
    slopes = np.sign(np.diff(values[np.argsort(heights, kind="stable")]))
    return int(np.count_nonzero(np.diff(slopes[abs(slopes) > 0])))


def _mostly_repeat(heights: Floats) -> bool:
    return len(np.unique(heights)) < _DISTINCT * len(heights)


def _groups(rows: Ints, heights: Floats, column: Column) -> list[Ints]:
    """The rows by their cell in a column, if that parts them into profiles side by side.

    A time or an index is believed. Any other column has to account for heights that repeat.
    """
    cells, own = column.cells[rows], heights[rows]
    is_clock = column.is_text and ":" in cells[0] and words.is_moment(cells[0])
    is_key = is_clock or words.says(column.name, f"{words.TIME}|{words.INDEX}")
    if (cells == cells[0]).all() or not (is_key or _mostly_repeat(own)):
        return [rows]
    counts = np.unique(cells, return_counts=True)[1]
    if np.median(counts) < (2 if is_key else len(np.unique(own)) / 2):
        return [rows]
    groups = np.split(rows[np.argsort(cells, kind="stable")], np.cumsum(counts)[:-1])
    # Profiles overlap in height. The parts of one profile, each with its own time, do not.
    spans, whole = [_span(heights[members]) for members in groups], _span(own)
    side_by_side = sum(spans) > (1 + _JITTER) * whole and np.median(spans) > whole / 4
    return groups if side_by_side else [rows]


def _span(heights: Floats) -> float:
    return float(np.nan_to_num(np.fmax.reduce(heights) - np.fmin.reduce(heights)))
