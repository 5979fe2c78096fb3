"""His data, how far they may be changed, and the paths without a field."""

import math
from dataclasses import replace

from poeverlein.medium.constants import LIGHT_M_MHZ
from poeverlein.paper.case import WAVELENGTH_M
from poeverlein.paper.measures import EQUAL_KM
from poeverlein.paper.model import Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import SPARSE_DEG, Trial
from poeverlein.rays.ray import MEASURES

_TALLER = 1.5
"""The factor of his own example."""


@Statement(
    "frequency",
    Heading.DATA,
    1,
    "A wavelength of 80 m is a frequency of 3.75 MHz.",
    "sind",
    printed="3.75",
    by="formula",
)
def frequency(model: Model) -> Evidence:
    return Evidence(LIGHT_M_MHZ / WAVELENGTH_M, "MHz", "The frequency.", Trial("today's constants"))


@Statement(
    "gyro-wavelength",
    Heading.DATA,
    2,
    "In a field of 0.5 oersted the gyro wavelength is 214 m.",
    "ist",
    printed="214",
    by="formula",
)
def gyro_wavelength(model: Model) -> Evidence:
    wavelength = LIGHT_M_MHZ / model.setup.gyrofrequency_mhz
    return Evidence(wavelength, "m", "The gyro wavelength.", Trial("today's constants"))


@Statement(
    "scaling",
    Heading.DATA,
    3,
    "Multiplying all heights by one factor scales the paths by it.",
    "darf",
)
def scaling(model: Model) -> Evidence:
    layer = model.layer
    taller = replace(layer, height_km=_TALLER * layer.height_km, base_km=_TALLER * layer.base_km)

    def departure_km(ray: ModelRay) -> float:
        scaled = ray.like(setup=model.changed(profile=taller))
        return float(max(abs(getattr(scaled, m) - _TALLER * getattr(ray, m)) for m in MEASURES))

    return Evidence(
        departure_km(model.example),
        "km",
        f"The largest departure of any distance of the O ray at 20°, with heights times {_TALLER}.",
        model.rays("OX", SPARSE_DEG).sweep(lambda ray: departure_km(ray) < EQUAL_KM),
    )


@Statement(
    "field-free-parabola",
    Heading.FIELD_FREE,
    2,
    "Without a field the paths are parabolas, whose depth in the layer goes as cos²φ₀.",
    "sind",
)
def field_free_parabola(model: Model) -> Evidence:
    vertical = model.vertical.field_free
    depth = vertical.depth_km

    def is_parabola(ray: ModelRay) -> bool:
        phi = math.radians(ray.incidence_deg)
        x, _, height = ray.points_km[ray.path.X > 0].T
        drop = (x - ray.apex_range_km) ** 2 / (4 * depth * math.sin(phi) ** 2)
        parabola = model.layer.base_km + depth * math.cos(phi) ** 2 - drop
        return bool(abs(height - parabola).max() * math.sin(phi) < EQUAL_KM)

    trial = model.rays("O", setups={"no field": vertical.setup}).sweep(is_parabola)
    return Evidence(vertical.like(incidence_deg=30.0).range_km, "km", "The range at 30°.", trial)
