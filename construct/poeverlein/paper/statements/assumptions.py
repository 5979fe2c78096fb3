"""His data, how far they may be changed, and the paths without a field."""

import math
from dataclasses import replace

from poeverlein.medium.constants import LIGHT_M_MHZ
from poeverlein.paper.bench import Bench
from poeverlein.paper.case import WAVELENGTH_M
from poeverlein.paper.measures import EQUAL_KM
from poeverlein.paper.statement import FORMULA, RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import SPARSE_DEG, Domain, Trial, sweep
from poeverlein.rays.ray import MEASURES, Ray

_TALLER = 1.5
"""The factor of his own example."""


@Statement(
    "frequency",
    Heading.DATA,
    1,
    "A wavelength of 80 m is a frequency of 3.75 MHz.",
    "sind",
    printed="3.75",
).by(FORMULA)
def frequency(bench: Bench) -> Evidence:
    return Evidence(LIGHT_M_MHZ / WAVELENGTH_M, "MHz", "The frequency.", Trial("today's constants"))


@Statement(
    "gyro-wavelength",
    Heading.DATA,
    2,
    "In a field of 0.5 oersted the gyro wavelength is 214 m.",
    "ist",
    printed="214",
).by(FORMULA)
def gyro_wavelength(bench: Bench) -> Evidence:
    wavelength = LIGHT_M_MHZ / bench.setup.gyrofrequency_mhz
    return Evidence(wavelength, "m", "The gyro wavelength.", Trial("today's constants"))


@Statement(
    "scaling",
    Heading.DATA,
    3,
    "Multiplying all heights by one factor scales the paths by it.",
    "darf",
).by(RAYS)
def scaling(bench: Bench) -> Evidence:
    layer = bench.layer
    taller = replace(layer, height_km=_TALLER * layer.height_km, base_km=_TALLER * layer.base_km)

    def departure_km(ray: Ray) -> float:
        scaled = bench.like(ray, setup=replace(bench.setup, profile=taller))
        return float(max(abs(getattr(scaled, m) - _TALLER * getattr(ray, m)) for m in MEASURES))

    trial = sweep(bench.ray, lambda r: departure_km(r) < EQUAL_KM, Domain("OX", SPARSE_DEG))
    note = (
        f"The largest departure of any distance of the O ray at 20°, with heights times {_TALLER}."
    )
    return Evidence(departure_km(bench.ray("O", 20.0)), "km", note, trial)


@Statement(
    "field-free-parabola",
    Heading.FIELD_FREE,
    2,
    "Without a field the paths are parabolas, whose depth in the layer goes as cos²φ₀.",
    "sind",
).by(RAYS)
def field_free_parabola(bench: Bench) -> Evidence:
    no_field = replace(bench.setup, field_nt=0.0)
    depth = bench.depth_km(bench.ray("O", 0.0, 0.0, no_field))

    def is_parabola(ray: Ray) -> bool:
        phi, inside = math.radians(ray.incidence_deg), ray.path.X > 0
        from_apex = ray.path.range_km[inside] - ray.apex_range_km
        parabola = depth * math.cos(phi) ** 2 - from_apex**2 / (4 * depth * math.sin(phi) ** 2)
        miss = (ray.path.height_km[inside] - bench.layer.base_km - parabola) * math.sin(phi)
        return bool(abs(miss).max() < EQUAL_KM)

    trial = sweep(bench.ray, is_parabola, Domain("O", setups={"no field": no_field}))
    return Evidence(bench.ray("O", 30.0, 0.0, no_field).range_km, "km", "The range at 30°.", trial)
