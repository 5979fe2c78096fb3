"""A link's rays over the Earth, its oblique ionogram, and its MUF through the day."""

import math
from dataclasses import replace
from itertools import accumulate, cycle, groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from poeverlein.figures import style
from poeverlein.figures.side_view import SideView
from poeverlein.links.circuit import Circuit, Link, LinkRay, ObliqueIonogram, courses
from poeverlein.links.hours import LinkByHour
from poeverlein.medium.setup import Setup
from poeverlein.rays.ray import Ray
from poeverlein.studies.ionogram import critical_frequency_mhz
from poeverlein.studies.methods import ray_by

_COLOURS = (
    *("#1d4ed8", "#c2410c", "#15803d", "#7e22ce", "#0e7490", "#a16207", "#be185d"),
    *("#1b1b1b", "#65a30d", "#38bdf8", "#f59e0b", "#f472b6", "#78350f", "#94a3b8"),
)
_IN_A_COLUMN = 14
_SILENT_FAN_DEG = np.arange(5.0, 90.0, 10.0)
_FADING_DB, _PALEST = 30.0, 0.1
"""A mark with this much more loss than the strongest has faded to this opacity."""

_MARKS = {"O": "o", "X": "x"}


def plot_link(found: Link, ax: Axes | None = None) -> Axes:
    """The rays with all their hops, before the electron density over each hop. Faint ones are thin.

    If none arrives, a fan shows where the rays go instead.
    """
    ax, colours = style.axes_or_new(ax, 10, 5), _colours(found)
    rays = [_all_hops(found, ray) for ray in found.rays] or _fan(found)
    view = SideView(rays, (0.0, found.distance_km), _ionospheres(found))
    for drawn, ray in zip(rays, found.rays, strict=False):
        look = style.mode_style(
            ray.mode, color=colours[ray.label], linewidth=0.4 if ray.faint else 1
        )
        ax.plot(*view.of(drawn), **look)
    for drawn in () if found.rays else rays:
        ax.plot(*view.of(drawn), **style.mode_style(drawn.mode, color=style.GREY, linewidth=0.7))
    ends = view.place([0, found.distance_km], 0)
    for end, mark in zip(ends.T, "^v", strict=True):
        ax.plot(*end, mark, color=style.INK, clip_on=False, zorder=5)

    if found.rays:
        view.frame_all(ax)
    else:
        view.frame_around(ax, np.hstack([ends, view.place(found.distance_km / 2, [_top_km(rays)])]))
    _label_hops(ax, view, found)
    modes = dict.fromkeys(ray.mode for ray in rays)
    keys = [Line2D([], [], label=m, **style.mode_style(m, color=style.INK)) for m in modes]
    _legend(ax, keys, colours)
    outcome = "" if found.rays else ": no ray arrives"
    title = f"{found.distance_km:.0f} km from ▲ to ▼, {style.describe(found.setup)}{outcome}"
    ax.set_title(title, size=10, loc="left")
    return ax


def _all_hops(found: Link, ray: LinkRay) -> Ray:
    """A ray whose side view runs along the way to the receiver."""
    turn_deg = ray.azimuth_deg - found.magnetic_bearing_deg
    hops = [
        ray_by("construction", setup, ray.mode, ray.drawn_incidence_deg, bearing_deg + turn_deg)
        for setup, bearing_deg in found.media[ray.hops - 1]
    ]
    ranges, heights = [], []
    for start_km, hop in zip(accumulate(ray.hop_ranges_km[:-1], initial=0.0), cycle(hops)):
        steps_km = hop.path.range_km + 1j * hop.path.lateral_km
        ranges.append(start_km + (steps_km * np.exp(-1j * math.radians(turn_deg))).real)
        heights.append(hop.path.height_km)
    path = replace(hops[0].path, range_km=np.hstack(ranges), height_km=np.hstack(heights))
    return replace(hops[0], setup=found.setup, azimuth_deg=found.magnetic_bearing_deg, path=path)


def _ionospheres(found: Link) -> dict[float, Setup]:
    """Each hop's, by the range of its middle. If no ray arrives, only the fan's is in use."""
    return {
        found.distance_km * (k + 0.5) / len(media): medium.setup
        for media in (found.media[ray.hops - 1] for ray in found.rays)
        for k, medium in enumerate(media)
    }


def _label_hops(ax: Axes, view: SideView, found: Link) -> None:
    """The critical frequency over each hop of the ray that has the most, if they differ."""
    media = found.media[max((ray.hops for ray in found.rays), default=1) - 1]
    above_km = max(ray.path.height_km.max() for ray in view.rays) + found.distance_km / 50
    for k, (setup, _) in enumerate(media if len(media) > 1 else ()):
        at = view.place(found.distance_km * (k + 0.5) / len(media), above_km)
        text = f"foF2\n{critical_frequency_mhz(setup):.1f} MHz"
        style.label(ax, text, at, (0, 6), colour=style.GREY)


def _fan(found: Link) -> list[Ray]:
    mode = "O" if courses(found, found.modes[0])[0].resonates else found.modes[0]
    bearing = found.magnetic_bearing_deg
    return [ray_by("construction", found.setup, mode, a, bearing) for a in _SILENT_FAN_DEG]


def _top_km(rays: list[Ray]) -> float:
    """Above the turns, and above the densest plasma on the steepest ray's way."""
    steepest = rays[0].path
    turns = (ray.apex_height_km for ray in rays if ray.turns)
    return float(max(1.2 * steepest.height_km[steepest.X.argmax()], 100, *turns))


def plot_oblique_ionogram(found: ObliqueIonogram, ax: Axes | None = None) -> Axes:
    """Delay against frequency, with a mark for each ray, and the MUF of each mode."""
    ax, colours = style.axes_or_new(ax, 8.5, 5.5), _colours(found)
    least_db = min((ray.path_loss_db for ray in found.rays), default=0)
    for (mode, label), group in groupby(sorted(found.rays, key=_trace), _trace):
        frequency, delay, loss_db = np.array(
            [(r.frequency_mhz, r.delay_ms, r.path_loss_db) for r in group]
        ).T
        alpha = np.interp(loss_db - least_db, (0, _FADING_DB), (1, _PALEST))
        ax.scatter(frequency, delay, 10, colours[label], marker=_MARKS[mode], alpha=alpha, lw=0.7)
    keys = []
    for mode, muf in found.muf_mhz.items():
        look = style.mode_style(mode, color=style.GREY, linewidth=0.7)
        if muf and muf < 1.2 * max(found.frequency_mhz) and muf > min(found.frequency_mhz) / 1.2:
            ax.axvline(muf, **look)
        limit = f", MUF {muf:.2f} MHz" if muf and math.isfinite(muf) else ""
        keys.append(Line2D([], [], marker=_MARKS[mode], markersize=4, label=mode + limit, **look))
    ax.update_datalim([(f, 0) for f in found.frequency_mhz], updatey=False)
    ax.autoscale_view()
    style.frame(ax, "frequency (MHz)", "delay (ms)")
    _legend(ax, keys, colours)
    fading = f"; marks fade with the loss, from {least_db:.0f} to {least_db + _FADING_DB:.0f} dB"
    outcome = fading if found.rays else ": no ray arrives"
    ax.set_title(f"Oblique ionogram over {found.distance_km:.0f} km{outcome}", size=10, loc="left")
    return ax


def plot_link_by_hour(found: LinkByHour, ax: Axes | None = None) -> Axes:
    """The MUF of each mode against the time of day.

    Parameters
    ----------
    found : LinkByHour
    ax : Axes, optional
        By default those of a new figure.

    Returns
    -------
    Axes
        With hours in UT across, and MHz up. An hour without a MUF is a gap.
    """
    ax, hours = style.axes_or_new(ax, 8.5, 4.5), sorted(found.hours, key=lambda h: h.hour_ut)
    for mode in hours[0].muf_mhz:
        look = style.mode_style(mode, marker=_MARKS[mode], markersize=4, label=mode)
        ax.plot([h.hour_ut for h in hours], [h.muf_mhz[mode] or np.nan for h in hours], **look)
    ax.set(xticks=range(0, 25, 3), xlim=(-0.5, 24.5), ylim=(0, 1.05 * ax.get_ylim()[1]))
    style.frame(ax, "hour (UT)", "MUF (MHz)")
    _legend(ax, list(ax.lines), {})
    route = found.route
    title = f"{route.transmitter} to {route.receiver}, {route.distance_km:.0f} km, on {found.date}"
    ax.set_title(title, size=10, loc="left")
    return ax


def _trace(ray: LinkRay) -> tuple[str, str]:
    return ray.mode, ray.label


def _colours(found: Circuit) -> dict[str, str]:
    """One for each label, by hops and then from the lowest layer up."""
    labels = dict.fromkeys(ray.label for ray in sorted(found.rays, key=lambda r: (r.hops, r.label)))
    return dict(zip(labels, cycle(_COLOURS)))


def _legend(ax: Axes, keys: list[Line2D], colours: dict[str, str]) -> None:
    keys = keys + [Line2D([], [], color=c, linewidth=4, label=name) for name, c in colours.items()]
    ax.legend(
        handles=keys,
        ncols=math.ceil(len(keys) / _IN_A_COLUMN),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=style.SMALL,
    )
