"""The paper's six figures, drawn from its captions and text. We have not seen the originals."""

import base64
import html
import math

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Ellipse

from poeverlein.arrays import array_dataclass
from poeverlein.display import Brief, Record, rows_of
from poeverlein.drafting.construct import construct
from poeverlein.errors import InputError
from poeverlein.families.family import draw_family
from poeverlein.figures import style
from poeverlein.figures.captions import CAPTIONS, DRAWINGS
from poeverlein.figures.construction import draw_normals
from poeverlein.figures.plate import Plate
from poeverlein.figures.side_view import SideView
from poeverlein.files.ray_records import path_records
from poeverlein.medium.setup import Mode, cos_sin
from poeverlein.paper.case import FIG_1_LEVELS, LINK_INCIDENCE_DEG, PAPER, RAYS_DEG, WIDTH_MM
from poeverlein.paper.statements.receiver import RECEIVER_KM
from poeverlein.rays.drawings import Drawing, HandDrawing
from poeverlein.rays.polarisation_along import polarisation
from poeverlein.rays.ray import Ray

_LEVELS_ROW = 0.25
"""In Fig. 1, each level stands to the left of its curve at this n cos φ."""

_TILT_DEG = 14
"""Between the two waves of Fig. 2."""

_INSET_KM = 5.0
"""The width and the height of the insets of Figs. 3 and 4."""

_STOPS_KM = -54, -42, -31, -21, -12, -5.5, 0, 7, 15, 25, 36, 48, 60
"""The marked points of Fig. 6, along the ray from the linear one."""

_ELLIPSE_KM = 4.8
"""The major axis of the ellipses of Fig. 6, at the scale of the ray."""


@array_dataclass
class PaperFigure(Brief):
    """One of the paper's figures, as `paper_figure` returns it.

    Attributes
    ----------
    number : int
        Its number in the paper.
    figure : Figure
        The matplotlib figure. Its `savefig` keeps the width and the fonts.
    caption : str
        Our caption, in the figure's language.
    data : list of dict
        The points that it draws, a row each, as `reproduce` writes them to a CSV file.
    """

    number: int
    figure: Figure
    caption: str
    data: list[Record]

    def _repr_html_(self) -> str:
        picture = base64.b64encode(self._repr_png_()).decode()
        return f'<img src="data:image/png;base64,{picture}"><p>{html.escape(self.caption)}</p>'

    def _repr_png_(self) -> bytes:
        return style.for_screen(self.figure)


def paper_figure(
    number: int,
    *,
    width_mm: float = WIDTH_MM,
    monochrome: bool = False,
    language: str = "en",
    drawing: Drawing = "fine",
) -> PaperFigure:
    """Reproduce one of the paper's figures, ready for print.

    Parameters
    ----------
    number : int
        From 1 to 6.
    width_mm : float
        The width of the whole figure, from 80 to 400 mm. The lettering has 7 to 9 pt.
    monochrome : bool
        Use only black and grey.
    language : {"en", "de"}
        Of the lettering and the caption.
    drawing : {"fine", "1948"} or HandDrawing
        How the rays of Figs. 3 to 6 are constructed.

    Returns
    -------
    PaperFigure
        The matplotlib figure, its caption, and the points that it draws.

    Raises
    ------
    InputError
        For any other number, width or language.
    """
    if number not in tuple(CAPTIONS):
        raise InputError(f"the paper has no Fig. {number!r}; give 1 to 6")
    plate = Plate(width_mm, monochrome, language)
    if number == 1:
        ax, fields, data = _index_curves(plate)
    elif number == 2:
        ax, fields, data = _superposed_waves(plate)
    elif number == 5:
        ax, fields, data = _link(plate, drawing)
    elif number == 6:
        ax, fields, data = _polarisation(plate, drawing)
    else:
        ax, fields, data = _examples("O" if number == 3 else "X", plate, drawing)
    plate.letter(ax)
    caption = plate.say(*(text.format(**fields) for text in CAPTIONS[number]))
    if number > 2:
        caption += " " + plate.say(*DRAWINGS["fine" if drawing == "fine" else "1948"])
    assert isinstance(ax.figure, Figure)
    return PaperFigure(number, ax.figure, caption, data)


_Drawn = tuple[Axes, dict[str, float], list[Record]]
"""The picture, the fields of its caption, and its data."""


def _index_curves(plate: Plate) -> _Drawn:
    """Fig. 1. The line is ruled so that it touches the last curve before the collapsed one."""
    family = draw_family(PAPER, "O", FIG_1_LEVELS)
    touched = shapely.get_coordinates(family.curves[-2])
    sine, _ = tip = touched[touched[:, 0].argmax()]
    angle = math.degrees(math.asin(sine))
    # By this rule every curve that the line cuts directs a piece.
    rule = HandDrawing(slope_rule="averaged-ends")
    drawn = construct(PAPER, "O", angle, drawing=rule, curves=family).construction
    assert drawn is not None
    cut = np.isin(drawn.crossing_levels, family.levels)
    points = np.vstack([drawn.crossings[cut], tip])
    normals = np.vstack([drawn.normals[cut, ::2], [1, 0]])
    levels = np.append(drawn.crossing_levels[cut], family.levels[-2])

    ax = plate.axes((-1.25, 1.25), (-1.22, 1.14), scales="none")
    ax.set_axis_off()
    blue, data = plate.ink(style.BLUE), []
    for X, curve in zip(family.levels, family.curves, strict=True):
        x, z = shapely.get_coordinates(curve).T
        if X < 1:
            width, left = 0.9, x.min(where=abs(z - _LEVELS_ROW) < 0.02, initial=0)
        else:  # the segment has no vertex near that row
            width, left = 1.6, x.min() * _LEVELS_ROW / z.max()
        ax.plot(x, z, color=blue, linewidth=width)
        style.label(ax, plate.say(f"{X:g}"), (left, _LEVELS_ROW), (-4, 0), "right", blue)
        data += [("curve", X, *point, None, None) for point in curve.coords]
    style.label(ax, r"$\omega_N^2/\omega^2$", (-1.11, 0.42), colour=blue)
    for ends in ([-1.06, 1.06], [0, 0]), ([0, 0], [-1.14, 1.1]):
        ax.plot(*ends, color=style.GREY, linewidth=0.4, zorder=0)
    style.label(ax, "S", (-1.13, 0))
    style.label(ax, "N", (1.13, 0))
    style.mark_field(ax, PAPER, 0, (0.1, 0.9), plate.ink(style.GREEN))

    ax.plot([sine, sine], [-1.14, 1.1], color=style.INK, linewidth=0.9)
    _measure(ax, (0, -1.09), (sine, 0))
    style.label(ax, "sin φ₀", (sine / 2, -1.09), (0, -7))
    draw_normals(ax, points, normals, plate.ink(style.ACCENT), 0.17)
    # The radius to the climbing wave's crossing with the second curve.
    x, z = points[1]
    ax.plot([0, x], [0, z], color=style.INK, linewidth=0.6)
    ax.add_patch(Arc((0, 0), 0.5, 0.5, theta1=math.degrees(math.atan2(z, x)), theta2=90, lw=0.6))
    style.label(ax, "φ", (0.09, 0.31))
    style.label(ax, "n", (0.8 * x, 0.8 * z), (-5, 4))

    data += [("crossing", *row) for row in np.column_stack([levels, points, normals]).tolist()]
    names = "part", "X", "n_sin_phi", "n_cos_phi", "normal_north", "normal_up"
    return ax, {"angle": angle}, [dict(zip(names, row, strict=True)) for row in data]


def _measure(ax: Axes, start: style.Pair, step: style.Pair) -> None:
    """A length, between two arrowheads."""
    half = np.divide(step, 2)
    for way in -half, half:
        style.arrow(ax, start + half, way, width=0.6)


def _superposed_waves(plate: Plate) -> _Drawn:
    """Fig. 2, in wavelengths."""
    cosine, sine = cos_sin(_TILT_DEG)
    ax, blue = plate.axes((-5.8, 5.8), (-4.3, 2.5), scales="bottom"), plate.ink(style.BLUE)
    x, data = np.array([-5.0, 5.0]), []
    ax.plot(x, [0, 0], color=style.INK, linewidth=1.8)
    style.label(ax, "W₁", (5, 0), (4, 0), "left")
    for k in range(-2, 3):
        name, dashes = ("W₂′", "--") if k % 2 else ("W₂", "-")
        z = (k / 2 - x * sine) / cosine
        ax.plot(x, z, dashes, color=blue, linewidth=0.9)
        style.label(ax, name, (-5, z[0]), (-3, 0), "right", blue)
        data += rows_of({"line": [name] * 2, "x_wavelengths": x, "value": z})
    _measure(ax, (-3, 3 * sine / cosine), (sine, cosine))
    style.label(ax, "λ", (-2.4, 1.36))

    along, level = np.linspace(-5, 5, 201), -3.4
    strength = np.cos(2 * np.pi * along * sine)
    ax.plot(along, level + 0.7 * strength, color=blue, linewidth=1.2)
    ax.plot(x, [level] * 2, color=style.GREY, linewidth=0.4)
    ax.vlines(np.arange(-1, 2) / sine, level + 0.7, 0, style.GREY, ":", linewidth=0.6)
    style.frame(ax, plate.say("along W₁ (wavelengths)", "längs W₁ (Wellenlängen)"), "")
    ax.yaxis.set_visible(False)
    ax.spines["left"].set_visible(False)
    data += rows_of({"line": ["field along W₁"] * 201, "x_wavelengths": along, "value": strength})
    return ax, {"tilt": _TILT_DEG}, data


def _frame(plate: Plate, ax: Axes, ray: Ray, field_at: style.Pair) -> None:
    """The layer, the scales, the compass and the field."""
    SideView(ax, [ray]).shade()
    across = plate.say("range", "Entfernung")
    style.frame(ax, f"← S      {across} (km)      N →", plate.say("height (km)", "Höhe (km)"))
    style.mark_field(ax, PAPER, 0, field_at, plate.ink(style.GREEN))


def _on_descent(ray: Ray, height_km: float) -> style.Pair:
    """The point at this height below the layer."""
    return ray.range_km - height_km * math.tan(math.radians(ray.incidence_deg)), height_km


def _examples(mode: Mode, plate: Plate, drawing: Drawing) -> _Drawn:
    """Figs. 3 and 4. Each shows one mode, so both have solid lines."""
    rays = {name: construct(PAPER, mode, a, drawing=drawing) for name, a in RAYS_DEG.items()}
    ax, colour = plate.axes((-50, 310), (0, 280), 50), plate.ink(style.COLOUR[mode])
    for name, ray in rays.items():
        ax.plot(*ray.path.side_view.xy, color=colour, linewidth=1)
        shift, align = (-4, "right") if name == "a" else (5, "left")
        style.label(ax, f"{name}, {ray.incidence_deg:g}°", _on_descent(ray, 60), (shift, 0), align)
    _frame(plate, ax, rays["a"], (0.06, 0.55))
    _inset(ax.inset_axes((185, 150, 120, 120), transform=ax.transData), rays["b"], colour)
    data = [{"ray": name} | row for name, ray in rays.items() for row in path_records(ray)]
    return ax, RAYS_DEG | {"aside": abs(rays["a"].apex_range_km)}, data


def _inset(ax: Axes, ray: Ray, colour: str) -> None:
    """The turn of ray b, with a scale bar, and an arrowhead 2 km before and after the apex."""
    line, x, z = ray.path.side_view, ray.apex_range_km, ray.apex_height_km
    ax.plot(*line.xy, color=colour, linewidth=1)
    left, top = x - _INSET_KM * (0.8 if ray.reflection == "cusp" else 0.5), z + _INSET_KM / 4
    ax.set(xlim=(left, left + _INSET_KM), ylim=(top - _INSET_KM, top), xticks=[], yticks=[])
    style.label(ax, "b", (left, top), (7, -8))
    start, level = left + 0.75 * _INSET_KM, top - 0.1 * _INSET_KM
    ax.hlines(level, start, start + 1, style.INK, linewidth=1.5)
    style.label(ax, "1 km", (start, level), (-3, 0), "right")
    for along_km in np.add(line.project(shapely.Point(x, z)), [-2, 2]):
        tail, tip = shapely.get_coordinates(line.interpolate([along_km, along_km + 0.05]))
        style.arrow(ax, tail, tip - tail, colour, 1.5)


def _link(plate: Plate, drawing: Drawing) -> _Drawn:
    """Fig. 5. The dashes say which rays arrive, so the modes differ in weight and by letters."""
    ax, fields = plate.axes((-45, 335), (-28, 270), 50), {"receiver": RECEIVER_KM}
    data: list[Record] = []
    for arriving, angle in LINK_INCIDENCE_DEG.items():
        for mode, weight, shift in ("O", 1.4, 8), ("X", 0.7, -8):
            ray = construct(PAPER, mode, angle, drawing=drawing)
            colour, dashes = plate.ink(style.COLOUR[mode]), "-" if mode == arriving else (0, (4, 3))
            ax.plot(*ray.path.side_view.xy, color=colour, linestyle=dashes, linewidth=weight)
            style.label(ax, mode.lower(), _on_descent(ray, 150), (shift, 0), colour=colour)
            data += path_records(ray)
            if mode == arriving:
                fields[mode] = ray.range_km
        on_climb = 100 * math.tan(math.radians(angle)), 100
        style.label(ax, plate.say(f"{angle:g}°"), on_climb, (-20 if arriving == "O" else 20, 0))
    _frame(plate, ax, ray, (0.07, 0.58))
    ax.hlines(0, *ax.get_xlim(), style.GREY, linewidth=0.6)
    for x, *names in (0, "transmitter", "Sender"), (RECEIVER_KM, "receiver", "Empfänger"):
        ax.plot(x, 0, "^", color=style.INK, markersize=5)
        style.label(ax, plate.say(*names), (x, 0), (0, -9))
    return ax, fields, data


def _polarisation(plate: Plate, drawing: Drawing) -> _Drawn:
    """Fig. 6. Each marked point has its wave normal, and its ellipse to the left of the ray."""
    ray = construct(PAPER, "O", RAYS_DEG["c"], drawing=drawing)
    wave, line = polarisation(ray), ray.path.side_view
    ax = plate.axes((ray.apex_range_km - 60, ray.apex_range_km + 42), (194, 264), 10)
    ax.plot(*line.xy, color=style.GREY if plate.monochrome else style.BLUE, linewidth=1)
    points, linear = shapely.get_coordinates(line), wave.axis_ratio.argmin()
    along_km = np.asarray(line.project(shapely.points(points)))
    chosen = abs(along_km[:, None] - along_km[linear] - _STOPS_KM).argmin(axis=0)
    chosen = chosen[ray.path.height_km[chosen] > 201]  # within the layer
    accent = plate.ink(style.ACCENT)
    for i in chosen:
        point, (ahead, _, up) = points[i], wave.poynting[i]
        ax.plot(*point, "o", color=style.INK, markersize=2.2)
        style.arrow(ax, point, 4.5 * wave.wave_normal[i, ::2], style.INK, 0.7)
        x, z = centre = point + np.multiply(7.5, [-up, ahead])
        ax.plot(*np.transpose([point, centre]), color=style.FAINT, linewidth=0.5, zorder=1)
        width = 0 if i == linear else _ELLIPSE_KM * wave.axis_ratio[i]
        ax.add_patch(Ellipse((x, z), width, _ELLIPSE_KM, fc="white", ec=accent, lw=0.8, zorder=2))
        if width:  # clockwise is downward on the right
            way = -1 if wave.sense_along_wave[i] == "right" else 1
            style.arrow(ax, (x + width / 2, z + 0.4 * way), (0, 0.3 * way), accent, 0.6)
        if i == linear:
            style.label(ax, "linear", (x, z + 3), (2, 5), "right", accent)
    _frame(plate, ax, ray, (0.07, 0.86))
    rows = path_records(ray)
    return ax, {}, [rows[i] for i in chosen]
