"""Tell apart the profiles that share one pair of columns."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Floats, Ints
from poeverlein.errors import InputError
from poeverlein.files.profiles import names
from poeverlein.files.profiles.tables import Column

_JITTER = 0.1
"""Heights that fall back by less than this share of their span are still on the same way."""
_SHORTEST_RUN = 4
"""Shuffled rows make runs of two or three by chance."""
_SAWTOOTH = 0.45
"""Densities that turn at more than this share of the rows are no single profile's."""
_ALIKE = 0.1
"""Densities that differ by less than this share may be measurements of the same."""
_ZIGZAG = (
    "the density zigzags from one row to the next; if these are several profiles, add a column "
    "of times, or list one after the other"
)


def split(heights: Floats, values: Floats, others: list[Column]) -> list[Ints]:
    """The rows of each record: by the run of the heights, and then by the `others`."""
    parts = _sweeps(heights, values)
    for column in others:
        is_key = names.says(column.name, f"{names.TIME}|{names.INDEX}")
        parts = [group for rows in parts for group in _groups(rows, heights, column, is_key)]
    return sorted(parts, key=lambda rows: rows[0])


def doubts(heights: Floats, values: Floats, times: list[NDArray[Any]]) -> list[str]:
    """Refuse rows that are still several profiles, or warn that they may be."""
    real = np.isfinite(heights) & np.isfinite(values)
    heights, values = heights[real], values[real]
    moments = max((len(np.unique(time[real])) for time in times), default=1)
    turns = _turns(heights, values)
    if turns >= max(_SHORTEST_RUN, _SAWTOOTH * len(np.unique(heights))):
        if _mostly_repeat(heights):
            _refuse_unlike_repeats(heights, values)
            return [_ZIGZAG]
        is_shuffled = len(_legs(heights)) > len(heights) / _SHORTEST_RUN
        if is_shuffled and moments == len(heights):
            raise InputError(
                "its heights wander from one time to the next, so this is a series of single "
                "points, such as a layer's peaks, and no profile; give density against height"
            )
        narrow, wide = np.quantile(np.diff(np.sort(heights)), [0.4, 0.9])
        if is_shuffled or narrow < _JITTER * wide / 2:  # the heights come in clusters
            return [_ZIGZAG]
    if 1 < moments <= len(heights) / _SHORTEST_RUN:
        return [f"joined the rows of {moments} times into one profile, as their heights differ"]
    return []


def _refuse_unlike_repeats(heights: Floats, values: Floats) -> None:
    """Repeated measurements of one profile differ a little, and those of several by more."""
    order = np.argsort(heights, kind="stable")
    repeats = np.flatnonzero(np.diff(heights[order]) == 0)
    a, b = values[order][repeats], values[order][repeats + 1]
    if np.mean(abs(a - b) > _ALIKE * np.maximum(a, b)) > 0.5:
        raise InputError(
            "its heights come several times with different densities, and no column tells the "
            "profiles apart; add a column of times, or list one profile after the other"
        )


def _sweeps(heights: Floats, values: Floats) -> list[Ints]:
    """Cut where the heights start over or turn back, and so cover the same ground again."""
    rows = np.flatnonzero(np.isfinite(heights))
    legs = [rows[leg] for leg in _legs(heights[rows])]
    if len(legs) < 2:
        return [np.arange(len(heights))]
    in_long_legs = sum(len(leg) for leg in legs if len(leg) >= _SHORTEST_RUN)
    start_alike = np.ptp([heights[leg[0]] for leg in legs]) <= _JITTER * _span(heights)
    is_shuffled = in_long_legs < 0.75 * len(rows) and len(legs) > 2 and not start_alike
    starts = [
        int(b[0])
        for a, b in pairwise(legs)
        if not is_shuffled and _are_two(heights[a], values[a], heights[b], values[b])
    ]
    return np.split(np.arange(len(heights)), starts)


def _legs(heights: Floats) -> list[Ints]:
    """The stretches over which the heights keep rising, or keep falling."""
    if len(heights) < 2:
        return [np.arange(len(heights))]
    slack = _JITTER * float(np.ptp(np.quantile(heights, [0.05, 0.95])))
    listed: list[float] = heights.tolist()
    starts, extreme, direction = [0], 0, 0.0
    row = 1
    while row < len(listed):
        step = listed[row] - listed[extreme]
        if not direction:
            if abs(step) > slack:
                extreme, direction = row, np.sign(step)
        elif step * direction >= 0:
            extreme = row
        elif abs(step) > slack:
            # A jump starts over at this row. A gradual return began right after the extreme.
            is_jump = abs(listed[row] - listed[row - 1]) > slack
            row = extreme = row if is_jump else extreme + 1
            starts.append(row)
            direction = 0
        row += 1
    return np.split(np.arange(len(listed)), starts[1:])


def _are_two(a: Floats, a_values: Floats, b: Floats, b_values: Floats) -> bool:
    """Whether two legs of heights are two profiles, or one whose rows are out of order."""
    if a[0] == b[0] and (len(b) > 1 or a_values[0] != b_values[0]):
        return True
    shared = min(((a >= b.min()) & (a <= b.max())).sum(), ((b >= a.min()) & (b <= a.max())).sum())
    if shared >= max(_SHORTEST_RUN, max(len(a), len(b)) / 2):
        return True
    merged = _turns(np.concatenate([a, b]), np.concatenate([a_values, b_values]))
    return bool(shared >= 2 and merged > _turns(a, a_values) + _turns(b, b_values) + 1)


def _turns(heights: Floats, values: Floats) -> int:
    """How often the density changes between rising and falling, from the lowest row up."""
    slopes = np.sign(np.diff(values[np.argsort(heights, kind="stable")]))
    return int(np.count_nonzero(np.diff(slopes[abs(slopes) > 0])))


def _mostly_repeat(heights: Floats) -> bool:
    return len(np.unique(heights)) < 0.7 * len(heights)


def _groups(rows: Ints, heights: Floats, column: Column, is_key: bool) -> list[Ints]:
    """The rows by their cell in a column, if that parts them into profiles side by side.

    A time or an index is believed. Any other column has to account for heights that repeat.
    """
    cells = column.cells[rows]
    if (cells == cells[0]).all():
        return [rows]
    is_key = is_key or (column.is_text and ":" in cells[0] and names.is_moment(cells[0]))
    if not is_key and not _mostly_repeat(heights[rows]):
        return [rows]
    _, group, counts = np.unique(cells, return_inverse=True, return_counts=True)
    if np.median(counts) < (2 if is_key else len(np.unique(heights[rows])) / 2):
        return [rows]
    groups = np.split(rows[np.argsort(group, kind="stable")], np.cumsum(counts)[:-1])
    spans = [_span(heights[members]) for members in groups]
    whole = _span(heights[rows])
    side_by_side = sum(spans) > (1 + _JITTER) * whole and np.median(spans) > whole / 4
    return groups if side_by_side else [rows]


def _span(heights: Floats) -> float:
    real = heights[np.isfinite(heights)]
    return float(np.ptp(real)) if len(real) else 0.0
