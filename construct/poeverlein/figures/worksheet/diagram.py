"""Page 1: the n(φ) curves between their four marks, and what the symbols mean."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from poeverlein.arrays import Floats
from poeverlein.figures import style
from poeverlein.figures.construction import draw_normals
from poeverlein.figures.worksheet.exercise import Curve, Exercise
from poeverlein.figures.worksheet.page import MARGIN_MM, Page
from poeverlein.scans import marks

_ARC_MM = 11.0
"""An extra curve is printed this far to either side of its crossings."""

_LABEL_PT = 7.5
_LETTER_MM = 0.325 * _LABEL_PT
"""The room that a label needs for each of its characters."""

_TICK = 1.08, 1.115
_TICK_BETWEEN_MARKS = 0.715, 0.75
"""The ends of the ticks for the student's line, in radii of the outer circle."""

_SYMBOLS = {
    "X": "The electron density, as a share of that which would turn back a vertical wave if there "
    "were no magnetic field. It is 0 in free space. Each curve is labelled with its X, but "
    "for the last, which has shrunk to the thick mark in the middle.",
    "n": "The refractive index: the speed of light over the speed of the wave's crests. It is a "
    "point's distance from the centre, and n = 1 is {unit_mm:g} mm. {circle}",
    "φ": "The angle from the vertical to the direction in which the crests advance. At the ground "
    "it is φ₀, the angle of incidence. By Snell's law, n sin φ = sin φ₀ all along a ray.",
    "H": "The Earth's magnetic field, which points along the arrow. It splits a wave into an "
    "ordinary (O) and an extraordinary one, and makes n depend on φ. These curves are those of "
    "the {wave} wave. The dip is the field's angle below the horizon, and the azimuth is the ray's "
    "bearing from north.",
    "E": "Dashed arcs are parts of extra curves (E1 and so on) and of trial curves (T1 and so on).",
}


def curves_page(task: Exercise, solved: bool = False) -> Page:
    """If `solved`, with the line and the normals."""
    heading = "Answer to page 1" if solved else "Poeverlein's construction, page 1"
    page = Page(task.size_mm, f"{heading}: the n(φ) curves", task.title)
    half = marks.OUTER * task.reach
    side = 2 * half * task.unit_mm
    bottom = page.height - 28 - side
    ax = page.canvas((page.width - side) / 2, bottom, side, side)
    ax.set(xlim=(-half, half), ylim=(-half, half))
    _draw_axes(ax, task)
    _draw_marks(ax, task)
    _draw_curves(ax, task)
    if solved:
        ax.plot(task.drawn.line.xy[0], [-task.reach, task.reach], color=style.INK, lw=0.6)
        crossings = np.array([reading.crossing for reading in task.readings])
        draw_normals(ax, crossings, np.array([reading.normal for reading in task.readings]))
        note = "Lay this over page 1, and hold both against the light."
    else:
        note = "The steps are on page 3. Keep the four square marks clean."
        _explain(page, task, bottom - 12)
    page.write(page.width / 2, bottom - 9.8, note, weight="bold", ha="center")
    return page


def _draw_axes(ax: Axes, task: Exercise) -> None:
    end = 1.06 * task.reach
    ax.plot([-end, end], [0, 0], [0, 0], [-end, end], color=style.GREY, linewidth=0.5)
    line = task.line_mm / task.unit_mm
    tick = _TICK_BETWEEN_MARKS if line / task.reach > _TICK_BETWEEN_MARKS[1] else _TICK
    for side in -1, 1:
        ax.plot([line] * 2, side * task.reach * np.array(tick), color=style.INK, linewidth=0.4)
    style.label(ax, "up", (0, end), (0, 7))
    style.mark_directions(ax, task.ray.azimuth_deg)
    style.mark_field(ax, task.ray.setup, task.ray.azimuth_deg, (0.21, 0.93))


def _draw_marks(ax: Axes, task: Exercise) -> None:
    ray, sizes = task.ray, tuple(curve.enlargement for curve in task.family if task.is_curved)
    legend = marks.Legend(ray.mode, ray.setup, ray.azimuth_deg, task.hand.curves, sizes)
    for corner in range(marks.CORNERS):
        modules = legend.modules(corner)
        black = (np.argwhere(modules.T)[:, None] + marks.SQUARE) / len(modules)
        # As one path, the squares show no seams.
        path = Path.make_compound_path_from_polys(task.reach * marks.place_of(corner)(black))
        ax.add_artist(PathPatch(path, color="black", lw=0, snap=False))


def _draw_curves(ax: Axes, task: Exercise) -> None:
    """The extra and trial curves, the family, and the collapsed curve."""
    labelled: list[Floats] = []

    def label(curve: Curve, places: Floats, colour: str) -> None:
        """Write a curve's name along it, at the first of these places that is free."""
        places = places[abs(places).max(axis=1) < 1.05 * task.reach]
        if not len(places):
            return
        apart = np.linalg.norm(places[:, None] - np.reshape(labelled, (-1, 2)), axis=2)
        needed = _LETTER_MM * len(curve.name) / task.unit_mm
        x, z = at = places[apart.min(axis=1, initial=needed).argmax()]
        labelled.append(at)
        dx, dz = np.gradient(curve.points, axis=0)[np.hypot(*(curve.points - at).T).argmin()]
        ax.text(
            x,
            z,
            curve.name,
            size=_LABEL_PT,
            color=colour,
            ha="center",
            va="center_baseline",
            rotation=(np.degrees(np.arctan2(dz, dx)) + 90) % 180 - 90,
            rotation_mode="anchor",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.2},
        )

    # Extra curves are arcs about their crossings, and trial curves about their tips. Each is named
    # as far left as there is room.
    arcs = [(reading.curve, reading.crossing, style.ACCENT) for reading in task.readings]
    arcs += [(c, c.points[c.points[:, 0].argmax()], style.INK) for c in task.turn_curves]
    for curve, middle, colour in arcs:
        if curve not in task.family and len(curve.points) > 2:
            near = shapely.Point(middle).buffer(_ARC_MM / task.unit_mm)
            parts = shapely.line_merge(shapely.LineString(curve.points) & near)
            for arc in map(shapely.get_coordinates, shapely.get_parts(parts)):
                ax.plot(*arc.T, color=colour, linewidth=0.8, dashes=(6, 1.5))
                label(curve, arc[np.argsort(arc[:, 0])], colour)

    # The family's names are on the left, where no line is ruled, by turns below and above the axis.
    colour = style.COLOUR[task.ray.mode]
    for rank, curve in enumerate(task.family):
        ax.plot(*curve.points.T, color=colour, linewidth=0.8)
        phi = -np.radians(90 + (-1) ** rank * (75 - 60 * rank / len(task.family)))
        label(curve, curve.points[np.argsort(abs(np.arctan2(*curve.points.T) - phi))], colour)
    collapsed = shapely.get_coordinates(task.drawn.curves[-1])
    ax.plot(*collapsed.T, color=colour, linewidth=1.4, marker="." if len(collapsed) == 1 else "")


def _explain(page: Page, task: Exercise, top: float) -> None:
    wave = "ordinary" if task.ray.mode == "O" else "extraordinary"
    circle = "Free space is the circle."
    if task.is_curved:
        circle = "For the Earth's curvature, each curve is drawn a little larger."
    for symbol, meaning in _SYMBOLS.items():
        page.write(MARGIN_MM, top - 3.8, symbol, weight="bold")
        text = meaning.format(unit_mm=task.unit_mm, circle=circle, wave=wave)
        top = page.paragraph(text, top, indent=6, size=8.2) - 0.6
