"""The paper's graphical procedure (section B), for one ray."""

from dataclasses import replace

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.drafting import fine, hand
from poeverlein.drafting.assembly import lay_end_to_end, record
from poeverlein.drafting.diagram import Cut, Diagram
from poeverlein.drafting.levels import Levels, Readings
from poeverlein.drafting.normals import measure_normal, normals_in_space
from poeverlein.drafting.smooth import smooth_ray
from poeverlein.drafting.turn import THINNEST_KM, Change, Span, follow
from poeverlein.rays.ray import Ray


def draw_ray(*diagrams: Diagram) -> Ray:
    """Construct the ray of a vertical line.

    There is one diagram, except for the paper's special case: the ray through the tip of the
    collapsed curve, which goes on from the O curves to another family.
    """
    parts: list[Readings | Span] = []
    # Find the last curve that the line reaches, and choose the levels below it.
    waiting = [levels for diagram in diagrams for levels in choose_levels(diagram)]
    while waiting:
        levels = waiting.pop(0)
        if isinstance(levels, Span):  # free space has no levels: the ray goes straight through
            parts.append(levels)
            continue
        diagram, span = levels.diagram, levels.span

        # Draw the curves, cut them with the line, and measure the normals at the crossings.
        cuts = diagram.draw_and_cut(levels.height_km, levels.X)
        for cut in cuts:
            if len(cut.crossings) != span.crossing_count:  # a turn or a dent has been overlooked
                diagram.look_again(cut.height_km)
                return draw_ray(*diagrams)
        normals = [measure_normal(cut.curve, cut.crossings[span.rank], np.inf) for cut in cuts]
        read = _read_off(levels, cuts, np.array(normals))

        # A hand draws once. In `fine`, a span that needs more levels is drawn again in halves.
        if diagram.hand or fine.passes_check(read):
            parts.append(read)
        else:
            waiting[:0] = fine.halves(diagram, span)

    # Chain the directions, patch the turn with a parabola, and replace all that by a curve.
    shapes = lay_end_to_end(parts, diagrams[0])
    ray = smooth_ray(parts, shapes.runs_km, diagrams[0])
    return replace(ray, construction=record(parts, shapes, diagrams[-1]))


def find_spans(diagram: Diagram) -> list[Span]:
    """Find the turns, and list the heights that the ray passes between them."""
    if not diagram.hand:
        fine.survey(diagram)
    elif not diagram.survey:  # a hand gets no more trial curves at a second look
        hand.survey(diagram, diagram.hand)
    changes = []
    for below, above in diagram.changes():
        if above.is_cusp:
            height_km = above.height_km
        elif diagram.hand:
            height_km = hand.read_turn_km(diagram, below, above)
        else:  # the last curve that has both crossings
            height_km = below.height_km if len(below.z) > len(above.z) else above.height_km
        changes.append(Change(height_km, below.z, above.z))
    legs = follow(changes, diagram.course, diagram.sheet, diagram.incidence_deg == 0)
    # Split where the plasma begins or ends. `fine` may need a few more edges, near X = 1.
    edges_km = diagram.sheet.strata.gap_edges_km if diagram.hand else diagram.sheet.edges_km
    return [part for leg in legs for span in leg for part in span.split(edges_km)]


def choose_levels(diagram: Diagram) -> list[Levels | Span]:
    """The levels from the ray's start to its end. Free space gets none, and stays a bare span."""
    chosen: list[Levels | Span] = []
    for span in find_spans(diagram):
        if span.thickness_km <= THINNEST_KM or diagram.sheet.strata.is_free(span.middle_km):
            chosen.append(span)
        elif diagram.hand:
            chosen.append(hand.choose_levels(diagram, span, diagram.hand))
        else:
            chosen += fine.choose_levels(diagram, span)
    return chosen


def _read_off(levels: Levels, cuts: list[Cut], normals: Floats) -> Readings:
    """Complete the normals in space, and work out the paths from n and φ."""
    sheet = levels.diagram.sheet
    crossings = shapely.get_coordinates([cut.crossings[levels.span.rank] for cut in cuts])
    in_space = normals_in_space(sheet, levels.height_km, levels.X, crossings, normals)
    rates = sheet.rates(levels.height_km, levels.X, crossings.T, in_space)
    return Readings(levels, cuts, crossings, in_space, rates)
