"""Profiles and ionograms."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from poeverlein.errors import InputError
from poeverlein.figures import style
from poeverlein.files.profiles.rows import MeasuredTrace
from poeverlein.medium.constants import plasma_mhz
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import MODES
from poeverlein.studies.ionogram import Echo

_MOST_ROWS, _MOST_ECHOES = 250, 20
"""Fewer than these get a dot each. More would run together."""


def plot_profile(profile: TabulatedProfile, ax: Axes | None = None) -> Axes:
    """Plot a table's electron density against height, and mark its peak.

    Parameters
    ----------
    profile : TabulatedProfile
        Such as `read_profile(path).profile`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With the density in m⁻³ across, and the height in km up.

    Raises
    ------
    InputError
        If the profile is a layer's formula, and no table.
    """
    if not isinstance(profile, TabulatedProfile):
        raise InputError(
            f"profile is a {type(profile).__name__}; give a table, such as "
            "TabulatedProfile(heights, layer.density_at(heights))"
        )
    ax = style.axes_or_new(ax, 5.5, 5.5)
    heights = profile.height_km
    dot = "." if len(heights) < _MOST_ROWS else ""
    ax.plot(profile.density_m3, heights, color=style.INK, linewidth=1, marker=dot, markersize=3)
    peak = profile.peak_density_m3, profile.peak_height_km
    ax.plot(*peak, "o", color=style.ACCENT, markersize=4)
    critical = plasma_mhz(profile.peak_density_m3)
    style.label(ax, f"{critical:.2f} MHz\nat {peak[1]:.1f} km", peak, (6, 0), "left", style.ACCENT)
    ax.set(xlim=(0, 1.3 * peak[0] or 1), ylim=(0, None))
    style.frame(ax, "electron density (m⁻³)", "height (km)")
    return ax


def plot_ionogram(
    echoes: Sequence[Echo], traces: Sequence[MeasuredTrace] = (), ax: Axes | None = None
) -> Axes:
    """Plot virtual height against frequency, over a panel with each echo's deflection.

    Parameters
    ----------
    echoes : sequence of Echo
        From `ionogram`, of one mode or of both.
    traces : sequence of MeasuredTrace
        An ionosonde's own echoes, such as `read_profile(path).traces`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With the frequency in MHz across, and the virtual height in km up. The panel below has
        the km by which the ray turns north of the zenith.
    """
    ax = style.axes_or_new(ax, 7.5, 6.5)
    below = ax.inset_axes((0, -0.42, 1, 0.33), sharex=ax)
    below.axhline(0, color=style.FAINT, linewidth=0.6)
    for mode in MODES:
        if own := sorted((e for e in echoes if e.mode == mode), key=lambda e: e.frequency_mhz):
            rows = [(e.frequency_mhz, e.virtual_height_km, e.deflection_north_km) for e in own]
            frequency, virtual, north = np.array(rows, float).T  # no echo is NaN, and so a gap
            dot = "o" if len(own) < _MOST_ECHOES else ""
            look = style.mode_style(mode, marker=dot, markersize=3)
            ax.plot(frequency, virtual, label=f"{mode}, computed", **look)
            below.plot(frequency, north, **look)
        if measured := [(t.frequency_mhz, t.virtual_height_km) for t in traces if t.mode == mode]:
            points = np.hstack(measured)
            mark = "+" if mode == "O" else "x"
            ax.plot(
                *points, mark, color=style.GREY, markersize=4, zorder=1, label=f"{mode}, measured"
            )
    heights = [e.virtual_height_km for e in echoes if e.virtual_height_km] or [500.0]
    # Near a critical frequency the delay has no limit, and runs off the scale.
    ax.set_ylim(0, min(1.08 * max(heights), 3 * np.median(heights)))
    style.frame(ax, "", "virtual height (km)")
    style.frame(below, "frequency (MHz)", "deflection north (km)")
    style.legend(ax, "upper left")
    return ax
