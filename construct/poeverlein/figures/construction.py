"""The drawing behind a ray: the index diagram, and the polygon with its parabola."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.figures import style
from poeverlein.figures.rays import leaves_plane, plot_plan, plot_rays
from poeverlein.figures.side_view import SideView
from poeverlein.rays.drawing_record import WIDEST_N, Construction, spaced_curves
from poeverlein.rays.ray import Ray

_MOST_CURVES, _MOST_CORNERS = 15, 150
"""More curves, or more dots on the polygon's corners, would run together."""


_LABEL_SIZE = 0.2, 0.095
"""In units of n. Where curves bunch, a label that would cover another is left out."""


def construction_figure(*rays: Ray) -> Figure:
    """Show how rays were constructed: a row for each, with its index diagram and its polygon.

    Off the meridian the plan view follows, and over a curved Earth the whole ray.

    Parameters
    ----------
    rays : Ray
        One or more rays from `construct`, each as an argument of its own.

    Returns
    -------
    Figure
        The panels of `plot_index_diagram` and `plot_polygon`.

    Raises
    ------
    InputError
        If a ray is the numeric tracer's, and so has no drawing.
    """
    widths, has_plan, is_curved = [4, 5], leaves_plane(rays), rays[0].setup.earth_radius_km
    if has_plan:
        widths.append(3)
    if is_curved:
        widths.append(5)
    figure = style.new_figure(1.25 * sum(widths), 5 * len(rays))
    rows = figure.subplots(len(rays), len(widths), width_ratios=widths, squeeze=False)
    for ray, (diagram, polygon, *more) in zip(rays, rows, strict=True):
        title = f"{ray.mode} ray at {ray.incidence_deg:.5g}°; {style.describe(ray.setup)}"
        style.title(plot_index_diagram(ray, diagram), title)
        plot_polygon(ray, polygon)
        if has_plan:
            plot_plan([ray], more[0]).set_box_aspect(0.8)
        if is_curved:
            plot_rays(ray, more[-1])
    return figure


def plot_index_diagram(ray: Ray, ax: Axes | None = None) -> Axes:
    """Plot a ray's n(φ) curves, its vertical line, their crossings and the normals there.

    Of a dense family, at most 15 curves are shown.

    Parameters
    ----------
    ray : Ray
        A ray from `construct`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With n sin φ across and n cos φ up. The numbers on the curves are their X.

    Raises
    ------
    InputError
        If a ray is the numeric tracer's, and so has no drawing.
    """
    drawn, ax = _construction(ray), style.axes_or_new(ax, 5.5, 5.5)
    shown = spaced_curves(drawn, _MOST_CURVES)
    curves = [shapely.get_coordinates(drawn.curves[i]) for i in shown]
    _draw_curves(ax, drawn.levels[shown], curves, style.COLOUR[ray.mode])
    for draw_axis in ax.axhline, ax.axvline:
        draw_axis(color=style.FAINT, linewidth=0.5, zorder=0)
    ax.plot(*drawn.line.xy, color=style.INK, linewidth=1)
    on_shown = np.isin(drawn.crossing_levels, drawn.levels[shown])
    draw_normals(ax, drawn.crossings[on_shown], drawn.normals[on_shown, ::2])
    edge = 1.15 * np.clip(abs(np.vstack(curves)).max(), 1, WIDEST_N)
    ax.axis((-edge, edge, -edge, edge))
    style.frame(ax, "n sin φ", "n cos φ", equal=True)
    style.mark_directions(ax, ray.azimuth_deg)
    style.mark_field(ax, ray.setup, ray.azimuth_deg, (0.09, 0.91))
    return ax


def _draw_curves(ax: Axes, levels: Floats, curves: list[Floats], colour: str) -> None:
    """Each has its level written on its left side, where no line is ruled."""
    labelled: list[Floats] = []
    for rank, points in enumerate(curves):
        name = f"{levels[rank]:.3g}"
        if len(points) == 1:  # it has collapsed to a point
            ax.plot(*points.T, ".", color=colour)
        elif len(points) == 2:  # or to a segment
            ax.plot(*points.T, color=colour, linewidth=1.6)
            style.label(ax, name, 0.45 * points[points[:, 1].argmin()], colour=colour, boxed=True)
        else:
            ax.plot(*points.T, color=colour, linewidth=0.8)
            # Labels alternate between two arms, which keeps those of neighbours apart.
            wanted = -np.radians(90 + (-1) ** rank * (72 - 55 * rank / len(curves)))
            at = points[abs(np.arctan2(*points.T) - wanted).argmin()]
            if any(all(abs(other - at) < _LABEL_SIZE) for other in labelled):
                continue
            labelled.append(at)
            if rank == 0:
                style.label(ax, f"X = {name}", at, (-8, -6), colour=colour)
            else:
                style.label(ax, name, at, colour=colour, boxed=True)


def draw_normals(
    ax: Axes, points: Floats, normals: Floats, colour: str = style.ACCENT, length: float = 0.14
) -> None:
    """A dot and an arrow at each crossing."""
    ax.plot(*points.T, "o", color=colour, markersize=2.5)
    for point, normal in zip(points, normals, strict=True):
        style.arrow(ax, point, length * normal / np.hypot(*normal), colour, 0.9)


def plot_polygon(ray: Ray, ax: Axes | None = None) -> Axes:
    """Plot the part of a ray within the layer: the polygon, the parabola and the finished ray.

    Parameters
    ----------
    ray : Ray
        A ray from `construct`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With range across and height up, in km and at equal scales.

    Raises
    ------
    InputError
        If a ray is the numeric tracer's, and so has no drawing.
    """
    drawn, ax = _construction(ray), style.axes_or_new(ax, 6.5, 5)
    view = SideView(ax, [ray])
    view.plot(ray, color=style.COLOUR[ray.mode], linewidth=3.5, alpha=0.35, label="ray")
    dot = "o" if shapely.get_num_coordinates(drawn.polygon) < _MOST_CORNERS else ""
    view.plot(
        *drawn.polygon.geoms,
        color=style.INK,
        linewidth=0.8,
        marker=dot,
        markersize=2,
        label="polygon",
    )
    view.plot(*drawn.parabola.geoms, color=style.ACCENT, linewidth=1.8, label="parabola")

    points, X = view.of(ray).T, ray.path.X
    # The view closes in on the layer, without its faint tail.
    inside = points[1e-3 * X.max() < X] if sum(X > 0) > 1 else points
    (width, depth), (x, z) = np.ptp(inside, 0), (inside.min(0) + inside.max(0)) / 2
    half = max(0.58 * width, 0.85 * depth, 0.5)
    up = max(z - 0.75 * half, points[:, 1].min()), z + 0.75 * half
    view.frame((x - half, x + half), up, (0.07, 0.88))
    style.legend(ax, "upper right")
    ending = f"lands at {ray.range_km:z.2f} km" if ray.outcome == "landed" else ray.outcome
    style.title(ax, f"The {drawn.drawing} drawing: {ending}")
    return ax


def _construction(ray: Ray) -> Construction:
    if ray.construction is None:
        raise InputError("a numeric ray has no construction to draw; use plot_rays")
    return ray.construction
