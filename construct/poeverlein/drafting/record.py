"""The record of a ray's construction, as arrays and shapely geometries."""

from itertools import pairwise

import numpy as np
import shapely

from poeverlein.drafting.course import Course
from poeverlein.drafting.heights import join, lay_out
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.polygon import chain_polygon
from poeverlein.drafting.sheet import Lines
from poeverlein.medium.strata import Strata
from poeverlein.rays.results import Construction


def record(lines: Lines, crossings: Crossings, course: Course, strata: Strata) -> Construction:
    """The drawing behind the one ray on a sheet."""
    sheet = lines.sheet
    shapes: list[shapely.LineString | shapely.Point] = [*sheet.curves.geometries()]
    levels = sheet.curves.levels.copy()
    if (ends := sheet.collapsed) is not None:
        shapes.append(shapely.LineString(ends) if ends.any() else shapely.Point(0, 0))
        levels = np.append(levels, sheet.top)
    measured, S = crossings[~crossings.is_turn], float(lines.sines[0])
    if len(measured) == len(crossings):
        X, q = course.ends[1, course.turns], course.q[:, course.turns].sum(axis=0)
        marks = Crossings.turns(course.ray[course.turns], X, q)
        crossings = crossings.inserted(crossings.before_turns, marks)
    reach = 1.1 * max(1, abs(measured.q).max())
    return Construction(
        "1948" if sheet.hand else "fine",
        levels,
        tuple(shapes),
        shapely.LineString([(S, -reach), (S, reach)]),
        np.column_stack([np.full(len(measured), S), measured.q]),
        measured.X,
        (measured.normal / np.linalg.norm(measured.normal, axis=0)).T,
        *_polygon_and_parabola(lines, crossings, strata),
    )


def _polygon_and_parabola(
    lines: Lines, crossings: Crossings, strata: Strata
) -> tuple[shapely.MultiLineString, shapely.MultiLineString]:
    """The polygon's straight chains and its parabolas, without the legs to the ground."""
    hand = lines.sheet.hand
    polygon, curved = chain_polygon(lines, crossings, hand.slope_rule if hand else "averaged-ends")
    passes = lay_out(polygon, lines, strata.split_at(np.unique(polygon.ends)), with_path=True)
    path, point, turns = join(passes)
    # A corner may count to either of its pieces, so a segment is judged by its middle.
    leg = np.zeros(len(path.X), np.intp)
    leg[point] = polygon.leg[np.concatenate([one.piece for one in passes])]
    piece, _ = polygon.locate(leg[:-1], (path.X[1:] + path.X[:-1]) / 2)
    bent, in_layer = curved[piece], (path.X[1:] > 0) | (path.X[:-1] > 0)

    changes = np.flatnonzero(np.diff(bent) | np.diff(in_layer)) + 1
    cusps = (turn for turn in turns if turn < len(bent) and not bent[turn])
    points = np.column_stack([path.range_km, path.height_km])
    chains, parabolas = [], []
    for a, b in pairwise(sorted({0, *changes, *cusps, len(bent)})):
        if in_layer[a] and bent[a]:
            parabolas.append(points[a : b + 1])
        elif in_layer[a]:
            corners = shapely.LineString(points[a : b + 1]).simplify(1e-7, preserve_topology=False)
            chains.append(shapely.get_coordinates(corners))
    return shapely.MultiLineString(chains), shapely.MultiLineString(parabolas)
