"""The vertical ray."""

from functools import partial

import numpy as np

from poeverlein.medium.index import group_product, index_squared, last_level
from poeverlein.medium.layers import ParabolicLayer
from poeverlein.paper.measures import EQUAL_KM, distance_km, meeting_height_km, rises, turns_at
from poeverlein.paper.model import LONGER_WAVES_Y, Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import Case, Domain, Trial
from poeverlein.studies.drafting_error import draw_many_times

_HERE = Heading.EXAMPLES
_MUCH_LARGER = 3
"""The factor that we call so."""

_SHARES_OF_CRITICAL = 0.8, 0.95, 0.99, 0.999
"""The wave's frequency over the layer's critical one. The turn comes ever nearer to the peak."""


def _wavelengths(model: Model, modes: str) -> Domain[ModelRay]:
    return model.rays(modes, (0.0,), setups={"": None, **model.wavelengths(LONGER_WAVES_Y)})


def _dips(model: Model, modes: str, *dips_deg: float) -> Domain[ModelRay]:
    setups = {f"dip {dip:g}°": model.changed(dip_deg=dip) for dip in dips_deg}
    return model.rays(modes, (0.0,), setups=setups)


def _vertical_rays(model: Model, modes: str = "OX") -> Domain[ModelRay]:
    """A vertical field is left out: there the vertical ray is the special case."""
    return _wavelengths(model, modes) | _dips(model, modes, 0, 15, 45, 80)


@Statement(
    "vertical-deflected",
    Heading.INTRODUCTION,
    2,
    "Even a vertical ray is deflected, so that neither component turns in the zenith.",
    "abgelenkt wird",
)
def vertical_deflected(model: Model) -> Evidence:
    def has_slanting_field(case: Case) -> bool:
        """As his has. At the equator and the pole, neither side can be preferred."""
        return rays.by_case[case].setup.dip_deg % 90 != 0

    rays = _vertical_rays(model) | _dips(model, "OX", 90)
    return Evidence(
        abs(model.vertical.apex_range_km - model.ray("X", 0.0).apex_range_km),
        "km",
        "How far apart O and X turn, from north to south.",
        rays.sweep(lambda ray: abs(ray.apex_range_km) > EQUAL_KM, claimed=has_slanting_field),
    )


@Statement(
    "o-vertical-height",
    Heading.FORMULAS,
    4,
    "The vertical O ray turns at the height that it would reach without a field.",
    "reflektiert wird",
)
def o_vertical_height(model: Model) -> Evidence:
    return Evidence(
        meeting_height_km(model.vertical),
        "km",
        "Where the climbing and the descending wave meet, judged from below.",
        _vertical_rays(model, "O").sweep(lambda r: turns_at(r, meeting_height_km(r.field_free))),
    )


@Statement("vertical-retrace", _HERE, 2, "A vertical ray comes back along its own path.", "geht")
def vertical_retrace(model: Model) -> Evidence:
    def gap_km(ray: ModelRay) -> float:
        return distance_km(ray.points_km[: ray.apex_index + 1], ray.points_km[ray.apex_index :])

    return Evidence(
        gap_km(model.vertical),
        "km",
        "The largest distance between the O ray's climb and its descent.",
        _vertical_rays(model).sweep(lambda ray: gap_km(ray) < EQUAL_KM),
    )


@Statement(
    "vertical-delay",
    _HERE,
    2,
    "A vertical echo's delay can be computed as usual, ignoring the deflection.",
    "ist",
    place="footnote to paragraph 2",
)
def vertical_delay(model: Model) -> Evidence:
    nodes, weights = np.polynomial.legendre.leggauss(200)
    s = (nodes + 1) / 2  # the square root of the depth below the turn, as a share

    def excess_km(ray: ModelRay) -> float:
        Y, cos2 = ray.setup.Y, ray.setup.field_direction()[2] ** 2
        wave = ray.mode, last_level(ray.mode, Y) * (1 - s * s), Y, 1 - cos2, cos2
        group_index = group_product(*wave) / np.sqrt(index_squared(*wave))
        usual = model.layer.base_km + ray.depth_km * float((weights * s) @ group_index)
        return abs(ray.group_path_km / 2 - usual)

    return Evidence(
        excess_km(model.vertical),
        "km",
        "Half the O ray's group path, less the integral of the group index over height.",
        _vertical_rays(model).sweep(lambda ray: excess_km(ray) < EQUAL_KM),
    )


@Statement(
    "vertical-o-deflection",
    _HERE,
    3,
    "The vertical O ray turns 11 km north of the zenith.",
    "beträgt",
    printed="11",
)
def vertical_o_deflection(model: Model) -> Evidence:
    return Evidence(
        model.vertical.apex_range_km,
        "km",
        "How far north of the zenith the vertical O ray turns.",
        Trial("his data"),
        partial(draw_many_times, model.setup, "O", 0.0, "apex_range_km"),
    )


@Statement(
    "vertical-x-deflection",
    _HERE,
    3,
    "The vertical X ray leans south, and by less than the O ray leans north.",
    "wird",
)
def vertical_x_deflection(model: Model) -> Evidence:
    trial = _wavelengths(model, "X").sweep(
        lambda ray: 0 < -ray.apex_range_km < ray.like(mode="O").apex_range_km
    )
    return Evidence(model.ray("X", 0.0).apex_range_km, "km", "Negative is south.", trial)


@Statement(
    "deflection-near-peak",
    _HERE,
    3,
    "The deflection would be much larger for a reflection near a layer's peak.",
    "wäre",
)
def deflection_near_peak(model: Model) -> Evidence:
    usual = model.vertical

    def deflection_km(share: float) -> float:
        """In a parabolic layer that begins as his does, with its base and its gradient."""
        half = 2 * usual.depth_km / share**2
        layer = ParabolicLayer(model.setup.frequency_mhz / share, model.layer.base_km + half, half)
        return abs(usual.like(setup=model.changed(profile=layer)).apex_range_km)

    deflections = [deflection_km(share) for share in _SHARES_OF_CRITICAL]
    holds = rises(deflections) and deflections[-1] > _MUCH_LARGER * abs(usual.apex_range_km)
    low, *_, high = _SHARES_OF_CRITICAL
    tried = f"the vertical O ray at {low} to {high} of a parabolic layer's critical frequency"
    return Evidence(
        deflections[-1],
        "km",
        f"The largest deflection. We ask for {_MUCH_LARGER} times that in his layer.",
        Trial(tried, holds),
    )
