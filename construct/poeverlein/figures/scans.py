"""Scans with our curves over them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.figures import style
from poeverlein.scans.digitize import Digitized
from poeverlein.scans.overlay import Overlay
from poeverlein.scans.picture import Scan

_MOST_PIXELS = 1800
"""A larger scan is reduced, since the figure could not show its detail."""


def digitized_figure(found: Digitized) -> Figure:
    """Show every traced curve over its scan, numbered from the outside, as a check.

    Parameters
    ----------
    found : Digitized
        The result of `digitize`.

    Returns
    -------
    Figure
        In the scan's pixels. Green crosses mark the origin and the zenith.
    """
    figure = style.new_figure(9, 9)
    ax = _show_scan(figure, found.scan)
    for rank, curve in enumerate(found.curves):
        pixels = found.pixels(np.vstack([curve, curve[:1]]))
        colour = style.BLUE if rank % 2 else style.ACCENT
        ax.plot(*pixels.T, color=colour, linewidth=0.7)
        # Each number stands a hundredth of the way further round than the last.
        at = pixels[len(pixels) * (55 + rank) // 100 % len(pixels)]
        style.label(ax, str(rank + 1), at, colour=colour, boxed=True)
    ax.plot(
        *np.transpose([found.origin_px, found.zenith_px]), "+", color=style.GREEN, markersize=12
    )
    style.label(ax, "zenith", found.pixels(np.array([0, 1.07])), colour=style.GREEN, boxed=True)
    x, y = found.pixels(1.15 * found.curves[0]).T
    ax.set(xlim=(x.min(), x.max()), ylim=(y.max(), y.min()))
    style.title(ax, f"{len(found.curves)} closed curves found")
    return figure


def overlay_figure(laid: Overlay) -> Figure:
    """Show our curves, dashed, over a scan of one of the paper's figures.

    Parameters
    ----------
    laid : Overlay
        The result of `overlay`.

    Returns
    -------
    Figure
        In the scan's pixels. The legend gives each curve's X or angle, and whether it was fitted.
    """
    height, width = laid.scan.shades.shape
    figure = style.new_figure(11, np.clip(8.5 * height / width, 4, 12))
    ax = _show_scan(figure, laid.scan)
    for curve in laid.curves:
        value = f"X = {curve.value:.3f}" if curve.parameter == "X" else f"{curve.value:.2f}°"
        name = f"{curve.name}, {value}{' (fitted)' if curve.fitted else ''}"
        ax.plot(*laid.pixels(curve.points).T, linewidth=1.2, linestyle=(0, (4, 3)), label=name)
    ax.set(xlim=(0, width), ylim=(height, 0))
    style.legend(ax, "beside")
    return figure


def _show_scan(figure: Figure, scan: Scan) -> Axes:
    ax = figure.add_subplot()
    (shown, _), (rows, columns) = scan.reduced(_MOST_PIXELS), scan.shades.shape
    extent = -0.5, columns - 0.5, rows - 0.5, -0.5
    ax.imshow(shown, cmap="gray", vmin=-0.8, vmax=1, extent=extent)  # black ink shows as grey
    style.frame(ax, "x (pixels)", "y (pixels)")
    return ax
