"""The record of a ray's construction: the very crossings, pieces and parabola that placed it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import shapely

from poeverlein.arrays import Floats, Table
from poeverlein.drafting.polygon import Distances, through_free_space
from poeverlein.drafting.procedure import Draft
from poeverlein.drafting.sheet import Sheet
from poeverlein.rays.results import Construction

_PARABOLA = np.linspace(0, 1, 25)[:, None]


@dataclass(frozen=True, eq=False)
class _Marks(Table):
    """Crossings, each with the height through which its direction is followed."""

    height_km: Floats
    X: Floats
    z: Floats
    normal: Floats
    thickness_km: Floats


def record(parts: list[Draft]) -> Construction:
    """The drawing behind one ray."""
    legs = [(drawn, leg) for drawn in parts for leg in range(len(drawn.legs))]
    by_part = [
        _Marks.joined([_marks(drawn, leg) for leg in range(len(drawn.legs))]) for drawn in parts
    ]
    marks, distance = _Marks.joined(by_part), parts[0].lines.distance[0]
    reach = 1.1 * max(1, abs(marks.z).max())
    return Construction(
        parts[0].rule.name,
        *_curves(parts, by_part),
        shapely.LineString([(distance, -reach), (distance, reach)]),
        np.column_stack([np.full(len(marks), distance), marks.z]),
        marks.X,
        (marks.normal / np.linalg.norm(marks.normal, axis=0)).T,
        *_polygon_and_parabola(legs),
        marks.height_km,
        marks.thickness_km,
    )


def _gaps_km(drawn: Draft, leg: int) -> Floats:
    """The free space that a leg crosses, as rows of floors and ceilings."""
    ends = drawn.legs.ends_km(leg)
    gaps = drawn.sheet.strata.gaps_km.clip(min(ends), max(ends))
    return np.asarray(gaps[:, gaps[0] < gaps[1]])


def _marks(drawn: Draft, leg: int) -> _Marks:
    """One leg's crossings in the ray's order, with that of the free-space circle for each gap."""
    pieces = drawn.pieces_of(leg)
    levels, shares = pieces.levels, drawn.rule.shares
    placed, straight = shares.any(axis=0), levels.thickness_km.copy()
    straight[0, pieces.panels.at_turn & pieces.panels.horizontal] = 0
    in_plasma = _Marks(
        levels.height_km[placed].ravel(),
        levels.X[placed].ravel(),
        pieces.crossing_z[placed].ravel(),
        pieces.normals[:, placed].reshape(3, -1),
        (shares.T @ straight)[placed].ravel(),
    )
    in_plasma = in_plasma[np.isfinite(in_plasma.z)]  # the line missed the others
    floor, ceiling = _gaps_km(drawn, leg)
    start, end = drawn.legs.ends_km(leg)
    height, sense = np.where(floor == 0, ceiling, floor), np.sign(end - start)
    z = sense * drawn.sheet.strata.earth.climb(drawn.lines.incidence_rad[0], height)
    normal = np.stack([0 * z + drawn.lines.distance[0], 0 * z, z])
    marks = _Marks.joined([in_plasma, _Marks(height, 0 * z, z, normal, 0 * z)])
    # Two pieces may take their directions from one crossing.
    _, first, same = np.unique(sense * marks.height_km, return_index=True, return_inverse=True)
    return replace(marks[first], thickness_km=np.asarray(np.bincount(same, marks.thickness_km)))


def _curves(
    parts: list[Draft], by_part: list[_Marks]
) -> tuple[Floats, tuple[shapely.LineString | shapely.Point, ...]]:
    """The curves that were cut, then those further in that the line misses, and the last one."""
    levels: list[float] = []
    shapes: list[shapely.LineString] = []
    for drawn, marks in zip(parts, by_part, strict=True):
        X, height = marks.X, marks.height_km
        if drawn is parts[-1]:
            family = drawn.rule.family
            below_the_last_piece = np.unique(X[marks.thickness_km > 0])[:-1]
            inner = family[family > below_the_last_piece.max(initial=-1)]
            X, height = np.append(X, inner), np.append(height, _heights(drawn.sheet, inner))
        enlargement = drawn.sheet.strata.earth.enlargement(height)
        _, once = np.unique(X + 1j * enlargement, return_index=True)
        levels += X[once].tolist()
        shapes += map(shapely.LineString, drawn.sheet.polylines(X[once], height[once]))
    sheet, order = parts[-1].sheet, np.argsort(levels, kind="stable")
    curves = *(shapes[i] for i in order), _collapsed(sheet)
    return np.append(np.sort(levels), sheet.surfaces.top), curves


def whole_curves(sheet: Sheet, levels: Floats) -> list[shapely.LineString | shapely.Point]:
    """The curves of some levels, each as at its lowest height, and then the collapsed one."""
    curves = sheet.polylines(levels, _heights(sheet, levels))
    return [*map(shapely.LineString, curves), _collapsed(sheet)]


def _collapsed(sheet: Sheet) -> shapely.LineString | shapely.Point:
    height = _heights(sheet, np.array([sheet.surfaces.top]))
    ends = sheet.surfaces.collapsed(sheet.plane) * sheet.strata.earth.enlargement(height)
    return shapely.LineString(ends) if np.ptp(ends, axis=0).any() else shapely.Point(ends[0])


def _heights(sheet: Sheet, levels: Floats) -> Floats:
    """Where the profile first has each level, or comes nearest to it. A plane does not mind."""
    strata = sheet.strata
    if strata.earth.radius_km is None:
        return 0 * levels
    return np.array([strata.first_height_km(X) or 0.0 for X in levels.clip(1e-300, strata.X.max())])


def _strokes(drawn: Draft, leg: int) -> list[tuple[str, float, float]]:
    """One leg's pieces, parabolas and gaps in the ray's order: kind, range and height gained."""
    pieces = drawn.pieces_of(leg)
    panels, thickness = pieces.panels, pieces.levels.thickness_km
    kind = np.full(thickness.shape, "piece", "U8")
    kind[0, panels.at_turn & panels.horizontal] = "parabola"
    outward = np.sign(panels.far_km - panels.near_km)
    middle = panels.near_km + outward * (thickness.cumsum(axis=0) - thickness / 2)
    floor, ceiling = _gaps_km(drawn, leg)
    free = through_free_space(
        drawn.sheet.strata.earth, drawn.lines.incidence_rad[0], floor, ceiling
    )
    start, end = drawn.legs.ends_km(leg)
    sense = np.sign(end - start)
    columns = (
        np.append(kind, ["gap"] * len(floor)),
        np.append(Distances(*pieces.steps_km).range, Distances(*free).range),
        sense * np.append(thickness, ceiling - floor),
    )
    order = np.argsort(sense * np.append(middle, (floor + ceiling) / 2))
    return list(zip(*(column[order].tolist() for column in columns), strict=True))


def _polygon_and_parabola(
    legs: list[tuple[Draft, int]],
) -> tuple[shapely.MultiLineString, shapely.MultiLineString]:
    """Chain the strokes from the ground on. The two halves of a parabola meet at its apex."""
    corner, chains = np.zeros(2), []
    parabolas: list[Floats] = []
    for drawn, leg in legs:
        for kind, strokes in groupby(_strokes(drawn, leg), key=lambda stroke: stroke[0]):
            steps = np.array([stroke[1:] for stroke in strokes])
            corners = corner + np.vstack([[0, 0], steps]).cumsum(axis=0)
            if kind == "piece":
                chains.append(corners)
            for start, step in zip(corners, steps if kind == "parabola" else (), strict=False):
                if parabolas and np.isclose(start[1], drawn.legs.start_km[leg], rtol=1e-13, atol=0):
                    half = start + step * _PARABOLA ** [1, 2]
                    parabolas[-1] = np.vstack([parabolas[-1], half[1:]])
                else:
                    parabolas.append(start + step * (1 - (1 - _PARABOLA) ** [1, 2]))
            corner = corners[-1]
        corner[1] = drawn.legs.end_km[leg]
    return shapely.MultiLineString(chains), shapely.MultiLineString(parabolas)
