"""The paper's graphical procedure (section B), from the levels to the polygon.

Many rays go through each step at once. The smooth curve, the last step, moves neither a ray's
turn nor its landing, so it is drawn only when a path is asked for: see `smooth`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from poeverlein.drafting.crossings import Crossings, cut_with_lines
from poeverlein.drafting.levels import DrawingRule, Panels
from poeverlein.drafting.normals import Directions, measure_normals
from poeverlein.drafting.parabola import patch_parabolas
from poeverlein.drafting.polygon import Pieces, collect, straight_pieces
from poeverlein.drafting.sheet import Legs, Lines, Sheet

_PANELS_AT_ONCE = 500
"""This many keep the arrays within the processor's cache."""

Measure = Callable[[Crossings], Directions]


@dataclass(frozen=True, eq=False)
class Draft:
    """A finished drawing of several rays."""

    sheet: Sheet
    lines: Lines
    rule: DrawingRule
    legs: Legs
    pieces: Pieces

    def pieces_of(self, leg: int) -> Pieces:
        """The pieces of one leg, from the lowest panel up, without the axis for passages."""
        passages, panel = np.nonzero(self.pieces.panels.leg == leg)
        pieces = self.pieces[panel[np.argsort(self.pieces.panels.low_km[panel])]]
        return pieces.of_passage(passages.max(initial=0))


def draft(
    sheet: Sheet, lines: Lines, rule: DrawingRule, measure: Measure = measure_normals
) -> Draft:
    """Construct the ray of every vertical line. A study may `measure` with a less steady hand."""
    legs, spans = sheet.find_turns(lines)
    waiting, finished = [rule.divide(sheet, spans)], []
    while waiting:
        panels = _take_some(waiting)
        levels = rule.levels(sheet, panels)
        curves = sheet.draw_curves(levels.X, levels.height_km)
        crossings = cut_with_lines(sheet, curves, lines, panels)
        normals = measure(crossings)
        pieces = straight_pieces(panels, levels, crossings, normals, rule)
        pieces = patch_parabolas(pieces, lines)
        good, finer = rule.check(sheet, pieces)
        finished.append(good)
        waiting += [finer] if len(finer) else []
    return Draft(sheet, lines, rule, legs, collect(finished, lines))


def _take_some(waiting: list[Panels]) -> Panels:
    """Remove the next panels from the queue."""
    while len(waiting) > 1 and len(waiting[0]) < _PANELS_AT_ONCE:
        waiting[:2] = [Panels.joined(waiting[:2])]
    first = waiting.pop(0)
    if len(first) > _PANELS_AT_ONCE:
        waiting.insert(0, first[_PANELS_AT_ONCE:])
    return first[:_PANELS_AT_ONCE]
