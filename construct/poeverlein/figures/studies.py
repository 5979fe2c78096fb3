"""Figures for the studies: comparison, window, dead zone and reciprocity."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.figures import style
from poeverlein.figures.side_view import SideView
from poeverlein.links.reciprocity import PowerSplit
from poeverlein.studies.comparison import Comparison, Convergence
from poeverlein.studies.dead_zone import DeadZone
from poeverlein.studies.window import Window

_MOST_NAMED = 20
"""The angles that a legend has room for."""


def comparison_figure(pairs: Sequence[Comparison]) -> Figure:
    """Show constructed rays over the numeric ones, and the distance between them along the way.

    Parameters
    ----------
    pairs : sequence of Comparison
        Results of `compare` for one set-up. Each angle of incidence gets a colour.

    Returns
    -------
    Figure
        The side view in km, and the distance in m against the group path in km.
    """
    figure = style.new_figure(12.5, 4.8)
    paths, residual = figure.subplots(1, 2)
    view = SideView(paths, [pair.constructed for pair in pairs])
    angles = sorted({pair.constructed.incidence_deg for pair in pairs})
    colours = dict(zip(angles, colormaps["plasma"](np.linspace(0, 0.8, len(angles))), strict=True))
    for pair in pairs:
        ray = pair.constructed
        look = style.mode_style(ray.mode, color=colours[ray.incidence_deg], linewidth=1.1)
        view.plot(pair.numeric, color=style.INK, alpha=0.2, linewidth=4, label="numeric")
        view.plot(ray, **look)
        residual.plot(ray.path.group_path_km, 1e3 * pair.residual_km(), **look)
        paths.plot([], label=f"constructed, {ray.mode}", **look | {"color": style.INK})
    for angle in angles[:: math.ceil(len(angles) / _MOST_NAMED)]:
        residual.plot([], color=colours[angle], linewidth=4, label=f"{angle:.5g}°")
    view.frame_all()
    style.legend(paths, "beside")
    style.legend(residual, "beside")
    style.frame(residual, "group path (km)", "distance from the numeric path (m)")
    residual.set_ylim(bottom=0)
    return figure


def plot_convergence(results: Sequence[Convergence], ax: Axes | None = None) -> Axes:
    """Plot the error of each drawing against its number of curves, with the fitted order.

    Parameters
    ----------
    results : sequence of Convergence
        The result of `convergence`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With the number of curves across, and the error in m up, both on logarithmic scales.
    """
    ax, looks = style.axes_or_new(ax, 6.5, 4.5), [("s--", style.ACCENT), ("o-", style.INK)]
    for result, (line, colour) in zip(results, looks, strict=False):
        name = result.drawing
        if result.order is not None:
            name += f", order {result.order:.1f}"
        errors_m = np.multiply(1e3, result.error_km).clip(1e-3)  # the scale has no zero
        ax.loglog(result.curves, errors_m, line, color=colour, markersize=4, label=name)
        ax.set_xticks(result.curves, map(str, result.curves))
    ax.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    style.frame(ax, "curves", "largest error in range or apex (m)")
    ax.legend(frameon=False)
    return ax


def convergence_figure(panels: Mapping[str, Sequence[Convergence]]) -> Figure:
    """A panel for each ray, under its title."""
    figure = style.new_figure(6 * len(panels), 4.6)
    for place, (title, results) in enumerate(panels.items(), 1):
        style.title(plot_convergence(results, figure.add_subplot(1, len(panels), place)), title)
    return figure


def window_figure(found: Window) -> Figure:
    """Show the ray through the window, its poleward twin, and the power that passes near it.

    Parameters
    ----------
    found : Window
        The result of `window`.

    Returns
    -------
    Figure
        Two side views in km, and the share of the power against the incidence in degrees.
    """
    figure = style.new_figure(11.5, 7)
    axes = figure.subplot_mosaic("ab;ac")
    _equatorward(axes["a"], found)
    _poleward(axes["b"], found)
    _transmission(axes["c"], found)
    return figure


def _equatorward(ax: Axes, found: Window) -> None:
    ray, reflected, spot_km = found.ray, found.reflected_ray, found.blind_spot_km
    view = SideView(ax, [ray or reflected, reflected])
    view.plot(reflected, color=style.GREY, linestyle=":", label="as its neighbours go")
    if ray:
        view.plot(ray, color=style.BLUE, label="through the window")
        end = view.of(ray)[:, -1]
        ax.plot(*end, "x", color=style.ACCENT)
        style.label(ax, ray.outcome, end, (6, 6), "left", style.ACCENT)
    if spot_km is not None:
        spot = view.place(spot_km, 0)
        ax.plot(*spot, "o", color=style.INK, markerfacecolor="white", clip_on=False, zorder=5)
        style.label(ax, f"blind spot,\n{spot_km:.1f} km", spot, (3, 16), "left")
    view.frame_all()
    style.legend(ax, "upper left")
    style.title(ax, f"Toward the equator, at {found.window_incidence_deg:.3f}°")


def _poleward(ax: Axes, found: Window) -> None:
    ray = found.poleward_ray
    if ray is None:
        ax.text(0.5, 0.5, found.note, ha="center", wrap=True, size=style.SMALL)
        ax.set_axis_off()
        return
    view, path, reflected = SideView(ax, [ray]), ray.path, found.reflected_ray
    # The reflected part takes the path of the reflected ray toward the equator, backward.
    back = view.place(reflected.range_km - reflected.path.range_km, reflected.path.height_km)
    ax.plot(*np.fliplr(back), color=style.GREY, linestyle=":", label="reflected part")
    points, enters, passes = view.of(ray).T, np.argmax(path.X > 0), np.argmax(path.X > 1)
    ax.plot(*points[:passes].T, color=style.BLUE, label="ray theory holds")
    ax.plot(*points[passes - 1 :].T, color=style.ACCENT, linestyle="--", label="part that goes on")
    x, z = points[passes - 1]
    ax.plot(x, z, "o", color=style.INK, markersize=4)
    style.label(ax, "X = 1: ray theory stops holding", (x, z), (0, 16), boxed=True)
    size = 0.1 * max(path.height_km[passes] - path.height_km[enters], 1)
    view.frame((x - 2 * size, x + 2 * size), (z - 1.5 * size, z + 0.5 * size), (0.93, 0.2))
    style.legend(ax, "beside")
    style.title(ax, "Toward the pole: the top of the ray")


def _transmission(ax: Axes, found: Window) -> None:
    wide = np.clip(found.window_incidence_deg + np.linspace(-20, 20, 2001), 0, 89.9)
    passing = wide[found.transmission(wide) > 1e-3]
    span = passing if len(passing) > 1 else wide[900:1101]  # or else 2° to either side
    angles = np.linspace(span[0], span[-1], 301)
    for aside, dashes in (0, "-"), (2, "--"), (5, ":"):
        share = found.transmission(angles, found.azimuth_deg + aside)
        name = f"{aside}° off it" if aside else "in the meridian"
        ax.plot(angles, share, color=style.INK, linestyle=dashes, linewidth=1.1, label=name)
    ax.set_ylim(0, 1.05)
    style.frame(ax, "incidence (degrees)", "share of the power")
    style.legend(ax)
    style.title(ax, "Power that passes X = 1 (Mjølhus's formula)")


def plot_dead_zones(zones: Sequence[DeadZone], ax: Axes | None = None) -> Axes:
    """Plot a map of dead zones around the transmitter.

    Parameters
    ----------
    zones : sequence of DeadZone
        Results of `dead_zone`, such as one for each of several frequencies.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With km to the east across, and km to magnetic north up.
    """
    ax = style.axes_or_new(ax, 7.5, 6)
    reach = 0.58 * max(max(zone.north_south_km, zone.west_east_km, 100) for zone in zones)
    for rank, zone in enumerate(zones):
        points, colour = shapely.get_coordinates(zone.geometry), style.COLOUR[zone.mode]
        ax.plot(*points.T, **style.mode_style(zone.mode, linewidth=1.2 if zone.area_km2 else 2.6))
        ax.fill(*points.T, color=colour, alpha=0.07)
        name = f"{zone.mode}, {zone.setup.frequency_mhz:.6g} MHz"
        # Each label gets a height of its own, on the eastern side of its outline.
        north = zone.north_south_km * 0.4 * (2 * (rank + 0.5) / len(zones) - 1)
        if len(points):
            at = min(points, key=lambda point: math.dist(point, (zone.west_east_km / 2, north)))
            style.label(ax, name, at if zone.area_km2 else (0, north), colour=colour, boxed=True)
        else:
            style.label(ax, f"{name}: none", (-reach, reach), (6, -8 - 11 * rank), "left", colour)
    ax.plot(0, 0, "^", color=style.INK)
    ax.axis((-reach, reach, -reach, reach))
    style.frame(ax, "east (km)", "magnetic north (km)", equal=True)
    style.title(ax, "Dead zones around the transmitter (▲)")
    return ax


def plot_reciprocity(splits: Sequence[PowerSplit], ax: Axes | None = None) -> Axes:
    """Plot how the power that is sent splits into O and X, for each path, out and back.

    Parameters
    ----------
    splits : sequence of PowerSplit
        The result of `reciprocity`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With a bar for each path and direction.
    """
    ax = style.axes_or_new(ax, 7, 1.4 + 0.5 * len(splits))
    ordered = sorted(splits, key=lambda split: (split.mode, split.incidence_deg))
    names = [f"{s.mode} path at {s.incidence_deg:.2f}°, {s.direction}" for s in ordered]
    rows, o = range(len(ordered)), np.array([split.sent_o for split in ordered])
    for share, left, mode, hatch in (o, 0, "O", ""), (1 - o, o, "X", "///"):
        bars = ax.barh(rows, share, left=left, color=style.COLOUR[mode], alpha=0.3, hatch=hatch)
        texts = [f"{mode} {value:.1%}" if value > 0.1 else "" for value in share]
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        ax.bar_label(bars, texts, label_type="center", bbox=box)
    ax.set_yticks(rows, names)
    ax.set(xlim=(0, 1), ylim=(max(len(rows), 1) - 0.5, -0.5))
    style.frame(ax, "share of the power sent", "")
    return ax
