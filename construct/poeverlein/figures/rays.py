"""Rays seen from the side and from above."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.errors import InputError
from poeverlein.figures import style
from poeverlein.figures.side_view import SideView
from poeverlein.rays.ray import Ray

_MOST_NAMED, _CROWD = 8, 20
"""The legend gives the angles of only a few rays, and a crowd of rays is drawn thin."""


def plot_rays(rays: Ray | Sequence[Ray], ax: Axes | None = None) -> Axes:
    """Plot rays in their plane of incidence, over the ground and before the layer.

    O rays are blue and solid, and X rays red and dash-dotted. The grey deepens with the density.

    Parameters
    ----------
    rays : Ray or sequence of Ray
        Rays from `construct` or `integrate`, or `list(fan)`.
        The layer, the Earth and the compass are those of the first.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With range across and height up, in km and at equal scales.

    Raises
    ------
    InputError
        If there are no rays.

    Examples
    --------
    >>> import poeverlein as pv
    >>> ax = pv.figures.plot_rays([pv.construct(pv.PAPER, mode, 24.1) for mode in "OX"])
    >>> [line.get_label() for line in ax.lines]
    ['O 24.1°', 'X 24.1°']
    >>> ax.figure.savefig("rays.png")
    """
    rays = [rays] if isinstance(rays, Ray) else rays
    if not rays:
        raise InputError("there are no rays to plot; give at least one")
    ax = style.axes_or_new(ax, 8, 5)
    view, width = SideView(ax, rays), 1.4 if len(rays) < _CROWD else 0.6
    for ray in rays:
        name = f"{ray.mode} {ray.incidence_deg:.5g}°" if len(rays) <= _MOST_NAMED else ray.mode
        view.plot(ray, **style.mode_style(ray.mode, linewidth=width, label=name))
    view.frame_all()
    style.legend(ax, "beside")
    return ax


def plot_plan(rays: Sequence[Ray], ax: Axes | None = None) -> Axes:
    """Plot rays from above, with a dot at each apex.

    Parameters
    ----------
    rays : sequence of Ray
        Rays from `construct` or `integrate`, or `list(fan)`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With km along the first ray's azimuth across, and km to its left up, on a stretched scale.
    """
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
    """Show rays from the side and, if any leaves its plane, from above.

    Parameters
    ----------
    rays : sequence of Ray
        Rays from `construct` or `integrate`, or `list(fan)`.

    Returns
    -------
    Figure
        The panels of `plot_rays` and `plot_plan`.
    """
    if leaves_plane(rays):
        figure = style.new_figure(11.5, 4.8)
        side, plan = figure.subplots(1, 2, width_ratios=(3, 2))
        plot_plan(rays, plan)
    else:
        figure = style.new_figure(8, 5)
        side = figure.add_subplot()
    style.title(plot_rays(rays, side), style.describe(rays[0].setup))
    return figure
