"""What changes with the wavelength. The cusp limit's part in that is in `cusps`."""

from dataclasses import replace

from poeverlein.paper.model import ALL_Y, BEYOND_GYRO_Y, LONGER_WAVES_Y, Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import SPARSE_DEG, Domain, before

_HERE = Heading.EXAMPLES
_ROUNDING = 1e-6
"""Shares of a ray's depth count as equal within this."""

_NEAR_GYRO_Y = 0.999
_AT_THE_BASE = 0.01
"""As a share of the O ray's depth in the layer."""


def _shorter_wave(ray: ModelRay) -> ModelRay:
    """The same launch at the next shorter wavelength of the sweep."""
    return ray.like(setup=ray.model.with_Y(before(round(ray.setup.Y, 6), ALL_Y)))


def _longer_waves(model: Model) -> Domain[ModelRay]:
    """The rays that have a shorter wave. He sets X beyond the gyro wavelength apart."""
    return model.rays_with_Y("O", ALL_Y[1:]) | model.rays_with_Y("X", LONGER_WAVES_Y[1:])


@Statement(
    "field-over-frequency",
    _HERE,
    14,
    "The field's influence is stronger for longer waves: it goes by the ratio of the gyrofrequency "
    "to the wave's frequency.",
    "ist",
)
def field_over_frequency(model: Model) -> Evidence:
    setup, layer = model.setup, model.layer
    share = 0.5 if setup.frequency_mhz > 1 else 2.0  # whichever stays within the limits
    alike = model.changed(
        frequency_mhz=share * setup.frequency_mhz,
        field_nt=share * setup.field_nt,
        profile=replace(layer, plasma_frequency_mhz=share * layer.plasma_frequency_mhz),
    )

    def split(x: ModelRay) -> float:
        """By what share of its depth the O ray goes deeper than the X ray."""
        return 1 - x.depth_km / x.like(mode="O").depth_km

    his, longer = model.ray("X", 20.0), model.rays_with_Y("X", LONGER_WAVES_Y[1:])
    same = abs(split(his.like(setup=alike)) - split(his)) < _ROUNDING
    return Evidence(
        split(his),
        "",
        "The share by which the X ray at 20° goes less deep than the O ray. It has to grow with Y, "
        f"and to stay the same with the field and all frequencies times {share:g}.",
        longer.sweep(lambda x: split(x) > split(_shorter_wave(x)) + _ROUNDING).provided(same),
    )


@Statement(
    "asymmetry-wavelength",
    _HERE,
    14,
    "At a given incidence, the part in the layer is more lopsided for longer waves.",
    "ist",
)
def asymmetry_wavelength(model: Model) -> Evidence:
    def skew(ray: ModelRay) -> float:
        return ray.lopsidedness_km / ray.depth_km

    return Evidence(
        skew(model.example.like(setup=model.with_Y(0.9))),
        "",
        "The apex off the midpoint over the depth in the layer, for O at 20° and Y = 0.9.",
        _longer_waves(model).sweep(lambda ray: skew(ray) > skew(_shorter_wave(ray)) + _ROUNDING),
    )


@Statement("long-waves-shallower", _HERE, 14, "Longer waves enter the layer less deeply.", "dringt")
def long_waves_shallower(model: Model) -> Evidence:
    return Evidence(
        model.example.like(setup=model.with_Y(0.9)).apex_height_km,
        "km",
        "The O apex at 20° and Y = 0.9.",
        _longer_waves(model).sweep(lambda ray: ray.depth_km < _shorter_wave(ray).depth_km),
    )


@Statement(
    "x-near-gyro",
    _HERE,
    15,
    "Toward the gyro wavelength the X ray's turn sinks to the base of the layer.",
    "rückt",
)
def x_near_gyro(model: Model) -> Evidence:
    rays = model.rays("X", (0.0, *SPARSE_DEG[1:]), setups=model.wavelengths([_NEAR_GYRO_Y]))
    vertical, *_ = rays
    return Evidence(
        vertical.apex_height_km,
        "km",
        f"The vertical X ray's turn. We ask for under {_AT_THE_BASE:.0%} of the O ray's depth.",
        rays.sweep(lambda ray: ray.depth_km < _AT_THE_BASE * ray.like(mode="O").depth_km),
    )


@Statement(
    "x-above-gyro",
    _HERE,
    15,
    "Beyond the gyro wavelength, the X ray turns above the O ray and often takes a complicated "
    "path.",
    "wird",
)
def x_above_gyro(model: Model) -> Evidence:
    rays = model.rays_with_Y("X", BEYOND_GYRO_Y)
    turns = [len(ray.turns) for ray in rays]
    several = sum(count > 1 for count in turns)
    return Evidence(
        max(turns),
        "turns",
        f"The most in one path; {several} of {len(turns)} paths have more than one.",
        rays.sweep(lambda ray: ray.depth_km > ray.like(mode="O").depth_km).provided(several),
    )
