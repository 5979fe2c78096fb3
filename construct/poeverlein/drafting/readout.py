"""Read the results off a finished course: a ray with its path, or a fan's columns."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Floats, Ints, run_starts
from poeverlein.drafting.course import Course
from poeverlein.drafting.heights import Pass, join, lay_out
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.record import record
from poeverlein.drafting.sheet import Lines
from poeverlein.drafting.turn import reverses
from poeverlein.medium.strata import Strata
from poeverlein.rays.results import MEASURES, SAME_HEIGHT_KM, Ray, ray_along


def summarise(lines: Lines, course: Course, strata: Strata) -> dict[str, NDArray[Any]]:
    """The columns of a `Fan`."""
    count = len(lines.sines)
    total, apex = np.zeros((4, count)), np.full((3, count), -np.inf)
    reflection, end_km = np.full(count, "", "U7"), np.zeros(count)
    for one in lay_out(course, lines, strata, with_path=False):
        starts = run_starts(one.ray)
        last, ray = np.append(starts[1:], len(one.ray)) - 1, one.ray[starts]
        total[:, ray] += np.add.reduceat(one.steps_km, starts, axis=1)
        end_km[ray] = one.height_km[last]
        higher = end_km[ray] > apex[0, ray] + SAME_HEIGHT_KM
        kinds = np.where(one.ends_in_turn, _kinds(lines, one, last), "")
        ray = ray[higher]
        apex[:, ray], reflection[ray] = (end_km[ray], *total[:2, ray]), kinds[higher]
    columns: dict[str, NDArray[Any]] = dict(
        zip(MEASURES, [*total[:2], *apex, *total[2:]], strict=True)
    )
    return columns | {"outcome": _outcomes(end_km, strata), "reflection": reflection}


def read_ray(
    lines: Lines,
    crossings: Crossings,
    course: Course,
    strata: Strata,
    incidence_deg: float,
    azimuth_deg: float,
) -> Ray:
    """The one ray on a sheet."""
    corners = strata.split_at(np.unique(course.ends)) if lines.sheet.hand else strata
    passes = lay_out(course, lines, corners, with_path=True)
    path, _, turn_points = join(passes)
    turns = {
        int(index): _kinds(lines, one, np.array([-1]))[0].item()
        for index, one in zip(turn_points, passes, strict=False)
    }
    outcome = _outcomes(path.height_km[-1:], strata)[0].item()
    launch = strata.setup, lines.sheet.wave.mode, incidence_deg, azimuth_deg
    ray = ray_along(path, turns, outcome, "construction", launch)
    return replace(ray, _record=partial(record, lines, crossings, course, strata))


def _kinds(lines: Lines, one: Pass, point: Ints) -> NDArray[np.str_]:
    marks = Crossings.turns(one.ray[point], one.X[point], one.q[point])
    kinds = np.where(reverses(lines, marks), "cusp", "smooth")
    return np.where(lines.incidence_rad[marks.ray] == 0, "retrace", kinds)


def _outcomes(end_km: Floats, strata: Strata) -> NDArray[np.str_]:
    aloft = np.where(end_km == strata.height_km[-1], "escaped", "absorbed")
    return np.where(end_km == 0, "landed", aloft)
