"""The paper's six figures, drawn from its captions and text. We have not seen the originals."""

import base64
import html
import math
from dataclasses import dataclass

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Ellipse
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.display import Brief, Record, rows_of
from poeverlein.drafting.construct import construct
from poeverlein.errors import InputError
from poeverlein.families.family import draw_family
from poeverlein.figures import style
from poeverlein.figures.captions import CAPTIONS, DRAWINGS
from poeverlein.figures.plate import Plate, PrintFigure
from poeverlein.figures.side_view import SideView
from poeverlein.files.ray_records import path_records
from poeverlein.medium.index import MODES, Mode
from poeverlein.paper.case import FIG_1_LEVELS, LINK_INCIDENCE_DEG, PAPER, RAYS_DEG, WIDTH_MM
from poeverlein.paper.statements.receiver import RECEIVER_KM
from poeverlein.rays.drawings import Drawing, HandDrawing
from poeverlein.rays.polarisation import polarisation
from poeverlein.rays.ray import Ray

_LEVELS_ROW = 0.25
"""In Fig. 1, each level stands to the left of its curve at this n cos φ."""

_TILT_DEG = 14
"""Between the two waves of Fig. 2."""

_INSET_KM = 5.0
"""The width and the height of the insets of Figs. 3 and 4."""

_STOPS_KM = -54, -42, -31, -21, -12, -5.5, 0, 7, 15, 25, 36, 48, 60
"""The marked points of Fig. 6, along the ray from the linear one."""


@dataclass(frozen=True, eq=False, repr=False)
class PaperFigure(Brief):
    """One figure, with its caption and the points that it draws."""

    number: int
    figure: Figure
    caption: str
    data: list[Record]

    def _repr_html_(self) -> str:
        picture = base64.b64encode(style.for_screen(self.figure)).decode()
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
    """
    if number not in tuple(CAPTIONS):
        raise InputError(f"the paper has no Fig. {number!r}; give 1 to 6")
    plate = Plate(width_mm, monochrome, language)
    if number == 1:
        ax, fields, data = _index_curves(plate)
    elif number == 2:
        ax, fields, data = _superposed_waves(plate)
    elif number in (3, 4):
        ax, fields, data = _examples("O" if number == 3 else "X", plate, drawing)
    else:
        ax, fields, data = (_link if number == 5 else _polarisation)(plate, drawing)
    plate.letter(ax)
    caption = plate.say(*(text.format(**fields) for text in CAPTIONS[number]))
    if number > 2:
        caption += " " + plate.say(*DRAWINGS["fine" if drawing == "fine" else "1948"])
    assert isinstance(ax.figure, PrintFigure)
    return PaperFigure(number, ax.figure, caption, data)


_Drawn = tuple[Axes, dict[str, float], list[Record]]
"""The picture, the fields of its caption, and its data."""


def _index_curves(plate: Plate) -> _Drawn:
    family = draw_family(PAPER, "O", FIG_1_LEVELS)
    touched = shapely.get_coordinates(family.curves[-2])
    tip = touched[touched[:, 0].argmax()]
    angle = math.degrees(math.asin(tip[0]))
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
    blue, accent, data = plate.ink(style.COLOUR["O"]), plate.ink(style.ACCENT), []
    for X, curve in zip(family.levels, family.curves, strict=True):
        x, z = shapely.get_coordinates(curve).T
        ax.plot(x, z, color=blue, linewidth=0.9 if X < 1 else 1.6)
        near_row = x.min(where=abs(z - _LEVELS_ROW) < 0.02, initial=0)
        left = near_row if X < 1 else x.min() * _LEVELS_ROW / z.max()
        style.label(ax, plate.say(f"{X:g}"), (left, _LEVELS_ROW), (-4, 0), "right", blue)
        data += [
            {"part": "curve", "X": X, "n_sin_phi": across, "n_cos_phi": up}
            | dict.fromkeys(("normal_north", "normal_up"))
            for across, up in curve.coords
        ]
    style.label(ax, r"$\omega_N^2/\omega^2$", (-1.11, 0.42), colour=blue)
    for ends in ([-1.06, 1.06], [0, 0]), ([0, 0], [-1.14, 1.1]):
        ax.plot(*ends, color=style.GREY, linewidth=0.4, zorder=0)
    style.label(ax, "S", (-1.13, 0))
    style.label(ax, "N", (1.13, 0))
    style.mark_field(ax, PAPER, 0, (0.1, 0.9), plate.ink(style.GREEN))

    ax.plot([tip[0]] * 2, [-1.14, 1.1], color=style.INK, linewidth=0.9)
    _measure(ax, (0, -1.09), (tip[0], 0))
    style.label(ax, "sin φ₀", (tip[0] / 2, -1.09), (0, -7))
    ax.plot(*points.T, "o", color=accent, markersize=2.5)
    for point, normal in zip(points, normals, strict=True):
        style.arrow(ax, point, 0.17 * normal / np.hypot(*normal), accent, 0.9)
    # The radius to the climbing wave's crossing with the second curve.
    x, z = points[1]
    ax.plot([0, x], [0, z], color=style.INK, linewidth=0.6)
    ax.add_patch(Arc((0, 0), 0.5, 0.5, theta1=math.degrees(math.atan2(z, x)), theta2=90, lw=0.6))
    style.label(ax, "φ", (0.09, 0.31))
    style.label(ax, "n", (0.8 * x, 0.8 * z), (-5, 4))

    columns = ["crossing"] * len(points), levels, *points.T, *normals.T
    return ax, {"angle": angle}, data + rows_of(dict(zip(data[0], columns, strict=True)))


def _measure(ax: Axes, start: ArrayLike, step: ArrayLike) -> None:
    """A length, between two arrowheads."""
    for way in -0.5, 0.5:
        style.arrow(ax, np.add(start, np.multiply(step, 0.5)), np.multiply(step, way), width=0.6)


def _superposed_waves(plate: Plate) -> _Drawn:
    sine, cosine = math.sin(math.radians(_TILT_DEG)), math.cos(math.radians(_TILT_DEG))
    ax, blue = plate.axes((-5.8, 5.8), (-4.3, 2.5), scales="bottom"), plate.ink(style.COLOUR["O"])
    x, data = np.array([-5.0, 5.0]), []
    ax.plot(x, [0, 0], color=style.INK, linewidth=1.8)
    style.label(ax, "W₁", (x[1], 0), (4, 0), "left")
    for k in range(-2, 3):
        name, z = "W₂′" if k % 2 else "W₂", (k / 2 - x * sine) / cosine
        ax.plot(x, z, color=blue, linewidth=0.9, linestyle="--" if k % 2 else "-")
        style.label(ax, name, (x[0], z[0]), (-3, 0), "right", blue)
        data += rows_of({"line": [name] * 2, "x_wavelengths": x, "value": z})
    _measure(ax, (-3, 3 * sine / cosine), (sine, cosine))
    style.label(ax, "λ", (-2.4, 1.36))

    along, level = np.linspace(x[0], x[1], 201), -3.4
    strength = np.cos(2 * np.pi * along * sine)
    ax.plot(along, level + 0.7 * strength, color=blue, linewidth=1.2)
    ax.plot(x, [level] * 2, color=style.GREY, linewidth=0.4)
    ax.vlines(np.arange(-1, 2) / sine, level + 0.7, 0, style.GREY, ":", linewidth=0.6)
    style.frame(ax, plate.say("along W₁ (wavelengths)", "längs W₁ (Wellenlängen)"), "")
    ax.yaxis.set_visible(False)
    ax.spines["left"].set_visible(False)
    data += rows_of({"line": ["field along W₁"] * 201, "x_wavelengths": along, "value": strength})
    return ax, {"tilt": _TILT_DEG}, data


def _frame(plate: Plate, ax: Axes, ray: Ray, field_at: tuple[float, float]) -> None:
    """The layer, the scales, the compass and the field."""
    SideView([ray]).shade(ax)
    across = plate.say("range", "Entfernung")
    style.frame(ax, f"← S      {across} (km)      N →", plate.say("height (km)", "Höhe (km)"))
    style.mark_field(ax, PAPER, 0, field_at, plate.ink(style.GREEN))


def _on_descent(ray: Ray, height_km: float) -> tuple[float, float]:
    """The point at this height below the layer."""
    return ray.range_km - height_km * math.tan(math.radians(ray.incidence_deg)), height_km


def _examples(mode: Mode, plate: Plate, drawing: Drawing) -> _Drawn:
    """Figs. 3 and 4. Each shows one mode, so both have solid lines."""
    rays = {name: construct(PAPER, mode, a, drawing=drawing) for name, a in RAYS_DEG.items()}
    ax, colour = plate.axes((-50, 310), (0, 280), 50), plate.ink(style.COLOUR[mode])
    for name, ray in rays.items():
        ax.plot(*ray.path.side_view.xy, color=colour, linewidth=1)
        text, at = f"{name}, {ray.incidence_deg:g}°", _on_descent(ray, 60)
        if name == "a":
            style.label(ax, text, at, (-4, 0), "right")
        else:
            style.label(ax, text, at, (5, 0), "left")
    _frame(plate, ax, rays["a"], (0.06, 0.55))

    b, close = rays["b"], ax.inset_axes((185, 150, 120, 120), transform=ax.transData)
    close.plot(*b.path.side_view.xy, color=colour, linewidth=1)
    left = b.apex_range_km - _INSET_KM * (0.8 if b.reflection == "cusp" else 0.5)
    bottom = b.apex_height_km - _INSET_KM * 0.75
    close.set(
        xlim=(left, left + _INSET_KM), ylim=(bottom, bottom + _INSET_KM), xticks=[], yticks=[]
    )
    style.label(close, "b", (left, bottom + _INSET_KM), (7, -8))
    bar = np.array([left + 0.75 * _INSET_KM, bottom + 0.9 * _INSET_KM])
    close.plot(bar[0] + [0, 1], bar[[1, 1]], color=style.INK, linewidth=1.5, solid_capstyle="butt")
    style.label(close, "1 km", bar, (-3, 0), "right")
    at_apex = b.path.side_view.project(shapely.Point(b.apex_range_km, b.apex_height_km))
    for along_km in at_apex - 2, at_apex + 2:
        start, end = shapely.get_coordinates(
            shapely.line_interpolate_point(b.path.side_view, [along_km, along_km + 0.05])
        )
        style.arrow(close, start, end - start, colour, 1.5)

    data = [{"ray": name} | row for name, ray in rays.items() for row in path_records(ray)]
    return ax, RAYS_DEG | {"aside": abs(rays["a"].apex_range_km)}, data


def _link(plate: Plate, drawing: Drawing) -> _Drawn:
    ax, fields = plate.axes((-45, 335), (-28, 270), 50), {"receiver": RECEIVER_KM}
    data: list[Record] = []
    for (arriving, angle), side in zip(LINK_INCIDENCE_DEG.items(), (-1, 1), strict=True):
        for mode in MODES:
            ray, colour = (
                construct(PAPER, mode, angle, drawing=drawing),
                plate.ink(style.COLOUR[mode]),
            )
            # The dashes say which rays arrive, so the modes differ in weight and by their letters.
            dashes, weight = "-" if mode == arriving else (0, (4, 3)), 1.4 if mode == "O" else 0.7
            ax.plot(*ray.path.side_view.xy, color=colour, linestyle=dashes, linewidth=weight)
            beside = (8 if mode == "O" else -8), 0
            style.label(ax, mode.lower(), _on_descent(ray, 150), beside, colour=colour)
            data += path_records(ray)
            if mode == arriving:
                fields[mode] = ray.range_km
        on_climb = 100 * math.tan(math.radians(angle)), 100
        style.label(ax, plate.say(f"{angle:g}°"), on_climb, (20 * side, 0))
    _frame(plate, ax, ray, (0.07, 0.58))
    ax.hlines(0, *ax.get_xlim(), style.GREY, linewidth=0.6)
    for x, *names in (0, "transmitter", "Sender"), (RECEIVER_KM, "receiver", "Empfänger"):
        ax.plot(x, 0, "^", color=style.INK, markersize=5)
        style.label(ax, plate.say(*names), (x, 0), (0, -9))
    return ax, fields, data


def _polarisation(plate: Plate, drawing: Drawing) -> _Drawn:
    ray = construct(PAPER, "O", RAYS_DEG["c"], drawing=drawing)
    wave, points = polarisation(ray), shapely.get_coordinates(ray.path.side_view)
    ax = plate.axes((ray.apex_range_km - 60, ray.apex_range_km + 42), (194, 264), 10)
    ax.plot(*points.T, color=style.GREY if plate.monochrome else style.COLOUR["O"], linewidth=1)
    linear, accent = int(wave.axis_ratio.argmin()), plate.ink(style.ACCENT)
    length = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    chosen = abs(length[:, None] - length[linear] - _STOPS_KM).argmin(axis=0)
    chosen = chosen[ray.path.height_km[chosen] > 201]
    for i in chosen:
        ahead = wave.poynting[i, ::2]
        ax.plot(*points[i], "o", color=style.INK, markersize=2.2)
        style.arrow(ax, points[i], 4.5 * wave.wave_normal[i, ::2], style.INK, 0.7)
        centre = points[i] + 7.5 * np.array([-ahead[1], ahead[0]])
        ax.plot(*np.array([points[i], centre]).T, color=style.FAINT, linewidth=0.5, zorder=1)
        _ellipse(
            ax, centre, 0 if i == linear else wave.axis_ratio[i], wave.sense_along_wave[i], accent
        )
        if i == linear:
            style.label(ax, "linear", centre + np.array([0, 3]), (2, 5), "right", accent)
    _frame(plate, ax, ray, (0.07, 0.86))
    rows = list(path_records(ray))
    return ax, {}, [rows[i] for i in chosen]


def _ellipse(ax: Axes, centre: Floats, ratio: float, sense: str, colour: str) -> None:
    (x, z), half = centre, 2.4
    ax.add_patch(
        Ellipse((x, z), 2 * half * ratio, 2 * half, fc="white", ec=colour, lw=0.8, zorder=2)
    )
    if ratio > 0:  # clockwise is downward on the right
        way = -1 if sense == "right" else 1
        style.arrow(ax, (x + half * ratio, z + 0.4 * way), (0, 0.3 * way), colour, 0.6)
