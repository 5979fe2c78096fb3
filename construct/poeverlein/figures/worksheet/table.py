"""Page 4: a row for each piece, to be filled in; and with the answer, what a careful hand makes."""

import numpy as np

from poeverlein.fans.fan import draw_fan
from poeverlein.figures import style
from poeverlein.figures.worksheet.exercise import SAME_KM, Exercise, Piece
from poeverlein.figures.worksheet.layer import km_per_mm
from poeverlein.figures.worksheet.page import MARGIN_MM, Page
from poeverlein.studies.drafting_error import Draughtsman, draw_many_times

_COLUMNS = {
    "row": 2,
    "curve": 3,
    "crossing": 3,
    "from (km)": 3.5,
    "to (km)": 3.5,
    "piece": 4,
    "factor": 3,
    "angle (°)": 4,
    "run (km)": 4,
}
"""Their headings and their relative widths."""

_MOST_ROWS = 32
_TALLEST_ROW_MM = 8.0
_FOOT_MM = 66
"""Left below the table, for the sum and for what is said of it."""

_TRIALS = 400
_HUGE_DIAGRAM_MM = 2000
"""On this the simulated pencil does not matter. What it does on page 1 is added apart."""


def table_pages(task: Exercise, solved: bool = False) -> list[Page]:
    """As many as the rows need. If `solved`, with the angles, the runs and the range."""
    heading, pages = "Answer to page 4" if solved else "Page 4", []
    hidden_km = task.ray.apex_height_km if task.around_turn and not solved else np.nan
    rows = [_row(number, piece, solved, hidden_km) for number, piece in enumerate(task.pieces, 1)]
    for first in range(0, len(rows), _MOST_ROWS):
        page = Page(
            task.size_mm, f"{heading}: the table{', continued' if first else ''}", task.title
        )
        top = _draw_table(page, [tuple(_COLUMNS), *rows[first : first + _MOST_ROWS]]) - 10
        pages.append(page)
    runs, total = round(task.ray.range_km, 1) - round(task.legs_km, 1), task.ray.range_km
    runs_km, range_km = (f"{km:z.1f}" if solved else "_" * 10 for km in (runs, total))
    sums = f"Sum of the runs {runs_km} km  +  legs {task.legs_km:z.1f} km  =  range {range_km} km"
    page.write(MARGIN_MM, top, sums, 10, weight="bold")
    for remark in _remarks(task) if solved else ():
        top = page.paragraph(remark, top - 2.5)
    return pages


def _row(number: int, piece: Piece, solved: bool, hidden_km: float) -> tuple[str, ...]:
    """`hidden_km` is the height of a turn that the student is to find."""
    heights = (
        "turn" if abs(z - hidden_km) < SAME_KM else f"{round(z, 2):g}"
        for z in (piece.start[1], piece.end[1])
    )
    run, reading = f"{piece.run_km:+z.2f}".replace("-", "−"), piece.reading
    if reading is None:
        return str(number), "none", "–", *heights, "free space", "–", "–", run
    kind = "parabola" if piece.is_parabola else "straight"
    factor = "–" if piece.factor == 1 else f"{piece.factor:.3f}"
    found = (f"{reading.angle_deg:+z.1f}".replace("-", "−"), run) if solved else ("", "")
    return str(number), reading.curve.name, reading.which, *heights, kind, factor, *found


def _draw_table(page: Page, rows: list[tuple[str, ...]]) -> float:
    """Returns the height at which it ends."""
    top = page.height - 28
    step = min((top - _FOOT_MM) / len(rows), _TALLEST_ROW_MM)
    edges = np.cumsum([0, *_COLUMNS.values()])
    xs = MARGIN_MM + (page.width - 2 * MARGIN_MM) * edges / edges[-1]
    ys = top - step * np.arange(len(rows) + 1)
    page.paper.hlines(ys, xs[0], xs[-1], color=style.GREY, linewidth=0.4)
    page.paper.vlines(xs, ys[-1], top, color=style.GREY, linewidth=0.4)
    for row, y in zip(rows, ys - step / 2, strict=False):
        weight = "bold" if row is rows[0] else "normal"
        for text, x in zip(row, (xs[1:] + xs[:-1]) / 2, strict=True):
            page.write(x, y, text, ha="center", va="center_baseline", weight=weight)
    return float(ys[-1])


def _remarks(task: Exercise) -> list[str]:
    """What is said below the answer's table."""
    ray = task.ray
    fine = draw_fan(ray.setup, ray.mode, np.array([ray.incidence_deg]), ray.azimuth_deg)
    exact = f"lands at {fine.range_km[0]:z.1f} km" if fine.landed[0] else "does not land"
    return [
        *_spread(task),
        f"The ray turns {ray.apex_height_km:.1f} km up. With very many curves instead of "
        f"{task.hand.curves}, it {exact}.",
    ]


def _by_misreading_km(task: Exercise) -> float:
    """What the line and the curves' tips do to the range, if each is 1 mm off at random.

    The extra curve is printed, so unlike a draughtsman's it does not move with the turn.
    """
    by_normals = sum(
        abs(piece.end[1] - piece.start[1]) * piece.factor * piece.reading.slope_rate
        for piece in task.pieces
        if piece.reading and task.line_mm
    )
    by_turn = 0.0
    if task.around_turn and task.ray.reflection == "smooth":
        reached, missed = task.last_reached_and_next
        rise_km = missed.height_km - reached.height_km
        lowered_km = rise_km / (reached.curve.bounds[2] - missed.curve.bounds[2])
        halves = (piece for piece in task.pieces if piece.is_parabola)
        by_turn = -lowered_km * sum(p.run_km / abs(p.end[1] - p.start[1]) for p in halves)
    return float(np.hypot(by_normals + by_turn, by_turn)) / task.unit_mm


def _spread(task: Exercise) -> list[str]:
    """How far off a careful hand may be, if the same ray toward the north lands.

    Drawings can be simulated only for that ray. A ray toward the south has the same range.
    """
    ray, scale = task.ray, float(np.clip(km_per_mm(task), 0.01, 100))
    northward = draw_fan(ray.setup, ray.mode, np.array([ray.incidence_deg]), drawing=task.hand)
    if not northward.landed[0]:
        return []
    hand = Draughtsman(
        curves=(task.hand.curves,),
        slope_rules=(task.hand.slope_rule,),
        unit_mm=_HUGE_DIAGRAM_MM,
        km_per_mm=scale,
        constants_1948=False,
        trials=_TRIALS,
    )
    ranges = draw_many_times(ray.setup, ray.mode, ray.incidence_deg, "range_km", hand)
    slips_mm = np.random.default_rng(0).normal(0, hand.pencil_mm / 2, len(ranges))
    ranges += _by_misreading_km(task) * slips_mm
    spread = np.quantile(abs(ranges - northward.range_km[0]), 0.95)
    elsewhere = "" if task.sheet.plane.is_meridian else ", made for the same ray toward the north"
    return [
        f"Expect a careful hand to come within ±{spread:.1f} km of this range, 19 times out of 20. "
        f"That is from {_TRIALS} simulated drawings at these scales{elsewhere}, with a "
        f"{hand.pencil_mm:g} mm pencil and angles that are typically {hand.protractor_deg:g}° off. "
        "If a drawing is further out, compare its angles, beginning with those nearest the turn."
    ]
