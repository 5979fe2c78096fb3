"""How high the rays turn, and the dead zone that follows from it."""

import math

from poeverlein.medium.layers import ParabolicLayer
from poeverlein.paper.measures import DISTINCT_KM, turns_below_steeper
from poeverlein.paper.model import Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import MERIDIAN, Case

_HERE = Heading.EXAMPLES
_MUCH = 0.2
"""The share of the depth in the layer that divides "a little higher" from "much lower"."""

_BARELY_X, _WEAKER_X = 1 - 1e-5, 0.9
"""The peaks of two layers: one that only just lets the vertical O ray through, and a weaker one."""


def _in_meridian(case: Case) -> bool:
    """His premise for the rays that he describes (C, Data and assumptions)."""
    return case.azimuth_deg in MERIDIAN


def _above_field_free_km(ray: ModelRay) -> float:
    return ray.apex_height_km - ray.field_free.apex_height_km


@Statement(
    "apex-falls",
    _HERE,
    6,
    "Beyond the cusp limit, the meridian O ray's apex falls as the incidence grows.",
    "nimmt",
)
def apex_falls(model: Model) -> Evidence:
    trial = model.rays("O", model.beyond_limit_deg, MERIDIAN).sweep(turns_below_steeper)
    return Evidence(model.ray("O", 45.0).apex_height_km, "km", "The apex at 45°.", trial)


@Statement(
    "o-above-field-free",
    _HERE,
    8,
    "An oblique O ray turns a little higher than it would without a field.",
    "ist",
)
def o_above_field_free(model: Model) -> Evidence:
    # This and the next statement are the halves of one comparison, so they have one domain.
    little_km = _MUCH * model.vertical.depth_km
    east_km = _above_field_free_km(model.example.like(azimuth_deg=90.0))
    return Evidence(
        _above_field_free_km(model.example),
        "km",
        f"The gain at 20° in the meridian. In the west-east plane it is {east_km:z.2f} km.",
        model.every_ray("O").sweep(
            lambda ray: DISTINCT_KM < _above_field_free_km(ray) < little_km, claimed=_in_meridian
        ),
    )


@Statement(
    "x-below-field-free",
    _HERE,
    9,
    "An X ray turns much lower than it would without a field.",
    "wird",
)
def x_below_field_free(model: Model) -> Evidence:
    def share_less(ray: ModelRay) -> float:
        return 1 - ray.depth_km / ray.field_free.depth_km

    rays = model.rays("X", (0.0,)) | model.every_ray("X")
    least = min(map(share_less, rays))
    return Evidence(
        model.ray("X", 0.0).apex_height_km,
        "km",
        f"The vertical X ray's turn. We ask for {_MUCH:.0%} less depth in the layer; the least "
        f"that we find in any plane is {least:.0%}.",
        rays.sweep(lambda ray: share_less(ray) > _MUCH, claimed=_in_meridian),
    )


@Statement(
    "x-apex-falls",
    _HERE,
    10,
    "The X ray behaves more normally: its apex falls from the first degree on.",
    "ist",
)
def x_apex_falls(model: Model) -> Evidence:
    return Evidence(
        model.ray("X", 0.0).apex_height_km - model.ray("X", 10.0).apex_height_km,
        "km",
        "How far it has sunk at 10°.",
        model.every_ray("X").sweep(turns_below_steeper),
    )


@Statement(
    "dead-zone-line",
    _HERE,
    11,
    "The O ray's smallest dead zone is a north-south line, which then grows into an area.",
    "ist",
)
def dead_zone_line(model: Model) -> Evidence:
    def eastward(peak_X: float) -> ModelRay:
        layer = ParabolicLayer(model.setup.frequency_mhz * math.sqrt(peak_X), 300, 100)
        return model.ray("O", 1.0, 90.0, model.changed(profile=layer))

    limit, east = model.limit_deg, eastward(_BARELY_X)

    def escapes_only_in_the_cone(ray: ModelRay) -> bool:
        in_cone = ray.azimuth_deg in MERIDIAN and ray.incidence_deg < limit
        return ray.outcome == ("escaped" if in_cone else "landed")

    angles = 0.3 * limit, 0.9 * limit, min(2 * limit, 60)
    setups = {f"a peak at X = {_BARELY_X}": east.setup}
    rays = model.rays("O", angles, (0.0, 30.0, 90.0, 180.0), setups)
    return Evidence(
        east.range_km,
        "km",
        "Where the west-east ray at 1° lands, while the whole cone of meridian rays escapes. Under "
        f"a peak at X = {_WEAKER_X} it has to escape too.",
        rays.sweep(escapes_only_in_the_cone).provided(eastward(_WEAKER_X).outcome == "escaped"),
    )
