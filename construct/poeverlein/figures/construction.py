"""The drawing behind a ray: the index diagram, and the polygon with its parabola."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.figures import style
from poeverlein.figures.rays import leaves_plane, plot_plan, plot_rays
from poeverlein.figures.side_view import SideView
from poeverlein.rays.ray import Construction, Ray, spaced_curves

_MOST_CURVES = 15
_LABEL_SIZE = 0.2, 0.095
"""In units of n. Where curves bunch, a label that would cover another is left out."""


def construction_figure(*rays: Ray) -> Figure:
    """A row for each ray: index diagram and polygon.

    Off the meridian the plan view follows, and over a curved Earth the whole ray.
    """
    plan, curved = leaves_plane(rays), rays[0].setup.earth_radius_km is not None
    widths = [4, 5] + [3] * plan + [5] * curved
    figure = style.new_figure(1.25 * sum(widths), 5.0 * len(rays))
    rows = figure.subplots(len(rays), len(widths), width_ratios=widths, squeeze=False)
    for ray, (diagram, polygon, *more) in zip(rays, rows, strict=True):
        title = f"{ray.mode} ray at {ray.incidence_deg:.5g}°; {style.describe(ray.setup)}"
        plot_index_diagram(ray, diagram).set_title(title, size=10, loc="left")
        plot_polygon(ray, polygon)
        if plan:
            plot_plan([ray], more[0]).set_box_aspect(0.8)
        if curved:
            plot_rays(ray, more[-1])
    return figure


def plot_index_diagram(ray: Ray, ax: Axes | None = None) -> Axes:
    """The curves, the line, its crossings and their normals. Dense families are thinned."""
    drawn, ax = _construction(ray), style.axes_or_new(ax, 5.5, 5.5)
    shown = spaced_curves(drawn, _MOST_CURVES)
    draw_family(ax, drawn.levels[shown], [drawn.curves[i] for i in shown], ray.mode)
    ax.plot(*drawn.line.xy, color=style.INK, linewidth=1)
    on_shown = np.isin(drawn.crossing_levels, drawn.levels[shown])
    draw_normals(ax, drawn.crossings[on_shown], drawn.normals[on_shown, ::2])
    style.mark_directions(ax, ray.azimuth_deg)
    style.mark_field(ax, ray.setup, ray.azimuth_deg, (0.09, 0.91))
    return ax


def draw_family(ax: Axes, levels: Floats, curves: Sequence[shapely.Geometry], mode: str) -> None:
    """Curves, each with its level written on its left side, where no line is ruled."""
    reach, labelled = 1.0, np.full((1, 2), np.inf)
    for rank, (level, curve) in enumerate(zip(levels, curves, strict=True)):
        points = shapely.get_coordinates(curve)
        marker = "." if len(points) == 1 else ""
        ax.plot(
            *points.T,
            color=style.COLOUR[mode],
            linewidth=0.8 if len(points) > 2 else 1.6,
            marker=marker,
        )
        reach = max(reach, min(abs(points).max(), 3.0))
        if len(points) > 2:
            # Labels alternate between two arms, which keeps those of neighbours apart.
            wanted = -np.radians(90 + (-1) ** rank * (72 - 55 * rank / len(curves)))
            at = points[abs(np.arctan2(*points.T) - wanted).argmin()]
            name = f"X = {level:.3g}" if rank == 0 else f"{level:.3g}"
            shift = (-8, -6) if rank == 0 else (0, 0)
            if not (abs(labelled - at) < _LABEL_SIZE).all(axis=1).any():
                style.label(ax, name, at, shift, colour=style.COLOUR[mode], boxed=rank > 0)
                labelled = np.vstack([labelled, at])
        elif len(points) == 2:
            end = points[points[:, 1].argmin()]
            style.label(ax, f"{level:.3g}", 0.45 * end, colour=style.COLOUR[mode], boxed=True)
    ax.axhline(0, color=style.FAINT, linewidth=0.5, zorder=0)
    ax.axvline(0, color=style.FAINT, linewidth=0.5, zorder=0)
    ax.set(xlim=(-1.15 * reach, 1.15 * reach), ylim=(-1.15 * reach, 1.15 * reach))
    style.frame(ax, "n sin φ", "n cos φ", equal=True)


def draw_normals(ax: Axes, points: Floats, normals: Floats) -> None:
    """A dot and an arrow at each crossing."""
    ax.plot(*points.T, "o", color=style.ACCENT, markersize=2.5)
    for point, normal in zip(points, normals, strict=True):
        style.arrow(ax, point, 0.14 * normal / np.hypot(*normal), style.ACCENT, 0.9)


def plot_polygon(ray: Ray, ax: Axes | None = None) -> Axes:
    """The part of the ray within the layer: polygon, parabola and finished ray."""
    drawn, ax = _construction(ray), style.axes_or_new(ax, 6.5, 5)
    view = SideView([ray])
    ax.plot(*view.of(ray), color=style.COLOUR[ray.mode], linewidth=3.5, alpha=0.35, label="ray")
    corners = "o" if shapely.get_num_coordinates(drawn.polygon) < 150 else ""
    for i, chain in enumerate(drawn.polygon.geoms):
        name = None if i else "polygon"
        ax.plot(
            *view.of(chain),
            color=style.INK,
            linewidth=0.8,
            marker=corners,
            markersize=2,
            label=name,
        )
    for i, patch in enumerate(drawn.parabola.geoms):
        ax.plot(*view.of(patch), color=style.ACCENT, linewidth=1.8, label=None if i else "parabola")

    inside = view.of(ray).T
    if (ray.path.X > 0).sum() > 1:
        inside = inside[1e-3 * ray.path.X.max() < ray.path.X]
    (left, low), (right, high) = inside.min(axis=0), inside.max(axis=0)
    half = max(0.58 * (right - left), 0.85 * (high - low), 0.5)
    x, z = (left + right) / 2, (low + high) / 2
    ax.set(
        xlim=(x - half, x + half),
        ylim=(max(z - 0.75 * half, view.of(ray)[1].min()), z + 0.75 * half),
    )
    view.frame(ax)
    ax.legend(loc="upper right", frameon=False, fontsize=style.SMALL)
    ending = f"lands at {ray.range_km:z.2f} km" if ray.outcome == "landed" else ray.outcome
    ax.set_title(f"The {drawn.drawing} drawing: {ending}", size=10, loc="left")
    return ax


def _construction(ray: Ray) -> Construction:
    if ray.construction is None:
        raise InputError("a numeric ray has no construction to draw; use plot_rays")
    return ray.construction
