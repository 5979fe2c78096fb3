"""The paper's graphical procedure (section B), from the curves to the ray."""

from poeverlein.drafting.branch import follow
from poeverlein.drafting.course import Course
from poeverlein.drafting.crossings import cut
from poeverlein.drafting.normals import Crossings, measure_normals, turn_about_field
from poeverlein.drafting.polygon import chain_polygon
from poeverlein.drafting.sharpen import sharpen
from poeverlein.drafting.sheet import Lines
from poeverlein.drafting.smooth import smooth_curve
from poeverlein.drafting.turn import mark_turns
from poeverlein.medium.strata import Strata


def draft(lines: Lines, strata: Strata) -> tuple[Crossings, Course]:
    """Construct the course of every ray whose vertical line is ruled on a sheet of curves."""
    sheet = lines.sheet
    crossings = read_directions(lines)
    if sheet.can_add_arcs:
        crossings = sharpen(lines, crossings, strata)
    else:
        crossings = mark_turns(lines, crossings)
    if sheet.hand:
        polygon, _ = chain_polygon(lines, crossings, sheet.hand.slope_rule)
        return crossings, polygon
    return crossings, smooth_curve(lines, crossings)


def read_directions(lines: Lines) -> Crossings:
    """Cut the curves, measure the normals, and order them from the climb to the descent."""
    sheet = lines.sheet
    ray, vertex = cut(sheet.curves, lines.sines)
    crossings = follow(measure_normals(sheet.curves, vertex, ray, lines.sines), sheet.nested)
    return turn_about_field(crossings, lines.sines, sheet.surfaces, sheet.plane)
