"""Lay the straight legs, the polygon and the parabola end to end, and keep the record of it."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.drafting.diagram import Diagram
from poeverlein.drafting.levels import Readings
from poeverlein.drafting.parabola import patch_parabola
from poeverlein.drafting.polygon import chain
from poeverlein.drafting.turn import Span
from poeverlein.rays.drawing_record import Construction, Row, construction_of


class Shapes(NamedTuple):
    """The ray within the plasma before it is smoothed, as (range, height) in km."""

    polygons: list[shapely.LineString]
    parabolas: list[shapely.LineString]
    runs_km: Floats
    """How far each piece and each half of a parabola goes, in the ray's order."""


class _Piece(NamedTuple):
    stroke: tuple[str, float]
    """Neighbouring pieces with the same stroke are drawn together."""
    direction: Floats
    thickness_km: float
    below_turn: float = 0.0


def lay_end_to_end(parts: list[Readings | Span], diagram: Diagram) -> Shapes:
    """From the transmitter on, each shape begins where the one before it ends."""
    polygons, parabolas, runs_km, corners = [], [], [], np.zeros((1, 2))
    pieces = [piece for part in parts for piece in _pieces(part, diagram)]
    for (kind, _), group in groupby(pieces, key=lambda piece: piece.stroke):
        _, directions, thickness_km, below_turn = zip(*group, strict=True)
        if kind == "parabola":
            parabolas.append(patch_parabola(directions, thickness_km, corners[-1], below_turn[0]))
            arch = shapely.get_coordinates(parabolas[-1])
            corners = arch[[0, len(arch) // 2, -1]]
        else:
            polygon = chain(directions, thickness_km, corners[-1])
            corners = shapely.get_coordinates(polygon)
            if kind == "free space":
                continue
            polygons.append(polygon)
        runs_km += list(np.diff(corners[:, 0]))
    return Shapes(polygons, parabolas, np.array(runs_km))


def _pieces(part: Readings | Span, diagram: Diagram) -> list[_Piece]:
    earth = diagram.sheet.earth
    if isinstance(part, Span):
        run_km, _ = earth.straight_leg(
            np.radians(diagram.incidence_deg), part.start_km, part.end_km
        )
        direction = np.array([abs(run_km) / (part.thickness_km or 1), part.sense])
        return [_Piece(("free space", 0), direction, part.thickness_km)]

    levels, span = part.levels, part.levels.span
    # Over a curved Earth, a piece's horizontal length counts R/(R + h) on the ground.
    along = diagram.shrink * part.normals.along / earth.enlargement(levels.height_km)
    # Just below a turn a normal is all but horizontal, so the leg says whether it climbs.
    directions = levels.shares @ np.column_stack([along, span.sense * abs(part.normals.up)])
    pieces = []
    for i, in_parabola in enumerate(levels.in_parabola):
        stroke = ("parabola", span.turn_km) if in_parabola else ("polygon", span.sense)
        pieces.append(_Piece(stroke, directions[i], levels.thickness_km[i], levels.below_turn))
    return pieces


def record(parts: list[Readings | Span], shapes: Shapes, diagram: Diagram) -> Construction:
    """The very shapes that were cut and chained, with those that showed where the ray turns."""
    # Of its many trial curves, `fine` keeps those that the line misses, and the outer circle.
    cuts = [cut for cut in diagram.survey if diagram.hand or cut.X == 0 or not cut.crossings]
    rows: list[Row] = []
    for read in parts:
        if isinstance(read, Readings):
            levels, normals = read.levels, np.transpose(read.normals)
            # The height of straight pieces that each level directs. A parabola counts none.
            straight_km = np.where(levels.in_parabola, 0, levels.thickness_km) @ levels.shares
            rows += zip(
                read.crossings, levels.X, normals, levels.height_km, straight_km, strict=True
            )
            cuts += read.cuts
    sheet, curves = diagram.sheet, {(cut.X, cut.height_km): cut.curve for cut in cuts}
    # A family ends with the collapsed curve, even if the profile is not dense enough for it.
    curves[sheet.surfaces.top, sheet.ceiling_km] = sheet.collapsed_curve
    return construction_of(
        sheet.levels(diagram.hand) if diagram.hand else None,
        curves,
        diagram.line,
        rows,
        shapes.polygons,
        shapes.parabolas,
    )
