"""The small pictures beside the steps. They are in millimetres, and show no particular ray."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.figures import style
from poeverlein.figures.worksheet.exercise import HALF_WIDTH
from poeverlein.scans.frame import toward

_PT = 7
_CURVE = style.COLOUR["O"]
_TOOL = "#e6e6e6"
_LEAN = np.radians(38)
"""Of the normal, from the vertical."""


def normal(ax: Axes) -> None:
    """A ruler on the curve, and a set square on the ruler."""
    at, along_and_out = np.array([24, 14]), toward([_LEAN + np.pi / 2, _LEAN])
    for corners in [(-15, 0), (15, 0), (15, -3), (-15, -3)], [(0, 0), (0, 15), (13, 0)]:
        ax.fill(*(at + corners @ along_and_out).T, fc=_TOOL, ec=style.GREY, lw=0.5)
    _crossing(ax, at, length=21, span_deg=32)
    _say(ax, 17, 30.5, "your line")
    _say(ax, 44, 31, "normal")
    _say(ax, 44, 17, "set square")
    _say(ax, 42, 2.5, "ruler")
    _say(ax, 6, 16, "curve", _CURVE)


def carry(ax: Axes) -> None:
    """The same angle on both pages."""
    crossing, start = np.array([[9, 13], [36, 12]])
    _crossing(ax, crossing, length=15, span_deg=14)
    end_x = 36 + 13 * np.tan(_LEAN)
    for name, z in ("from", 12), ("to", 25):
        _line(ax, [(29, z), (51, z)], 0.5, style.GREY)
        _say(ax, 54.5, z, name)
    _line(ax, [(36, 12), (36, 28)], 0.5, style.GREY)
    _line(ax, [(33, 6), (36, 12), (end_x, 25)], 1.2, form="o-")
    for corner, page in (crossing, "page 1"), (start, "page 2"):
        x, z = corner
        _line(ax, corner + 7 * toward(np.linspace(0, _LEAN)), 0.5)
        _say(ax, x - 4, z + 6.5, f"+{np.degrees(_LEAN):g}°")
        _say(ax, x + 7, 2, page)
    _span(ax, 36, end_x, 27, "run")


def parabola(ax: Axes) -> None:
    """Each half is wider than the straight piece along its normal."""
    left, base, top, run_up, run_down = 4, 9, 22, 23, 19
    apex, t = left + HALF_WIDTH * run_up, np.linspace(-1, 1, 41)
    x = apex + t * HALF_WIDTH * np.where(t > 0, run_down, run_up)
    arch = np.column_stack([x, top - (top - base) * t**2])
    _turning_heights(ax, base, top)
    _line(ax, [(left, base), (left + run_up, top)], 0.6, style.GREY, "--")
    _line(ax, [(apex, top), (apex + run_down, base)], 0.6, style.GREY, "--")
    _line(ax, arch, 1.2, style.ACCENT)
    _line(ax, arch[::10], 1, form="o")
    _span(ax, left, left + run_up, top + 2, "run")
    _span(ax, left, apex, 3.5, "run × factor")
    _span(ax, apex, x[-1], 3.5, "run × factor")
    _say(ax, apex + 2, top + 2.5, "top")
    _say(ax, 46, 25, "¼ depth")
    _line(ax, [arch[30], (x[30], top), (x[30] + 1, 23.5)], 0.5)  # from halfway across the descent


def cusp(ax: Axes) -> None:
    """Up one way, and down the other."""
    _turning_heights(ax, 15, 25)
    corners = np.array([(8, 5), (20, 15), (44, 25), (30, 15), (25, 5)])
    _line(ax, corners, 1.2, form="o-")
    for k in 1, 2:  # the pieces to and from the cusp
        style.arrow(ax, corners[k], 0.6 * (corners[k + 1] - corners[k]), width=1.2)
    _say(ax, 44, 28, "cusp")
    _say(ax, 20, 20.5, "E, upper")
    _say(ax, 45, 18.5, "E, lower")


def _crossing(ax: Axes, at: Floats, length: float, span_deg: float) -> None:
    """An arc of a curve, the line across it, and a normal of this length."""
    arc = toward(_LEAN + np.radians(span_deg) * np.linspace(-1, 1)) - toward(_LEAN)
    _line(ax, at + 34 * arc, 1, _CURVE)
    _line(ax, [(at[0], 4), (at[0], 32)], 0.6)
    style.arrow(ax, at, length * toward(_LEAN), width=1.2)


def _turning_heights(ax: Axes, base: float, top: float) -> None:
    _line(ax, [(1, base), (57, base)], 0.5, style.GREY)
    _line(ax, [(1, top), (57, top)], 1, form=":")


def _span(ax: Axes, left: float, right: float, z: float, name: str) -> None:
    ax.plot([left, right], [z, z], "|-", color=style.INK, linewidth=0.5, markersize=4)
    _say(ax, (left + right) / 2, z + 2, name)


def _line(
    ax: Axes, points: ArrayLike, width: float, colour: str = style.INK, form: str = "-"
) -> None:
    ax.plot(*np.transpose(points), form, color=colour, linewidth=width, markersize=2.5)


def _say(ax: Axes, x: float, z: float, text: str, colour: str = style.INK) -> None:
    ax.text(x, z, text, size=_PT, color=colour, ha="center", va="center")
