"""What changes with the wavelength. The cusp limit's part in that is in `cusps`."""

from collections.abc import Callable
from dataclasses import replace

from poeverlein.medium.setup import Setup
from poeverlein.paper.bench import ALL_Y, BEYOND_GYRO_Y, LONGER_WAVES_Y, Bench
from poeverlein.paper.measures import lopsidedness_km
from poeverlein.paper.statement import RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import SPARSE_DEG, Domain, Trial, before, each, sweep
from poeverlein.rays.ray import Ray

_HERE = Heading.EXAMPLES
_ROUNDING = 1e-6
_NEAR_GYRO_Y = 0.999
_AT_THE_BASE = 0.01
"""As a share of the O ray's depth in the layer."""


def _shorter_wave(bench: Bench, ray: Ray) -> Setup:
    return bench.with_Y(before(round(ray.setup.Y, 6), ALL_Y))


def _beside_shorter_wave(bench: Bench, is_true: Callable[[Ray, Ray], bool]) -> Trial:
    """Compare each ray with the next shorter wave's. He sets X beyond the gyro wavelength apart."""
    return sweep(
        bench.ray,
        lambda ray: is_true(ray, bench.like(ray, setup=_shorter_wave(bench, ray))),
        Domain("O", SPARSE_DEG, setups=bench.wavelengths(*ALL_Y[1:])),
        Domain("X", SPARSE_DEG, setups=bench.wavelengths(*LONGER_WAVES_Y[1:])),
    )


@Statement(
    "field-over-frequency",
    _HERE,
    14,
    "The field's influence is stronger for longer waves: it goes by the ratio of the gyrofrequency "
    "to the wave's frequency.",
    "ist",
).by(RAYS)
def field_over_frequency(bench: Bench) -> Evidence:
    setup, layer = bench.setup, bench.layer
    share = 0.5 if setup.frequency_mhz > 1 else 2.0  # whichever stays within the limits
    alike = replace(
        setup,
        frequency_mhz=share * setup.frequency_mhz,
        field_nt=share * setup.field_nt,
        profile=replace(layer, plasma_frequency_mhz=share * layer.plasma_frequency_mhz),
    )

    def split(x: Ray) -> float:
        """By what share of its depth the O ray goes deeper than the X ray."""
        return 1 - bench.depth_km(x) / bench.depth_km(bench.like(x, mode="O"))

    def splits_more(x: Ray) -> bool:
        return split(x) > split(bench.like(x, setup=_shorter_wave(bench, x))) + _ROUNDING

    longer = Domain("X", SPARSE_DEG, setups=bench.wavelengths(*LONGER_WAVES_Y[1:]))
    his = bench.ray("X", 20.0)
    note = (
        "The share by which the X ray at 20° goes less deep than the O ray. It has to grow with Y, "
        f"and to stay the same with the field and all frequencies times {share:g}."
    )
    same = abs(split(bench.like(his, setup=alike)) - split(his)) < _ROUNDING
    return Evidence(split(his), "", note, sweep(bench.ray, splits_more, longer).provided(same))


@Statement(
    "asymmetry-wavelength",
    _HERE,
    14,
    "At a given incidence, the part in the layer is more lopsided for longer waves.",
    "ist",
).by(RAYS)
def asymmetry_wavelength(bench: Bench) -> Evidence:
    def skew(ray: Ray) -> float:
        return lopsidedness_km(ray) / bench.depth_km(ray)

    trial = _beside_shorter_wave(bench, lambda ray, shorter: skew(ray) > skew(shorter) + _ROUNDING)
    note = "The apex off the midpoint over the depth in the layer, for O at 20° and Y = 0.9."
    return Evidence(skew(bench.ray("O", 20.0, 0.0, bench.with_Y(0.9))), "", note, trial)


@Statement(
    "long-waves-shallower", _HERE, 14, "Longer waves enter the layer less deeply.", "dringt"
).by(RAYS)
def long_waves_shallower(bench: Bench) -> Evidence:
    trial = _beside_shorter_wave(
        bench, lambda ray, shorter: ray.apex_height_km < shorter.apex_height_km
    )
    apex = bench.ray("O", 20.0, 0.0, bench.with_Y(0.9)).apex_height_km
    return Evidence(apex, "km", "The O apex at 20° and Y = 0.9.", trial)


@Statement(
    "x-near-gyro",
    _HERE,
    15,
    "Toward the gyro wavelength the X ray's turn sinks to the base of the layer.",
    "rückt",
).by(RAYS)
def x_near_gyro(bench: Bench) -> Evidence:
    def is_at_base(ray: Ray) -> bool:
        return bench.depth_km(ray) < _AT_THE_BASE * bench.depth_km(bench.like(ray, mode="O"))

    near = Domain("X", (0.0, *SPARSE_DEG[1:]), setups=bench.wavelengths(_NEAR_GYRO_Y))
    height = bench.ray("X", 0.0, 0.0, bench.with_Y(_NEAR_GYRO_Y)).apex_height_km
    note = f"The vertical X ray's turn. We ask for under {_AT_THE_BASE:.0%} of the O ray's depth."
    return Evidence(height, "km", note, sweep(bench.ray, is_at_base, near))


@Statement(
    "x-above-gyro",
    _HERE,
    15,
    "Beyond the gyro wavelength, the X ray turns above the O ray and often takes a complicated "
    "path.",
    "wird",
).by(RAYS)
def x_above_gyro(bench: Bench) -> Evidence:
    def turns_higher(ray: Ray) -> bool:
        return ray.apex_height_km > bench.like(ray, mode="O").apex_height_km

    beyond = Domain("X", SPARSE_DEG, setups=bench.wavelengths(*BEYOND_GYRO_Y))
    turns = [len(ray.turns) for ray in each(bench.ray, beyond)]
    several = sum(count > 1 for count in turns)
    note = f"The most in one path; {several} of {len(turns)} paths have more than one."
    trial = sweep(bench.ray, turns_higher, beyond)
    return Evidence(max(turns), "turns", note, trial.provided(several))
