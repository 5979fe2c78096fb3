"""What changes with the wavelength. The cusp limit's part in that is in `cusps`."""

from collections.abc import Callable
from dataclasses import replace

from poeverlein.paper.bench import BEYOND_GYRO_Y, LONGER_WAVES_Y, Bench
from poeverlein.paper.measures import EQUAL_KM, lopsidedness_km
from poeverlein.paper.statement import RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import SPARSE_DEG, Domain, Trial, before, sweep
from poeverlein.rays.results import MEASURES, Ray

_HERE = Heading.EXAMPLES
_ALL_Y = *LONGER_WAVES_Y, *BEYOND_GYRO_Y
_ROUNDING = 1e-6
_NEAR_GYRO_Y = 0.999
_AT_THE_BASE = 0.01
"""As a share of the O ray's depth in the layer."""


def _beside_shorter_wave(bench: Bench, is_true: Callable[[Ray, Ray], bool]) -> Trial:
    """Compare each ray with the next shorter wave's. He sets X beyond the gyro wavelength apart."""

    def compare(ray: Ray) -> bool:
        shorter = bench.with_Y(before(round(ray.setup.Y, 6), _ALL_Y))
        return is_true(ray, bench.like(ray, setup=shorter))

    return sweep(
        bench.ray,
        compare,
        Domain("O", SPARSE_DEG, setups=bench.wavelengths(*_ALL_Y[1:])),
        Domain("X", SPARSE_DEG, setups=bench.wavelengths(*LONGER_WAVES_Y[1:])),
    )


@Statement(
    "field-over-frequency",
    _HERE,
    14,
    "The field's influence depends on the ratio of the gyrofrequency to the wave's frequency.",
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

    def departure_km(ray: Ray) -> float:
        other = bench.like(ray, setup=alike)
        return float(max(abs(getattr(other, name) - getattr(ray, name)) for name in MEASURES))

    trial = sweep(bench.ray, lambda r: departure_km(r) < EQUAL_KM, Domain("OX", SPARSE_DEG))
    note = (
        f"The largest change in the O ray at 20°, with the field and the wave and plasma "
        f"frequencies all times {share:g}."
    )
    return Evidence(departure_km(bench.ray("O", 20.0)), "km", note, trial)


@Statement(
    "asymmetry-wavelength",
    _HERE,
    14,
    "At a given incidence, the part in the layer is more lopsided for longer waves.",
).by(RAYS)
def asymmetry_wavelength(bench: Bench) -> Evidence:
    def skew(ray: Ray) -> float:
        return lopsidedness_km(ray) / bench.depth_km(ray)

    trial = _beside_shorter_wave(bench, lambda ray, shorter: skew(ray) > skew(shorter) + _ROUNDING)
    note = "The apex off the midpoint over the depth in the layer, for O at 20° and Y = 0.9."
    return Evidence(skew(bench.ray("O", 20.0, 0.0, bench.with_Y(0.9))), "", note, trial)


@Statement("long-waves-shallower", _HERE, 14, "Longer waves enter the layer less deeply.").by(RAYS)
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
).by(RAYS)
def x_above_gyro(bench: Bench) -> Evidence:
    def turns_higher(ray: Ray) -> bool:
        return ray.apex_height_km > bench.like(ray, mode="O").apex_height_km

    beyond = Domain("X", SPARSE_DEG, setups=bench.wavelengths(*BEYOND_GYRO_Y))
    turns = [len(bench.ray(*case[:4]).turns) for case in beyond]
    several = sum(count > 1 for count in turns)
    note = f"The most in one path; {several} of {len(turns)} paths have more than one."
    trial = sweep(bench.ray, turns_higher, beyond)
    return Evidence(max(turns), "turns", note, trial.provided(several))
