"""A link's rays over the Earth, its oblique ionogram, and its MUF through the day."""

from dataclasses import replace
from itertools import accumulate, cycle

import numpy as np
import shapely
from matplotlib.axes import Axes

from poeverlein.figures import style
from poeverlein.figures.side_view import SideView
from poeverlein.links.circuit import Circuit, Link, LinkRay, ObliqueIonogram, link_paths
from poeverlein.links.hours import LinkByHour
from poeverlein.medium.setup import Setup, cos_sin
from poeverlein.rays.ray import Ray
from poeverlein.studies.ionogram import critical_frequency_mhz
from poeverlein.studies.methods import ray_by

_COLOURS = (
    "#1d4ed8", "#c2410c", "#15803d", "#7e22ce", "#0e7490", "#a16207", "#be185d",
    "#1b1b1b", "#65a30d", "#38bdf8", "#f59e0b", "#f472b6", "#78350f", "#94a3b8",
)  # fmt: skip
_LEGEND_ROWS = 14
_FAN_DEG = np.arange(5.0, 90.0, 10.0)
"""The rays that are shown if none arrives."""

_FADING_DB, _PALEST = 30.0, 0.1
"""A mark with this much more loss than the strongest has faded to this opacity."""


def plot_link(found: Link, ax: Axes | None = None) -> Axes:
    """Plot a link's rays with all their hops, before the electron density over each hop.

    Faint rays are thin. If none arrives, a grey fan shows where the rays go instead.

    Parameters
    ----------
    found : Link
        The result of `link`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With range across and height up, in km and at equal scales.
    """
    ax, colours, distance = style.axes_or_new(ax, 10, 5), _colours(found), found.distance_km
    rays = [_all_hops(found, ray) for ray in found.rays] or _fan(found)
    hop_counts = [ray.hops for ray in found.rays]
    ionospheres = {km: setup for hops in hop_counts for km, setup in _middles(found, hops)}
    view = SideView(ax, rays, ionospheres, distance / 2)
    for drawn, ray in zip(rays, found.rays, strict=False):
        width = 0.4 if ray.faint else 1
        view.plot(drawn, **style.mode_style(ray.mode, color=colours[ray.label], linewidth=width))
    for end_km, mark in (0, "^"), (distance, "v"):
        ax.plot(*view.place(end_km, 0), mark, color=style.INK, clip_on=False, zorder=5)

    title = f"{distance:.0f} km from ▲ to ▼, {style.describe(found.setup)}"
    if found.rays:
        view.frame_all()
    else:
        view.plot(*rays, **style.mode_style(rays[0].mode, color=style.GREY, linewidth=0.7))
        view.frame_all(shapely.LineString([(0, 0), (distance / 2, _top_km(rays)), (distance, 0)]))
        title += ": no ray arrives"
    style.title(ax, title)

    # If the hops' ionospheres differ, those of the ray with the most hops are labelled.
    if len(middles := _middles(found, max(hop_counts, default=1))) > 1:
        above_km = max(ray.path.height_km.max() for ray in rays) + distance / 50
        for km, setup in middles:
            text = f"foF2\n{critical_frequency_mhz(setup):.1f} MHz"
            style.label(ax, text, view.place(km, above_km), (0, 6), colour=style.GREY)
    for mode in dict.fromkeys(ray.mode for ray in rays):
        ax.plot([], **style.mode_style(mode, color=style.INK, label=mode))
    _legend(ax, colours)
    return ax


def _all_hops(found: Link, ray: LinkRay) -> Ray:
    """A ray whose side view runs along the way to the receiver."""
    turn_deg = ray.azimuth_deg - found.magnetic_bearing_deg
    hops = [
        ray_by("construction", setup, ray.mode, ray.drawn_incidence_deg, bearing_deg + turn_deg)
        for setup, bearing_deg in found.media[ray.hops - 1]
    ]
    cosine, sine = cos_sin(turn_deg)
    ranges, heights = [], []
    for start_km, hop in zip(accumulate(ray.hop_ranges_km[:-1], initial=0.0), cycle(hops)):
        ranges.append(start_km + cosine * hop.path.range_km + sine * hop.path.lateral_km)
        heights.append(hop.path.height_km)
    path = replace(hops[0].path, range_km=np.hstack(ranges), height_km=np.hstack(heights))
    return replace(hops[0], setup=found.setup, azimuth_deg=found.magnetic_bearing_deg, path=path)


def _middles(found: Link, hops: int) -> list[tuple[float, Setup]]:
    """The range of each hop's middle, and the set-up there; or one for all hops."""
    media = found.media[hops - 1]
    return [(found.distance_km * (k + 0.5) / len(media), m.setup) for k, m in enumerate(media)]


def _fan(found: Link) -> list[Ray]:
    mode = "O" if link_paths(found, found.modes[0])[0].resonates else found.modes[0]
    bearing = found.magnetic_bearing_deg
    return [ray_by("construction", found.setup, mode, a, bearing) for a in _FAN_DEG]


def _top_km(rays: list[Ray]) -> float:
    """Above the turns, and above the densest plasma on the steepest ray's way."""
    steepest = rays[0].path
    turns = (ray.apex_height_km for ray in rays if ray.turns)
    return float(max(1.2 * steepest.height_km[steepest.X.argmax()], 100, *turns))


def plot_oblique_ionogram(found: ObliqueIonogram, ax: Axes | None = None) -> Axes:
    """Plot delay against frequency, with a mark for each ray and a line at each mode's MUF.

    The marks fade as the path loss grows.

    Parameters
    ----------
    found : ObliqueIonogram
        The result of `oblique_ionogram`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With the frequency in MHz across, and the delay in ms up.
    """
    ax, colours = style.axes_or_new(ax, 8.5, 5.5), _colours(found)
    least_db = min((ray.path_loss_db for ray in found.rays), default=0)
    for mode, label in sorted({(ray.mode, ray.label) for ray in found.rays}):
        trace = (ray for ray in found.rays if ray.mode == mode and ray.label == label)
        mhz, ms, db = np.transpose([(r.frequency_mhz, r.delay_ms, r.path_loss_db) for r in trace])
        alpha = np.interp(db - least_db, (0, _FADING_DB), (1, _PALEST))
        ax.scatter(mhz, ms, 10, colours[label], marker=style.MARKER[mode], alpha=alpha, lw=0.7)
    for mode, muf in found.muf_mhz.items():
        look = style.mode_style(mode, color=style.GREY, linewidth=0.7)
        if muf and min(found.frequency_mhz) / 1.2 < muf < 1.2 * max(found.frequency_mhz):
            ax.axvline(muf, **look)
        name = f"{mode}, MUF {muf:.2f} MHz" if muf and np.isfinite(muf) else mode
        ax.plot([], marker=style.MARKER[mode], markersize=4, label=name, **look)
    ax.update_datalim([(f, 0) for f in found.frequency_mhz], updatey=False)
    ax.autoscale_view()
    style.frame(ax, "frequency (MHz)", "delay (ms)")
    _legend(ax, colours)
    fading = f"; marks fade with the loss, from {least_db:.0f} to {least_db + _FADING_DB:.0f} dB"
    outcome = fading if found.rays else ": no ray arrives"
    style.title(ax, f"Oblique ionogram over {found.distance_km:.0f} km{outcome}")
    return ax


def plot_link_by_hour(found: LinkByHour, ax: Axes | None = None) -> Axes:
    """Plot the MUF of each mode against the time of day.

    Parameters
    ----------
    found : LinkByHour
        The result of `link_by_hour`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With hours in UT across, and MHz up. An hour without a MUF is a gap.
    """
    ax, hours = style.axes_or_new(ax, 8.5, 4.5), sorted(found.hours, key=lambda h: h.hour_ut)
    for mode in hours[0].muf_mhz:
        look = style.mode_style(mode, marker=style.MARKER[mode], markersize=4, label=mode)
        ax.plot([h.hour_ut for h in hours], [h.muf_mhz[mode] or np.nan for h in hours], **look)
    ax.set(xticks=range(0, 25, 3), xlim=(-0.5, 24.5), ylim=(0, 1.05 * ax.get_ylim()[1]))
    style.frame(ax, "hour (UT)", "MUF (MHz)")
    style.legend(ax, "beside")
    route = found.route
    way = f"{route.transmitter} to {route.receiver}, {route.distance_km:.0f} km"
    style.title(ax, f"{way}, on {found.date}")
    return ax


def _colours(found: Circuit) -> dict[str, str]:
    """One for each label, by hops and then from the lowest layer up."""
    kinds = sorted({(ray.hops, ray.label) for ray in found.rays})
    return {label: colour for (_, label), colour in zip(kinds, cycle(_COLOURS))}


def _legend(ax: Axes, colours: dict[str, str]) -> None:
    for label, colour in colours.items():
        ax.plot([], color=colour, linewidth=4, label=label)
    style.legend(ax, "beside", _LEGEND_ROWS)
