"""Figures of the full wave, beside what the rays say."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.errors import InputError
from poeverlein.fans.fan import draw_fan
from poeverlein.figures import style
from poeverlein.fullwave.wave import Wave
from poeverlein.medium.strata import Strata
from poeverlein.medium.window_direction import window_transmission
from poeverlein.rays.ray import Ray
from poeverlein.studies.methods import ray_by

_CLOSE_UP_WAVELENGTHS = 40
"""So far below the turn, the fringes of the standing wave can still be told apart."""

_CURVE_POINTS = 400


def wave_figure(*waves: Wave) -> Figure:
    """Show each wave's strength through the layer, and around the constructed ray's highest turn.

    Parameters
    ----------
    waves : Wave
        One or more results of `full_wave`, each as an argument of its own.

    Returns
    -------
    Figure
        A row for each wave, with panels like that of `plot_field`.
    """
    figure = style.new_figure(11, 4.6 * len(waves))
    rows = figure.subplots(len(waves), 2, squeeze=False)
    for wave, (whole, close) in zip(waves, rows, strict=True):
        style.title(
            plot_field(wave, whole),
            f"{wave.mode} wave at {wave.incidence_deg:.5g}°; {style.describe(wave.setup)}\n"
            f"{wave.returned:.1%} of {_sent(wave)} returns",
        )
        if (ray := _ray_of(wave)).turns:
            depth = _CLOSE_UP_WAVELENGTHS * wave.setup.wavelength_m / 1e3
            apex = ray.apex_height_km
            plot_field(wave, close).set_ylim(apex - depth, apex + depth / 4)
            style.legend(close, "upper right")
            style.title(close, "Around the turn")
        else:
            close.remove()
    return figure


def plot_field(wave: Wave, ax: Axes | None = None) -> Axes:
    """Plot a full wave's electric field against height, with the turns of the constructed ray.

    The peak at a resonance runs off the scale.

    Parameters
    ----------
    wave : Wave
        The result of `full_wave`.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With the field's strength over that of the incident wave across, and the height in km up.
    """
    ax, ray = style.axes_or_new(ax, 6, 5), _ray_of(wave)
    heights, strength = wave.height_km, wave.field_strength
    ax.plot(strength, heights, color=style.COLOUR[wave.mode], linewidth=0.6)
    name = f"the constructed ray turns: {ray.apex_height_km:.2f} km"
    for turn in ray.turns:
        ax.axhline(turn.height_km, color=style.INK, linewidth=0.8, linestyle="--", label=name)
    if ray.turns:
        style.legend(ax, "lower right")
    # The heights crowd at a resonance, so the usual strength is taken from even ones.
    evenly = np.linspace(heights[0], heights[-1], 5000)
    usual = np.quantile(np.interp(evenly, heights, strength), 0.99)
    ax.set_xlim(0, 1.1 * min(strength.max(), 6 * usual))
    style.frame(ax, "|E| over that of the incident wave", "height (km)")
    return ax


@lru_cache(maxsize=1)  # both panels of a wave ask for it
def _ray_of(wave: Wave) -> Ray:
    return ray_by("construction", wave.setup, wave.mode, wave.incidence_deg, wave.azimuth_deg)


def _sent(wave: Wave) -> str:
    return f"a beam {wave.beam_deg:g}° wide" if wave.beam_deg else "a plane wave"


def plot_returned(waves: Sequence[Wave], ax: Axes | None = None) -> Axes:
    """Plot the returned power against incidence, beside the rays' answer and Mjølhus's formula.

    Parameters
    ----------
    waves : sequence of Wave
        Results of `full_wave` for one set-up and azimuth, at several angles of incidence.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With the incidence in degrees across, and the share of the power up.

    Raises
    ------
    InputError
        If there are no waves.
    """
    if not waves:
        raise InputError("there are no waves to plot; give at least one")
    ax, setup, azimuth = style.axes_or_new(ax, 8, 5), waves[0].setup, waves[0].azimuth_deg
    for mode in sorted({wave.mode for wave in waves}):
        chosen = sorted((w.incidence_deg, w.returned) for w in waves if w.mode == mode)
        angles, returned = np.transpose(chosen)
        between = np.linspace(angles[0], angles[-1], _CURVE_POINTS)
        fan = draw_fan(setup, mode, between, azimuth)
        by_rays = np.where(fan.landed, 10 ** (-fan.absorption_db / 10), 0)
        name = f"{mode}: full wave, {_sent(waves[0])}"
        ax.plot(
            angles, returned, style.MARKER[mode], color=style.COLOUR[mode], markersize=4, label=name
        )
        ax.plot(between, by_rays, label=f"{mode}: rays", **style.mode_style(mode, linewidth=0.8))
        if mode == "O":
            kept = by_rays * (1 - window_transmission(Strata.of(setup), between, azimuth))
            ax.plot(between, kept, ":", color=style.INK, label="O: rays and Mjølhus's formula")
    ax.set_ylim(0, 1.05)
    style.frame(
        ax, f"incidence (degrees), at azimuth {azimuth:g}°", "share of the power that returns"
    )
    style.title(ax, style.describe(setup))
    style.legend(ax, "beside")
    return ax
