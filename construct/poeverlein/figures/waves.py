"""Figures of the full wave, beside what the rays say."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.errors import InputError
from poeverlein.fans.fan import draw_fan
from poeverlein.figures import style
from poeverlein.fullwave.wave import Wave
from poeverlein.medium.index import MODES
from poeverlein.medium.strata import Strata
from poeverlein.medium.window_direction import window_transmission
from poeverlein.rays.ray import Ray
from poeverlein.studies.methods import ray_by

_CLOSE_UP_WAVELENGTHS = 40
_CURVE_POINTS = 400


def wave_figure(*waves: Wave) -> Figure:
    """A row for each wave: its strength through the layer, and around the ray's highest turn."""
    figure = style.new_figure(11, 4.6 * len(waves))
    for wave, (whole, close) in zip(
        waves, figure.subplots(len(waves), 2, squeeze=False), strict=True
    ):
        ray = _ray_of(wave)
        style.title(
            _field_and_turns(wave, ray, whole),
            f"{wave.mode} wave at {wave.incidence_deg:.5g}°; {style.describe(wave.setup)}\n"
            f"{wave.returned:.1%} of {_sent(wave)} returns",
        )
        if ray.turns:
            depth = _CLOSE_UP_WAVELENGTHS * wave.setup.wavelength_m / 1e3
            low, high = ray.apex_height_km - depth, ray.apex_height_km + depth / 4
            _field_and_turns(wave, ray, close).set_ylim(low, high)
            style.legend(close, "upper right")
            style.title(close, "Around the turn")
        else:
            close.remove()
    return figure


def plot_field(wave: Wave, ax: Axes | None = None) -> Axes:
    """|E| against height, with the turns of the constructed ray. A resonance runs off the scale."""
    return _field_and_turns(wave, _ray_of(wave), style.axes_or_new(ax, 6, 5))


def _sent(wave: Wave) -> str:
    return f"a beam {wave.beam_deg:g}° wide" if wave.beam_deg else "a plane wave"


def _ray_of(wave: Wave) -> Ray:
    return ray_by("construction", wave.setup, wave.mode, wave.incidence_deg, wave.azimuth_deg)


def _field_and_turns(wave: Wave, ray: Ray, ax: Axes) -> Axes:
    ax.plot(wave.field_strength, wave.height_km, color=style.COLOUR[wave.mode], linewidth=0.6)
    for place, turn in enumerate(ray.turns):
        name = None if place else f"the constructed ray turns: {ray.apex_height_km:.2f} km"
        ax.axhline(turn.height_km, color=style.INK, linewidth=0.8, linestyle="--", label=name)
    if ray.turns:
        style.legend(ax, "lower right")
    evenly = np.linspace(wave.height_km[0], wave.height_km[-1], 5000)
    usual = np.quantile(np.interp(evenly, wave.height_km, wave.field_strength), 0.99)
    ax.set_xlim(0, 1.1 * min(wave.field_strength.max(), 6 * usual))
    style.frame(ax, "|E| over that of the incident wave", "height (km)")
    return ax


def plot_returned(waves: Sequence[Wave], ax: Axes | None = None) -> Axes:
    """The returned power against incidence, beside the rays' answer and Mjølhus's formula."""
    if not waves:
        raise InputError("there are no waves to plot; give at least one")
    ax, (setup, azimuth) = style.axes_or_new(ax, 8, 5), (waves[0].setup, waves[0].azimuth_deg)
    for mode in MODES:
        if not (chosen := [(w.incidence_deg, w.returned) for w in waves if w.mode == mode]):
            continue
        angles, returned = np.array(sorted(chosen)).T
        between = np.linspace(angles[0], angles[-1], _CURVE_POINTS)
        fan = draw_fan(setup, mode, between, azimuth)
        by_rays = fan.landed * 10 ** (-fan.absorption_db / 10)
        marker, colour = {"O": "o", "X": "x"}[mode], style.COLOUR[mode]
        ax.plot(
            angles,
            returned,
            marker,
            color=colour,
            markersize=4,
            label=f"{mode}: full wave, {_sent(waves[0])}",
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
