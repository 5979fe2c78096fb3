"""Page 2: a grid on which to draw the ray, with the heights at which its pieces end."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator

from poeverlein.arrays import Floats
from poeverlein.figures import style
from poeverlein.figures.worksheet.exercise import Exercise
from poeverlein.figures.worksheet.page import Page

_LEFT_MM = 24
_BOTTOM_MM = 32
_AROUND_MM = 54, 62
"""What the grid leaves of the page's width and of its height."""

_ROUND_SCALES = np.outer(10.0 ** np.arange(-3, 6), [1, 2.5, 5]).ravel()
_SPARE = 1.25, 1.15
"""The grid is at least this many times as wide and as high as the ray."""

_TICK_MM = 0.7
_LABEL_MM = 3.0
"""The least distance between the labels of two heights."""


def km_per_mm(task: Exercise) -> float:
    """The largest round scale at which the ray fits."""
    needed = (np.ptp(_corners(task), axis=0) * _SPARE / _grid_mm(task)).max()
    return float(_ROUND_SCALES[_ROUND_SCALES.searchsorted(needed)])


def layer_page(task: Exercise, solved: bool = False) -> Page:
    """If `solved`, with the polygon and the parabola."""
    heading = "Answer to page 2" if solved else "Page 2"
    page, scale = Page(task.size_mm[::-1], f"{heading}: the layer", task.title), km_per_mm(task)
    ax = page.axes(_LEFT_MM, _BOTTOM_MM, *_grid_mm(task))
    width, height = scale * _grid_mm(task)
    left, low = _corners(task).min(axis=0) - [0.1 * width, 0.04 * height]
    ax.set(xlim=(left, left + width), ylim=(low, low + height), axisbelow=True)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MultipleLocator(20 * scale))
    ax.ticklabel_format(useOffset=False)
    ax.grid(color=style.FAINT, linewidth=0.4)
    _rule_finely(ax, scale)
    style.frame(ax, f"range (km); 1 mm is {scale:g} km", "height (km)")
    style.mark_directions(ax, task.ray.azimuth_deg)
    _mark_heights(ax, task, scale, with_turn=solved or not task.around_turn)
    start = task.pieces[0].start
    ax.plot(*start, "o", color=style.INK, markersize=4)
    style.label(ax, f"start: {start[0]:z.1f} km", start, (0, -9), boxed=True)
    if solved:
        for piece in task.pieces:
            ends, form = np.transpose([piece.start, piece.end]), "o" if piece.is_parabola else "o-"
            ax.plot(*ends, form, color=style.INK, linewidth=0.9, markersize=2)
        for arch in task.drawn.parabola.geoms:
            ax.plot(*arch.xy, color=style.ACCENT, linewidth=1.2)
    return page


def _rule_finely(ax: Axes, scale: float) -> None:
    """A line and a tick every 2 mm. As minor ticks they would take longer than all else here."""
    x_ends, z_ends = ax.get_xlim(), ax.get_ylim()
    for rule, (low, high), (start, end) in (ax.vlines, x_ends, z_ends), (ax.hlines, z_ends, x_ends):
        places = MultipleLocator(2 * scale).tick_values(low, high)[1:-1]
        rule(places, start, end, "#e2e2e2", linewidth=0.3, zorder=0)
        rule(places, start - _TICK_MM * scale, start, "black", linewidth=0.6, clip_on=False)


def _mark_heights(ax: Axes, task: Exercise, scale: float, with_turn: bool) -> None:
    """A line for each, and from the top down as many of their values as there is room for."""
    heights, labelled = np.unique(_corners(task)[:, 1].round(6))[::-1], np.inf
    for z in heights if with_turn else heights[1:]:
        is_turn = z == heights[0]
        ax.axhline(z, color=style.INK, lw=1.1 if is_turn else 0.4, ls=":" if is_turn else "-")
        if z < labelled - _LABEL_MM * scale:
            name = f"{round(z, 2):g}{' (turn)' if is_turn else ''}"
            style.label(ax, name, (ax.get_xlim()[1], z), (3, 0), "left")
            labelled = z


def _corners(task: Exercise) -> Floats:
    return np.array([task.pieces[0].start, *(piece.end for piece in task.pieces)])


def _grid_mm(task: Exercise) -> Floats:
    return np.subtract(task.size_mm[::-1], _AROUND_MM)
