"""Turn a finished drawing into results: a ray with its construction, or a fan's columns."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from poeverlein.arrays import Bools, Floats, Ints, run_starts
from poeverlein.drafting.course import Course
from poeverlein.drafting.heights import Pass, lay_out
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.polygon import chain_polygon
from poeverlein.drafting.sheet import Lines
from poeverlein.drafting.turn import reverses
from poeverlein.medium.results import MEASURES, SAME_HEIGHT_KM, Construction, Ray, RayPath
from poeverlein.medium.strata import Strata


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


def record_ray(
    lines: Lines,
    crossings: Crossings,
    course: Course,
    strata: Strata,
    incidence_deg: float,
    azimuth_deg: float,
) -> Ray:
    """The one ray on a sheet, with its path and the drawing that led to it."""
    sheet = lines.sheet
    if not crossings.is_turn.any():
        X, q = course.ends[1, course.turns], course.q[:, course.turns].sum(axis=0)
        marks = Crossings.turns(course.ray[course.turns], X, q)
        crossings = crossings.inserted(crossings.before_turns, marks)
    polygon, curved = chain_polygon(
        lines, crossings, sheet.hand.slope_rule if sheet.hand else "averaged-ends"
    )
    corners = strata.split_at(np.unique(polygon.ends))
    polygon_passes = lay_out(polygon, lines, corners, with_path=True)
    passes = lay_out(course, lines, strata, with_path=True) if not sheet.hand else polygon_passes
    path, last_points = _path(passes)
    turns = {
        int(index): _kinds(lines, one, np.array([-1]))[0].item()
        for index, one in zip(last_points[:-1], passes, strict=False)
    }
    outcome = _outcomes(path.height_km[-1:], strata)[0].item()
    launch = strata.setup, sheet.wave.mode, incidence_deg, azimuth_deg
    ray = Ray.along(path, turns, outcome, "construction", launch)

    shapes: list[shapely.LineString | shapely.Point] = [*sheet.curves.geometries()]
    levels = sheet.curves.levels.copy()
    if (ends := sheet.collapsed) is not None:
        shapes.append(shapely.LineString(ends) if ends.any() else shapely.Point(0, 0))
        levels = np.append(levels, sheet.top)
    measured, S = crossings[~crossings.is_turn], float(lines.sines[0])
    reach = 1.1 * max(1, abs(measured.q).max())
    construction = Construction(
        "1948" if sheet.hand else "fine",
        levels,
        tuple(shapes),
        shapely.LineString([(S, -reach), (S, reach)]),
        np.column_stack([np.full(len(measured), S), measured.q]),
        measured.X,
        (measured.normal / np.linalg.norm(measured.normal, axis=0)).T,
        *_polygon_and_parabola(polygon_passes, curved),
    )
    return replace(ray, construction=construction)


def _kinds(lines: Lines, one: Pass, point: Ints) -> NDArray[np.str_]:
    marks = Crossings.turns(one.ray[point], one.X[point], one.q[point])
    kinds = np.where(reverses(lines, marks), "cusp", "smooth")
    return np.where(lines.incidence_rad[marks.ray] == 0, "retrace", kinds)


def _outcomes(end_km: Floats, strata: Strata) -> NDArray[np.str_]:
    aloft = np.where(end_km == strata.height_km[-1], "escaped", "absorbed")
    return np.where(end_km == 0, "landed", aloft)


def _joined(passes: list[Pass]) -> tuple[dict[str, Floats], Bools]:
    """The columns of all passes, and which points are not mere repeats of the one before."""
    steps = np.concatenate([one.steps_km for one in passes], axis=1)
    height, X, q = (
        np.concatenate([getattr(one, name) for one in passes]) for name in ("height_km", "X", "q")
    )
    names = "range_km", "lateral_km", "group_path_km", "phase_path_km"
    columns = dict(zip(names, np.cumsum(steps, axis=1), strict=True))
    new = steps.any(axis=0) | (np.diff(height, prepend=-1) != 0)
    return columns | {"height_km": height, "X": X, "n_vertical": q}, new


def _path(passes: list[Pass]) -> tuple[RayPath, Ints]:
    """The path, and the index at which each pass ends."""
    columns, new = _joined(passes)
    ends = np.cumsum([len(one.ray) for one in passes]) - 1
    return RayPath(**{name: c[new] for name, c in columns.items()}), np.cumsum(new)[ends] - 1


def _polygon_and_parabola(
    passes: list[Pass], curved: Bools
) -> tuple[shapely.MultiLineString, shapely.MultiLineString]:
    """Split the polygon's path into its straight chains and its parabolas, leaving out the legs."""
    columns, new = _joined(passes)
    points = np.column_stack([columns["range_km"], columns["height_km"]])[new]
    X = columns["X"][new]
    on_curve = curved[np.concatenate([one.piece for one in passes])]
    # A corner is listed twice and may count to either piece, so a segment needs both its ends.
    group = np.cumsum(new) - 1
    touches = np.bincount(group, on_curve) > 0
    inside = np.bincount(group, ~on_curve) == 0
    bent = (touches[1:] & touches[:-1]) | inside[1:] | inside[:-1]
    kind = np.where((X[1:] == 0) & (X[:-1] == 0), 0, 1 + bent)
    turn = np.zeros(len(kind), np.intp)
    turn[
        group[np.cumsum([len(one.ray) for one in passes[:-1]], dtype=np.intp) - 1].clip(
            max=len(kind) - 1
        )
    ] = 1
    starts = run_starts(kind + 3 * np.cumsum(turn * (kind == 1)))
    runs = [
        (kind[a], points[a : b + 1]) for a, b in zip(starts, [*starts[1:], len(kind)], strict=True)
    ]
    chains = [
        shapely.get_coordinates(shapely.LineString(run).simplify(1e-7, False))
        for k, run in runs
        if k == 1
    ]
    return shapely.MultiLineString(chains), shapely.MultiLineString([r for k, r in runs if k == 2])
