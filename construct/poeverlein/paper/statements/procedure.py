"""What the graphical procedure rests on, and what he puts its results down to."""

import math

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.medium.index import last_level
from poeverlein.medium.setup import Mode, sin_deg
from poeverlein.paper.measures import DISTINCT_KM, EQUAL_KM, angles_to_poynting_deg, reverses
from poeverlein.paper.model import LONGER_WAVES_Y, Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import OBLIQUE_DEG, STEEP_DEG, Trial
from poeverlein.rays.drawings import HandDrawing

_SAME_DIRECTION_DEG = 0.1
"""A path's tangent is known to this, from its points."""

_DISTINCT_DEG = 1e-3
"""Two directions that the formulas give count as different by this."""

_NEAR_SHARE = 0.01
"""A polygon approximates a ray if their ranges agree to this share."""

_VERY_NEAR_KM = 2.0
"""The depth below a turn that we call so."""

_RAPID = 0.25
"""The change within one wavelength that we call so."""


@Statement(
    "double-refraction",
    Heading.INTRODUCTION,
    2,
    "The field splits a ray into two components, which take different paths.",
    "verursacht",
)
def double_refraction(model: Model) -> Evidence:
    def apart_km(ray: ModelRay) -> float:
        return abs(ray.apex_height_km - ray.like(mode="X").apex_height_km)

    return Evidence(
        apart_km(model.example),
        "km",
        "How far apart in height the two turn at 20°.",
        model.every_ray("O").sweep(lambda ray: apart_km(ray) > DISTINCT_KM),
    )


@Statement(
    "ray-leaves-wave-normal",
    Heading.FORMULAS,
    8,
    "The ray's direction departs from the wave normal.",
    "weicht",
)
def ray_leaves_wave_normal(model: Model) -> Evidence:
    def largest_deg(ray: ModelRay) -> float:
        gap = np.linalg.norm(ray.polarisation.poynting - ray.polarisation.wave_normal, axis=1).max()
        return math.degrees(2 * math.asin(gap / 2))

    return Evidence(
        largest_deg(model.example),
        "deg",
        "The largest angle between the two along the O ray at 20°.",
        model.every_ray().sweep(lambda ray: largest_deg(ray) > _DISTINCT_DEG),
    )


@Statement(
    "normal-is-poynting",
    Heading.PROCEDURE,
    15,
    "The normal of the index surface is the direction of the mean Poynting vector.",
    "hat",
)
def normal_is_poynting(model: Model) -> Evidence:
    return Evidence(
        float(np.median(angles_to_poynting_deg(model.example))),
        "deg",
        "The median angle between the path and the Poynting vector, along the O ray at 20°.",
        model.every_ray().sweep(lambda r: angles_to_poynting_deg(r).max() < _SAME_DIRECTION_DEG),
    )


@Statement(
    "polygon-approximates",
    Heading.PROCEDURE,
    18,
    "A polygon of the normals, with a parabola over the turn, approximates the ray.",
    "erhält",
)
def polygon_approximates(model: Model) -> Evidence:
    rays, drawing = model.rays("OX"), HandDrawing()
    miss_km = {}
    for ray in rays:
        polygon = ray_on(Sheet.of(ray.setup, ray.mode), ray.incidence_deg, drawing)
        miss_km[ray] = abs(polygon.range_km - ray.range_km)
    return Evidence(
        max(miss_km.values()),
        "km",
        f"The most by which the 1948 drawing, with its {drawing.curves} curves, misses the range "
        f"of one of these rays. We ask for {_NEAR_SHARE:.0%} of each range.",
        rays.sweep(lambda ray: miss_km[ray] < _NEAR_SHARE * ray.range_km),
    )


@Statement(
    "touching-turn-horizontal",
    Heading.PROCEDURE,
    21,
    "Where the line touches the last curve, the ray turns horizontally.",
    "folgt",
)
def touching_turn_horizontal(model: Model) -> Evidence:
    def slope_deg(ray: ModelRay) -> float:
        return abs(math.degrees(math.asin(ray.polarisation.poynting[ray.apex_index, 2])))

    return Evidence(
        slope_deg(model.ray("X", 20.0)),
        "deg",
        "The slope of the energy flow at the apex of the X ray at 20°. Cusps are left out.",
        model.every_ray().sweep(lambda ray: reverses(ray) or slope_deg(ray) < _SAME_DIRECTION_DEG),
    )


@Statement(
    "curve-collapses",
    Heading.PROCEDURE,
    21,
    "At X = 1 the O curve collapses to a straight line, which no other last curve does.",
    "entartet ist",
    by="formula",
)
def curve_collapses(model: Model) -> Evidence:
    def width_over_length(mode: Mode, Y: float) -> float:
        just_below = last_level(mode, Y) - 1e-10
        across, along = model.index_squared(mode, just_below, Y, [np.pi / 2, 0])
        return math.sqrt(abs(across / along))

    holds = all(
        width_over_length("O", Y) < 1e-3 < width_over_length("X", Y) for Y in LONGER_WAVES_Y
    )
    tried = f"the last curves of O and X, with Y from {LONGER_WAVES_Y[0]} to {LONGER_WAVES_Y[-1]}"
    return Evidence(
        width_over_length("O", model.setup.Y),
        "",
        "The O curve's width over its length, just below X = 1.",
        Trial(tried, holds),
    )


def _change_per_wavelength(ray: ModelRay) -> Floats:
    """Of the index vector as a share, or of the axis ratio, over each step of the path."""
    q = ray.path.n_vertical
    n = np.hypot(sin_deg(ray.incidence_deg), (q[1:] + q[:-1]) / 2)
    change = np.maximum(abs(np.diff(q)) / n, abs(np.diff(ray.polarisation.axis_ratio)))
    length_m = 1e3 * np.linalg.norm(np.diff(ray.points_km, axis=0), axis=1)
    return np.asarray(change * ray.setup.wavelength_m / n / np.maximum(length_m, 1e-9))


@Statement(
    "rapid-change-near-turn",
    Heading.PARTIAL,
    3,
    "Only very near a turn does the wave change within a wavelength, so that ray theory fails.",
    "findet",
)
def rapid_change_near_turn(model: Model) -> Evidence:
    def fastest_below_the_top(ray: ModelRay) -> float:
        below = ray.path.height_km[1:] < ray.apex_height_km - _VERY_NEAR_KM
        return float(_change_per_wavelength(ray)[below].max())

    return Evidence(
        fastest_below_the_top(model.example),
        "",
        f"The largest change in one wavelength along the O ray at 20°, over {_VERY_NEAR_KM:g} km "
        f"below its apex. We call {_RAPID} rapid.",
        model.every_ray().sweep(lambda ray: fastest_below_the_top(ray) < _RAPID),
    )


@Statement(
    "rapid-change-at-cusps",
    Heading.PARTIAL,
    3,
    "Such rapid changes, as of the wave normal's direction, occur chiefly on the cusped rays.",
    "findet",
)
def rapid_change_at_cusps(model: Model) -> Evidence:
    # Rays are counted, so the steep ones are evenly spaced. Southward they are the same paths.
    angles = sorted({*range(1, math.ceil(STEEP_DEG)), *OBLIQUE_DEG})
    rays = model.rays("OX", angles)
    # For each cusped ray and each smooth one, whether it changes rapidly.
    cusped, smooth = (
        [_change_per_wavelength(r).max() > _RAPID for r in rays if reverses(r) == has_cusp]
        for has_cusp in (True, False)
    )
    on_cusped, on_smooth = cusped.count(True), smooth.count(True)
    return Evidence(
        on_cusped,
        "rays",
        f"The cusped rays that change by over {_RAPID} in one wavelength, of {len(cusped)}. So do "
        f"{on_smooth} of {len(smooth)} smooth rays. For chiefly we ask that most cusped rays do, "
        "that most smooth ones do not, and that the cusped ones are the greater number.",
        Trial(
            "O and X northward, at every degree of his steep rays and at the usual flatter angles",
            2 * on_cusped > len(cusped) and 2 * on_smooth < len(smooth),
            "" if on_cusped > on_smooth else "As many smooth rays change rapidly, or more.",
        ),
    )


@Statement(
    "oddities-need-field",
    Heading.CONCLUSION,
    1,
    "The odd shapes are the field's doing: without it there is no cusp and no lopsided path.",
    "kommen",
)
def oddities_need_field(model: Model) -> Evidence:
    example = model.ray("O", 10.0).field_free
    rays = model.rays("O", setups={"no field": example.setup})
    return Evidence(
        example.lopsidedness_km,
        "km",
        "The apex off the midpoint at 10°, without a field.",
        rays.sweep(lambda ray: not reverses(ray) and ray.lopsidedness_km < EQUAL_KM),
    )
