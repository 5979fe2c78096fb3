"""Page 3: what to do, in words and in small pictures."""

from collections.abc import Callable
from typing import NamedTuple

from matplotlib.axes import Axes

from poeverlein.figures.worksheet import sketches
from poeverlein.figures.worksheet.exercise import Exercise
from poeverlein.figures.worksheet.page import MARGIN_MM, Page


class _Step(NamedTuple):
    heading: str
    words: str
    sketch: Callable[[Axes], None] | None = None


_OPENING = (
    "The ionosphere is a layer of free electrons, high above the ground. You will draw the path "
    "of a radio wave through it, and find how far away the wave lands. The path is made of "
    "pieces, one for each row of the table on page 4. You need a sharp pencil, a ruler, a set "
    "square, a protractor and a calculator."
)
_FIND_TURN = _Step(
    "Find the turn",
    "The ray turns on the last curve that your line reaches. The curves near it belong to these "
    "heights: {heights}. If the line cuts the thick mark, the ray turns at that height. If not, "
    "measure how far the last curve that it cuts reaches beyond it (a), and how far the next falls "
    "short (b). The turn lies a / (a + b) of the way from the one height to the other.{uneven} "
    "Write that height for “turn” in the table, and rule a dotted line there on page 2.",
)
_UP = (
    _Step(
        "Rule the line",
        "On page 1, rule a vertical line {line_mm:.2f} mm to the right of the vertical axis, from "
        "one of the two small ticks to the other. That distance is {unit_mm:g} mm × sin φ₀, so "
        "every point on the line obeys Snell's law.",
    ),
    _FIND_TURN,
    _Step(
        "Draw the normals",
        "Each row of the table names a curve, and the upper or the lower of the places where your "
        "line crosses it; both may lie below the axis. Lay the ruler so that it just touches the "
        "curve there, and slide the set square along it. Draw a long line square to the curve, "
        "pointing away from the curve's inside, and number it with its row. A dashed arc bends "
        "the same way as its neighbours. This normal is the direction in which the energy "
        "travels, which is not that of the crests. Pass over any curve that the table does not "
        "name.{counted}",
        sketches.normal,
    ),
    _Step(
        "Measure their angles",
        "Measure the angle between each normal and your vertical line: the smaller one, under "
        "90°. Write it in the table, with + if the normal points to the right and − if to the "
        "left.",
    ),
    _Step(
        "Carry them to page 2",
        "Begin at the dot, with row 1. Lay off the row's angle from the grid's vertical, to the "
        "same side as on page 1, and draw a straight piece up to the row's “to” height. Its run "
        "is how far it goes to the right, in km (negative if to the left). Write the run in the "
        "table.{factors} Begin the next piece where this one ends, and stop before the row that "
        "reaches the dotted line.{free}",
        sketches.carry,
    ),
)
_PARABOLA = _Step(
    "Turn by a parabola",
    "{which} turns smoothly, in two rows marked “parabola”, one for each half. Draw the first as "
    "a light straight piece up to the dotted line, and multiply its run by the factor: that gives "
    "the top. From the top, do the same downward with the second. For both, write run × factor in "
    "the table. The depth is the height that these rows span. Halfway across each half, mark a "
    "point a quarter of the depth below the top. Draw an arch through the five points.",
    sketches.parabola,
)
_CUSP = _Step(
    "Turn at a cusp",
    "{which} turns at a cusp, which is a sharp corner: your line cuts the thick mark in the "
    "middle of page 1, and the ray never runs level. Draw no parabola. Draw the next row up to "
    "the dotted line, at the angle of the extra curve's upper normal. Draw the row after it "
    "downward, at the angle of the lower one, which may point back to the left. Write both runs "
    "in the table.",
    sketches.cusp,
)
_DOWN = (
    _Step(
        "Come down",
        "Go on with the remaining rows as you went up, but downward: lay off each angle from the "
        "vertical below the point. You end at the height at which you began.",
    ),
    _Step(
        "Find the range",
        "Between the ground and the layer the ray has two straight legs. Add up your runs, and "
        "add {legs_km:z.1f} km for those legs, as below the table. That is the range: the "
        "distance at which the ray lands.",
    ),
)
_FACTORS = (
    " If the row has a factor, draw the piece lightly, multiply its run by the factor, move its "
    "end sideways to match, and write that run instead."
)
_COUNTED = " Numbered crossings count from the top."
_FREE = " In free space the table gives the run."

_UNEVEN_KM = 0.02
"""If reading the turn by simple proportion would be further off, the heights between are given."""

_ROOM_FOR_OTHER_TURN_MM = 62.0
_SKETCH_MM = 58.0, 33.0
_INDENT_MM = 6.0


def steps_page(task: Exercise) -> Page:
    """With this ray's numbers. The kind of turn that it does not have comes last, if it fits."""
    page = Page(task.size_mm, "Page 3: the steps", task.title)
    has_factors = any(piece.factor != 1 for piece in task.pieces if not piece.is_parabola)
    is_counted = any(reading.which.startswith("no.") for reading in task.readings)
    values = {
        "line_mm": task.line_mm,
        "legs_km": task.legs_km,
        "unit_mm": task.unit_mm,
        "factors": _FACTORS if has_factors else "",
        "counted": _COUNTED if is_counted else "",
        "free": _FREE if len(task.readings) < len(task.pieces) else "",
    }
    up = [*_UP]
    if task.around_turn:
        values |= _about_the_turn(task)
    else:
        up.remove(_FIND_TURN)

    def write(step: _Step, prefix: str, which: str, top: float) -> float:
        """Returns the height at which the step ends."""
        top -= 2.5
        width, height = _SKETCH_MM if step.sketch else (0, 0)
        if step.sketch:
            step.sketch(
                page.canvas(page.width - MARGIN_MM - width, top - height - 1, width, height)
            )
        page.write(MARGIN_MM, top - 4, prefix + step.heading, weight="bold")
        text = step.words.format(which=which, **values)
        return min(page.paragraph(text, top - 4, _INDENT_MM, 1.07 * width), top - height)

    top = page.paragraph(_OPENING, page.height - 25)
    turns = dict.fromkeys(_PARABOLA if t.kind == "smooth" else _CUSP for t in task.ray.turns)
    for number, step in enumerate([*up, *turns, *_DOWN], 1):
        top = write(step, f"{number}.  ", "This ray", top)
    for step in _PARABOLA, _CUSP:
        if step not in turns and top >= _ROOM_FOR_OTHER_TURN_MM:
            top = write(step, "For other rays only. ", "Such a ray", top)
    return page


def _about_the_turn(task: Exercise) -> dict[str, str]:
    """The heights of the curves near the turn, and those between if the density grows unevenly."""
    named = zip(task.turn_curves, task.around_turn, strict=True)
    heights = "; ".join(f"{curve.name} at {round(cut.height_km, 2):g} km" for curve, cut in named)
    low, high = (cut.height_km for cut in task.last_reached_and_next)
    quarter, half, most = (task.sheet.strata.height_between(low, high, k / 4) for k in (1, 2, 3))
    uneven = ""
    if abs(half - (low + high) / 2) > _UNEVEN_KM and task.ray.reflection == "smooth":
        uneven = (
            " Here the density grows unevenly: for ¼, ½ and ¾ of the way take "
            f"{quarter:.2f}, {half:.2f} and {most:.2f} km."
        )
    return {"heights": heights, "uneven": uneven}
