"""Page 3: what to do, in words and in small pictures."""

from poeverlein.figures.worksheet import sketches
from poeverlein.figures.worksheet.exercise import Exercise
from poeverlein.figures.worksheet.page import MARGIN_MM, Page

_OPENING = (
    "You will draw the path of a radio wave through the ionosphere, and find how far away it "
    "lands. The path is made of pieces, one for each row of the table on page 4. You need a sharp "
    "pencil, a ruler, a set square, a protractor and a calculator."
)
_STEPS = (
    (
        "Rule the line",
        "On page 1, rule a vertical line {line_mm:.2f} mm to the right of the vertical axis, right "
        "across the curves. That distance is sin φ₀, so every point on the line obeys Snell's law. "
        "Take care: a tenth of a millimetre shows in the result.",
        None,
    ),
    (
        "Draw the normals",
        "Each row of the table names a curve, and the upper or the lower of the places where your "
        "line crosses it. Lay the ruler so that it just touches the curve there, and slide the set "
        "square along it. Draw a line square to the curve, pointing away from the curve's inside. "
        "This normal is the direction of the ray. Pass over any curve that the table does not "
        "name.{counted}",
        sketches.normal,
    ),
    (
        "Measure their angles",
        "Measure the angle between each normal and your vertical line: the smaller one, under 90°. "
        "Write it in the table, with + if the normal points to the right and − if to the left.",
        None,
    ),
    (
        "Carry them to page 2",
        "Begin at the dot, with row 1. Lay off the row's angle from the grid's vertical, to the "
        "same side as on page 1, and draw a straight piece up to the row's “to” height. Its run is "
        "how far it goes to the right, in km (negative if to the left). If the row has a factor, "
        "draw the piece lightly, multiply its run by the factor, and move its end sideways to "
        "match. Write the final run in the table. Begin the next piece where this one ends, and go "
        "on until the next would reach the dotted line.{free}",
        sketches.carry,
    ),
    (
        "Turn: by a parabola, or at a cusp",
        "This ray turns {turn}. A smooth turn has two rows marked “parabola”, one for each half. "
        "Draw the first as a light straight piece up to the dotted line, and multiply its run by "
        "the row's factor: that gives the top. From the top, do the same downward with the second. "
        "The depth is the height that these rows span. Halfway across each half, mark a point a "
        "quarter of the depth below the top. Draw an arch through the five points.",
        sketches.parabola,
    ),
    (
        "",
        "At a cusp, your line cuts the short straight curve in the middle of page 1, and the ray "
        "never runs level. Draw no parabola. Go straight up to the dotted line with the extra "
        "curve's upper normal, and straight down with its lower one, which may point back to the "
        "left. Leave the corner sharp.",
        sketches.cusp,
    ),
    (
        "Come down",
        "Go on with the remaining rows as in step 4, but downward: lay off each angle from the "
        "vertical below the point. You end at the height at which you began.",
        None,
    ),
    (
        "Find the range",
        "Below the layer the ray is straight. Add up your runs, and add {legs_km:z.1f} km for the "
        "two straight legs, as below the table. That is the distance at which the ray lands.",
        None,
    ),
)
_TURNS = {
    "smooth": "smoothly",
    "cusp": "at a cusp (see below)",
    "retrace": "straight back: draw it as a cusp (see below)",
}
_SKETCH_MM = 58.0, 33.0
_INDENT_MM = 6.0


def steps_page(task: Exercise) -> Page:
    """The same steps serve every ray. Its numbers are filled in."""
    page = Page(task.size_mm, "Page 3: the steps", task.title)
    is_counted = any(reading.which.startswith("no.") for reading in task.readings)
    has_gaps = len(task.readings) < len(task.pieces)
    values = {
        "line_mm": task.line_mm,
        "legs_km": task.legs_km,
        "turn": _TURNS[task.ray.reflection or "smooth"],
        "counted": " Numbered crossings count from the top." * is_counted,
        "free": " In free space the table gives the run." * has_gaps,
    }
    right, number = page.width - MARGIN_MM, 0
    top = page.paragraph(MARGIN_MM, page.height - 25, right - MARGIN_MM, _OPENING)
    for name, words, sketch in _STEPS:
        top -= 2.5
        left, (across, up) = MARGIN_MM + _INDENT_MM, _SKETCH_MM if sketch else (0, 0)
        if sketch:
            sketch(sketches.canvas(page.axes(right - across, top - up - 1, across, up), across, up))
        below_sketch = top - up
        if name:
            number, top = number + 1, top - 4
            page.write(MARGIN_MM, top, f"{number}.  {name}", weight="bold")
        text = words.format(**values)
        top = min(page.paragraph(left, top, right - left - 1.07 * across, text), below_sketch)
    return page
