"""A link's rays over the Earth, and its oblique ionogram."""

import math
from dataclasses import replace
from itertools import cycle, groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from poeverlein.figures import style
from poeverlein.figures.side_view import SideView
from poeverlein.rays.launch import resonates
from poeverlein.rays.results import Ray
from poeverlein.studies.link.results import Circuit, Link, LinkRay, ObliqueIonogram
from poeverlein.studies.methods import ray_by

_COLOURS = "#1d4ed8", "#c2410c", "#15803d", "#7e22ce", "#0e7490", "#a16207", "#be185d"
_IN_A_COLUMN = 14
_SILENT_FAN_DEG = np.arange(5.0, 90.0, 10.0)
_MARKS = {"O": "o", "X": "x"}


def plot_link(found: Link, ax: Axes | None = None) -> Axes:
    """The rays with all their hops, before the electron density.

    If none arrives, a fan shows where the rays go instead.
    """
    ax, colours = style.axes_or_new(ax, 10, 5), _colours(found)
    rays = [_all_hops(found, ray) for ray in found.rays] or _fan(found)
    view = SideView(rays, (0.0, found.distance_km))
    for drawn, ray in zip(rays, found.rays, strict=False):
        ax.plot(
            *view.of(drawn), **style.mode_style(ray.mode, color=colours[ray.label], linewidth=1)
        )
    for drawn in () if found.rays else rays:
        ax.plot(*view.of(drawn), **style.mode_style(drawn.mode, color=style.GREY, linewidth=0.7))
    ends = view.place([0, found.distance_km], 0)
    for end, mark in zip(ends.T, "^v", strict=True):
        ax.plot(*end, mark, color=style.INK, clip_on=False, zorder=5)

    if found.rays:
        view.frame_all(ax)
    else:
        view.frame_around(ax, np.hstack([ends, view.place(found.distance_km / 2, [_top_km(rays)])]))
    modes = dict.fromkeys(ray.mode for ray in rays)
    keys = [Line2D([], [], label=m, **style.mode_style(m, color=style.INK)) for m in modes]
    _legend(ax, keys, colours)
    outcome = "" if found.rays else ": no ray arrives"
    title = f"{found.distance_km:.0f} km from ▲ to ▼, {style.describe(found.setup)}{outcome}"
    ax.set_title(title, size=10, loc="left")
    return ax


def _all_hops(found: Link, ray: LinkRay) -> Ray:
    """A ray whose side view runs along the way to the receiver."""
    hop = ray_by("construction", found.setup, ray.mode, ray.drawn_incidence_deg, ray.azimuth_deg)
    turn = np.exp(1j * math.radians(found.magnetic_bearing_deg - ray.azimuth_deg))
    ahead_km = ((hop.path.range_km + 1j * hop.path.lateral_km) * turn).real
    ranges = ahead_km + found.distance_km / ray.hops * np.arange(ray.hops)[:, None]
    path = replace(
        hop.path, range_km=ranges.ravel(), height_km=np.tile(hop.path.height_km, ray.hops)
    )
    return replace(hop, azimuth_deg=found.magnetic_bearing_deg, path=path)


def _fan(found: Link) -> list[Ray]:
    mode = "O" if resonates(found.setup, found.modes[0]) else found.modes[0]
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
    for (mode, label), group in groupby(sorted(found.rays, key=_trace), _trace):
        points = np.array([(ray.frequency_mhz, ray.delay_ms) for ray in group]).T
        ax.plot(*points, _MARKS[mode], color=colours[label], markersize=3, markeredgewidth=0.7)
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
    outcome = "" if found.rays else ": no ray arrives"
    ax.set_title(f"Oblique ionogram over {found.distance_km:.0f} km{outcome}", size=10, loc="left")
    return ax


def _trace(ray: LinkRay) -> tuple[str, str]:
    return ray.mode, ray.label


def _colours(found: Circuit) -> dict[str, str]:
    """One for each label, by hops and then from the lowest layer up."""
    labels = dict.fromkeys(ray.label for ray in sorted(found.rays, key=lambda r: (r.hops, r.layer)))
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
