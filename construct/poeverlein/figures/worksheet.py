"""A worksheet at true scale, for carrying out the construction by hand."""

import io
import math
import textwrap

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from poeverlein.arrays import Floats
from poeverlein.drafting.hand import EXTRA_CURVE, HandDrawing
from poeverlein.drafting.results.rays import construct
from poeverlein.errors import InputError
from poeverlein.figures import style
from poeverlein.figures.construction import draw_family, draw_normals
from poeverlein.medium.index import last_level
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.rays.results import Construction, Ray

PAPER_MM = {"A4": (210.0, 297.0), "A3": (297.0, 420.0), "Letter": (215.9, 279.4)}
BAR_MM = 100.0
MOST_CURVES = 30

_MM = 1 / 25.4
_ARC_MM = 16.0
_TURNS = {
    "smooth": "The orange arcs belong to an extra curve, a third of that depth below the turn. "
    "Follow each one's normal through the whole depth, and multiply its horizontal run by 1.155. "
    "Those are the two half-widths of a parabola with its top on the dotted line: draw it.",
    "reverses": "Reach it by a straight piece along the normal of the upper orange arc, and come "
    "back to the orange line along that of the lower one.",
}
_STEPS = (
    "Rule a vertical line {line_mm:.1f} mm to the right of the centre: that is sin {angle:g}°.",
    "Mark where it cuts each curve. At each crossing, draw the curve's normal, pointing outward.",
    "On page 2, start from the dot. Carry over each climbing normal as a straight piece through "
    "the layer that has its curve's number, up to the orange line.{shorten}",
    "The ray turns on the dotted line, {depth_km:.1f} km higher. {turn}",
    "Come down with the descending normals. Add {legs_km:.1f} km for the two straight legs to the "
    "width of your drawing: that is the range. The answer is on page 3.",
)


def worksheet_pdf(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = 24.1,
    azimuth_deg: float = 0.0,
    *,
    curves: int = 10,
    paper: str = "A4",
) -> bytes:
    """Three pages: the curves with instructions, an empty grid, and the finished `1948` drawing."""
    size = next((mm for name, mm in PAPER_MM.items() if name.lower() == str(paper).lower()), None)
    if size is None:
        raise InputError(f"paper is {paper!r}; give {', '.join(PAPER_MM)}")
    hand = HandDrawing(curves)
    if curves > MOST_CURVES:
        raise InputError(f"{curves} curves would crowd the sheet; give at most {MOST_CURVES}")
    ray = construct(setup, mode, incidence_deg, azimuth_deg, drawing=hand)
    if ray.outcome != "landed":
        raise InputError(
            f"the ray at {incidence_deg:g} degrees escapes; give a flatter one or a lower frequency"
        )
    pages = _Pages(ray, size, hand.levels(last_level(ray.mode, setup.Y))[1:])
    figures, file = (pages.curves(), pages.grid(), pages.answer()), io.BytesIO()
    with style.saving(figures), PdfPages(file, metadata={"CreationDate": None}) as pdf:
        for page in figures:
            pdf.savefig(page)
    return file.getvalue()


class _Pages:
    """The pages for one ray. Positions are in mm from the lower left corner."""

    def __init__(self, ray: Ray, size_mm: tuple[float, float], levels: Floats) -> None:
        assert ray.construction is not None
        self.ray, self.size, self.levels = ray, size_mm, levels
        self.drawn: Construction = ray.construction
        self.reach = max(
            1.0, *(min(abs(shapely.get_coordinates(c)).max(), 3) for c in self.drawn.curves)
        )
        self.unit_mm = 5 * math.floor(0.39 * size_mm[0] / self.reach / 5)
        self.base_km = Strata.of(ray.setup).base_km
        self.base_range_km = float(ray.path.range_km[(ray.path.height_km >= self.base_km).argmax()])
        # The extra curve's crossings are the highest, a third of the last piece below the turn.
        heights = self.drawn.crossing_heights_km
        self.extra = np.flatnonzero(heights == heights.max())
        self.depth_km = (ray.apex_height_km - heights.max()) / EXTRA_CURVE
        self.title = (
            f"{ray.mode} ray at {ray.incidence_deg:g}°, azimuth {ray.azimuth_deg:g}°; "
            f"{style.describe(ray.setup)}"
        )

    def curves(self) -> Figure:
        width, height = self.size
        page = self._page(width, height, "Poeverlein's construction, page 1: the n(φ) curves")
        side = self._diagram(page, self.unit_mm, height - 28)
        values: dict[str, float | str] = {
            "angle": self.ray.incidence_deg,
            "line_mm": self.unit_mm * math.sin(math.radians(self.ray.incidence_deg)),
            "legs_km": 2 * self.base_range_km,
            "depth_km": self.depth_km,
            "turn": _TURNS["smooth" if self.ray.reflection == "smooth" else "reverses"],
            "shorten": "",
        }
        if (radius := self.ray.setup.earth_radius_km) is not None:
            ground = radius / (radius + (self.base_km + self.ray.apex_height_km) / 2)
            values["shorten"] = (
                f" For the curved Earth, count every horizontal run {ground:.3f} times."
            )
        steps = (
            textwrap.fill(
                f"{n}. {step.format(**values)}", int(width / 2.0), subsequent_indent="    "
            )
            for n, step in enumerate(_STEPS, 1)
        )
        _write(page, 15, height - 45 - side, "\n".join(steps), 8.8)
        return page

    def grid(self) -> Figure:
        height, width = self.size
        page = self._page(width, height, "Page 2: the layer")
        self._layer(page, (22, 32, width - 50, height - 62))
        return page

    def answer(self) -> Figure:
        width, height = self.size
        page = self._page(width, height, "Page 3: the answer")
        side = self._diagram(page, self.unit_mm * 5 / 8, height - 28)
        diagram = page.axes[-1]
        diagram.plot(*self.drawn.line.xy, color=style.INK, linewidth=0.8)
        draw_normals(diagram, self.drawn.crossings, self.drawn.normals[:, ::2])
        layer = self._layer(page, (22, 40, width - 50, height - side - 88))
        for shapes, colour in (self.drawn.polygon, style.INK), (self.drawn.parabola, style.ACCENT):
            for shape in shapes.geoms:
                layer.plot(*shape.xy, color=colour, linewidth=1.2)
        ray, fine = (
            self.ray,
            construct(self.ray.setup, self.ray.mode, self.ray.incidence_deg, self.ray.azimuth_deg),
        )
        result = (
            f"This drawing: range {ray.range_km:z.1f} km, apex {ray.apex_height_km:.1f} km up. "
            f"With a perfect pencil: {fine.range_km:z.1f} km and {fine.apex_height_km:.1f} km."
        )
        _write(page, 15, 26, result, 9)
        return page

    def _page(self, width: float, height: float, heading: str) -> Figure:
        page = Figure(figsize=(width * _MM, height * _MM))
        page.set_layout_engine("none")
        _write(page, 15, height - 12, heading, 13)
        _write(page, 15, height - 19, self.title, 9)
        bar = _axes(page, 15, 11, BAR_MM, 3)
        bar.set_axis_off()
        bar.set(xlim=(0, BAR_MM), ylim=(0, 1))
        bar.plot(
            [0, BAR_MM], [0, 0], color="black", linewidth=0.8, solid_capstyle="butt", clip_on=False
        )
        bar.vlines(np.arange(0, BAR_MM + 1, 10), 0, 1, color="black", linewidth=0.5, clip_on=False)
        _write(
            page,
            18 + BAR_MM,
            14,
            f"{BAR_MM:g} mm, if printed at 100% and not fitted to the page",
            7.5,
        )
        return page

    def _diagram(self, page: Figure, unit_mm: float, top_mm: float) -> float:
        half = 1.06 * self.reach
        side = 2 * half * unit_mm
        ax = _axes(page, (self.size[0] - side) / 2, top_mm - side, side, side)
        drawn, extra_level = self.drawn, self.drawn.crossing_levels[self.extra[0]]
        regular = np.flatnonzero((drawn.levels != extra_level) | np.isin(drawn.levels, self.levels))
        draw_family(ax, drawn.levels[regular], [drawn.curves[i] for i in regular], self.ray.mode)
        extra = drawn.curves[int(np.flatnonzero(drawn.levels == extra_level)[0])]
        near = shapely.MultiPoint(drawn.crossings[self.extra]).buffer(_ARC_MM / 2 / self.unit_mm)
        for arc in shapely.get_parts(extra.intersection(near)):
            ax.plot(*arc.xy, color=style.ACCENT, linewidth=0.8)
        ax.set(
            xlim=(-half, half),
            ylim=(-half, half),
            ylabel="",
            xlabel=f"n sin φ   (n = 1 is {unit_mm:g} mm)",
        )
        style.mark_directions(ax, self.ray.azimuth_deg)
        style.mark_field(ax, self.ray.setup, self.ray.azimuth_deg, (0.08, 0.92))
        return side

    def _layer(self, page: Figure, box_mm: tuple[float, float, float, float]) -> Axes:
        """A grid at a round scale, with each curve's layer named at its edge."""
        path, (*_, width, height) = self.ray.path, box_mm
        ranges = path.range_km[path.height_km >= self.base_km]
        needed = max(
            1.25 * np.ptp(ranges) / width,
            1.2 * (self.ray.apex_height_km - self.base_km) / height,
            1e-3,
        )
        scale = min(
            s for s in np.outer(10.0 ** np.arange(-3, 6), [1, 2, 2.5, 4, 5]).ravel() if s >= needed
        )
        ax = _axes(page, *box_mm)
        left, low = ranges.min() - 0.1 * width * scale, self.base_km - 0.04 * height * scale
        ax.set(xlim=(left, left + width * scale), ylim=(low, low + height * scale))
        for axis in ax.xaxis, ax.yaxis:
            axis.set_major_locator(MultipleLocator(20 * scale))
            axis.set_minor_locator(MultipleLocator(4 * scale))
        ax.grid(which="both", color="#e2e2e2", linewidth=0.4)
        style.frame(ax, f"range (km); 1 mm is {scale:g} km", "height (km)")
        style.mark_directions(ax, self.ray.azimuth_deg)
        ax.plot(self.base_range_km, self.base_km, "o", color=style.INK, markersize=4)

        turn_km = self.ray.apex_height_km
        for z in np.unique(shapely.get_coordinates(self.drawn.polygon)[:, 1].round(6)):
            ax.axhline(z, color=style.GREY, linewidth=0.5)
        ax.axhline(turn_km, color=style.INK, linewidth=1.2, linestyle=":", zorder=3)
        ax.axhline(turn_km - self.depth_km, color=style.ACCENT, linewidth=0.8, zorder=3)
        straight = self.drawn.thickness_km > 0
        straight[self.extra] = False
        heights, once = np.unique(self.drawn.crossing_heights_km[straight], return_index=True)
        labelled, colour = -np.inf, style.COLOUR[self.ray.mode]
        for z, X in zip(heights, self.drawn.crossing_levels[straight][once], strict=True):
            if z > labelled + 3 * scale:
                style.label(ax, f"X = {X:.3g}", (ax.get_xlim()[1], z), (3, 0), "left", colour)
                labelled = z
        return ax


def _axes(page: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = page.get_size_inches() / _MM
    return page.add_axes((left / across, bottom / up, width / across, height / up))


def _write(page: Figure, x_mm: float, top_mm: float, text: str, size: float) -> None:
    page.text(x_mm * _MM, top_mm * _MM, text, transform=page.dpi_scale_trans, size=size, va="top")
