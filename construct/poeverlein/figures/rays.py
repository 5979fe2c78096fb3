"""Rays seen from the side and from above."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.errors import InputError
from poeverlein.figures import style
from poeverlein.figures.side_view import SideView
from poeverlein.rays.ray import Ray

_MOST_LABELS = 8


def plot_rays(rays: Ray | Sequence[Ray], ax: Axes | None = None) -> Axes:
    """Rays in their plane of incidence, at equal scales."""
    rays = [rays] if isinstance(rays, Ray) else rays
    if not rays:
        raise InputError("there are no rays to plot; give at least one")
    ax, view = style.axes_or_new(ax, 8, 5), SideView(rays)
    for ray in rays:
        look = style.mode_style(ray.mode, linewidth=1.4 if len(rays) < 20 else 0.6)
        name = f"{ray.mode} {ray.incidence_deg:.5g}°" if len(rays) <= _MOST_LABELS else ray.mode
        ax.plot(*view.of(ray), label=name, **look)
    view.frame_all(ax)
    style.legend(ax, "beside")
    return ax


def plot_plan(rays: Sequence[Ray], ax: Axes | None = None) -> Axes:
    """Rays from above, along the first one's azimuth. The lateral scale is stretched."""
    ax = style.axes_or_new(ax, 8, 3)
    ax.axhline(0, color=style.FAINT, linewidth=0.8)
    for ray in rays:
        turn = np.exp(1j * np.radians(rays[0].azimuth_deg - ray.azimuth_deg))
        path = (ray.path.range_km + 1j * ray.path.lateral_km) * turn
        apex = complex(ray.apex_range_km, ray.apex_lateral_km) * turn
        ax.plot(path.real, path.imag, **style.mode_style(ray.mode))
        ax.plot(apex.real, apex.imag, "o", color=style.COLOUR[ray.mode], markersize=3)
    style.frame(ax, "range (km)", "to the left (km)")
    ax.set_title("From above, stretched sideways; dots mark the apex", size=style.SMALL, loc="left")
    return ax


def leaves_plane(rays: Sequence[Ray]) -> bool:
    """Whether a plan view has anything to show."""
    return any(ray.path.lateral_km.any() for ray in rays)


def rays_figure(rays: Sequence[Ray]) -> Figure:
    """The side view and, off the meridian, the plan view beside it."""
    if leaves_plane(rays):
        figure = style.new_figure(11.5, 4.8)
        side, plan = figure.subplots(1, 2, width_ratios=(3, 2))
        plot_plan(rays, plan)
    else:
        figure = style.new_figure(8, 5)
        side = figure.add_subplot()
    style.title(plot_rays(rays, side), style.describe(rays[0].setup))
    return figure
