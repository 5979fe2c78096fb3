"""What the graphical procedure rests on, and what he puts its results down to."""

import math
from dataclasses import replace

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.fans.fan import draw_fan
from poeverlein.medium.index import MODES, Mode, last_level
from poeverlein.paper.bench import LONGER_WAVES_Y, Bench
from poeverlein.paper.measures import (
    DISTINCT_KM,
    EQUAL_KM,
    angles_to_path_deg,
    lopsidedness_km,
    points_km,
    reverses,
)
from poeverlein.paper.statement import FORMULA, RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import EVERY_RAY, OBLIQUE_DEG, STEEP_DEG, Domain, Trial, each, sweep
from poeverlein.rays.drawings import HandDrawing
from poeverlein.rays.ray import Ray

_SAME_DIRECTION_DEG = 0.1
_NEAR_SHARE = 0.01
"""A polygon approximates a ray if their ranges agree to this share."""

_VERY_NEAR_KM = 2.0
_RAPID = 0.25


@Statement(
    "double-refraction",
    Heading.INTRODUCTION,
    2,
    "The field splits a ray into two components, which take different paths.",
    "verursacht",
).by(RAYS)
def double_refraction(bench: Bench) -> Evidence:
    def apart_km(ray: Ray) -> float:
        return abs(ray.apex_height_km - bench.like(ray, mode="X").apex_height_km)

    trial = sweep(bench.ray, lambda r: apart_km(r) > DISTINCT_KM, replace(EVERY_RAY, modes="O"))
    note = "How far apart in height the two turn at 20°."
    return Evidence(apart_km(bench.ray("O", 20.0)), "km", note, trial)


@Statement(
    "ray-leaves-wave-normal",
    Heading.FORMULAS,
    8,
    "The ray's direction departs from the wave normal.",
    "weicht",
).by(RAYS)
def ray_leaves_wave_normal(bench: Bench) -> Evidence:
    def largest_deg(ray: Ray) -> float:
        wave = bench.polarisation(ray)
        gap = np.linalg.norm(wave.poynting - wave.wave_normal, axis=1).max()
        return math.degrees(2 * math.asin(gap / 2))

    trial = sweep(bench.ray, lambda ray: largest_deg(ray) > 1e-3, EVERY_RAY)
    note = "The largest angle between the two along the O ray at 20°."
    return Evidence(largest_deg(bench.ray("O", 20.0)), "deg", note, trial)


@Statement(
    "normal-is-poynting",
    Heading.PROCEDURE,
    15,
    "The normal of the index surface is the direction of the mean Poynting vector.",
    "hat",
).by(RAYS)
def normal_is_poynting(bench: Bench) -> Evidence:
    def angles_deg(ray: Ray) -> Floats:
        return angles_to_path_deg(ray, bench.polarisation(ray).poynting)

    trial = sweep(bench.ray, lambda ray: angles_deg(ray).max() < _SAME_DIRECTION_DEG, EVERY_RAY)
    note = "The median angle between the path and the Poynting vector, along the O ray at 20°."
    return Evidence(float(np.median(angles_deg(bench.ray("O", 20.0)))), "deg", note, trial)


@Statement(
    "polygon-approximates",
    Heading.PROCEDURE,
    18,
    "A polygon of the normals, with a parabola over the turn, approximates the ray.",
    "erhält",
).by(RAYS)
def polygon_approximates(bench: Bench) -> Evidence:
    angles, drawing = np.array(OBLIQUE_DEG), HandDrawing()
    polygons = {m: draw_fan(bench.setup, m, angles, drawing=drawing).range_km for m in MODES}

    def miss_km(ray: Ray) -> float:
        return abs(float(polygons[ray.mode][angles == ray.incidence_deg][0]) - ray.range_km)

    trial = sweep(bench.ray, lambda ray: miss_km(ray) < _NEAR_SHARE * ray.range_km, Domain())
    note = (
        f"The most by which the 1948 drawing, with its {drawing.curves} curves, misses the range "
        f"of one of these rays. We ask for {_NEAR_SHARE:.0%} of each range."
    )
    return Evidence(max(map(miss_km, each(bench.ray, Domain()))), "km", note, trial)


@Statement(
    "touching-turn-horizontal",
    Heading.PROCEDURE,
    21,
    "Where the line touches the last curve, the ray turns horizontally.",
    "folgt",
).by(RAYS)
def touching_turn_horizontal(bench: Bench) -> Evidence:
    def slope_deg(ray: Ray) -> float:
        climb = bench.polarisation(ray).poynting[ray.path.height_km.argmax(), 2]
        return abs(math.degrees(math.asin(climb)))

    trial = sweep(
        bench.ray, lambda ray: reverses(ray) or slope_deg(ray) < _SAME_DIRECTION_DEG, EVERY_RAY
    )
    note = "The slope of the energy flow at the apex of the X ray at 20°. Cusps are left out."
    return Evidence(slope_deg(bench.ray("X", 20.0)), "deg", note, trial)


@Statement(
    "curve-collapses",
    Heading.PROCEDURE,
    21,
    "At X = 1 the O curve collapses to a straight line, which no other last curve does.",
    "entartet ist",
).by(FORMULA)
def curve_collapses(bench: Bench) -> Evidence:
    def width_over_length(mode: Mode, Y: float) -> float:
        just_below = np.full(2, last_level(mode, Y) - 1e-10)
        across, along = bench.index_squared(mode, just_below, Y, np.array([np.pi / 2, 0]))
        return math.sqrt(abs(across / along))

    holds = all(
        width_over_length("O", Y) < 1e-3 < width_over_length("X", Y) for Y in LONGER_WAVES_Y
    )
    tried = f"the last curves of O and X, with Y from {LONGER_WAVES_Y[0]} to {LONGER_WAVES_Y[-1]}"
    note = "The O curve's width over its length, just below X = 1."
    return Evidence(width_over_length("O", bench.setup.Y), "", note, Trial(tried, holds))


def _change_per_wavelength(bench: Bench, ray: Ray) -> Floats:
    """Of the index vector as a share, or of the axis ratio, over each step of the path."""
    q = ray.path.n_vertical
    n = np.hypot(math.sin(math.radians(ray.incidence_deg)), (q[1:] + q[:-1]) / 2)
    change = np.maximum(abs(np.diff(q)) / n, abs(np.diff(bench.polarisation(ray).axis_ratio)))
    length_m = 1e3 * np.linalg.norm(np.diff(points_km(ray), axis=0), axis=1)
    return np.asarray(change * ray.setup.wavelength_m / n / np.maximum(length_m, 1e-9))


@Statement(
    "rapid-change-near-turn",
    Heading.PARTIAL,
    3,
    "Only very near a turn does the wave change within a wavelength, so that ray theory fails.",
    "findet",
).by(RAYS)
def rapid_change_near_turn(bench: Bench) -> Evidence:
    def fastest_below_the_top(ray: Ray) -> float:
        below = ray.path.height_km[1:] < ray.apex_height_km - _VERY_NEAR_KM
        return float(_change_per_wavelength(bench, ray)[below].max())

    trial = sweep(bench.ray, lambda ray: fastest_below_the_top(ray) < _RAPID, EVERY_RAY)
    note = (
        f"The largest change in one wavelength along the O ray at 20°, over {_VERY_NEAR_KM:g} km "
        f"below its apex. We call {_RAPID} rapid."
    )
    return Evidence(fastest_below_the_top(bench.ray("O", 20.0)), "", note, trial)


@Statement(
    "rapid-change-at-cusps",
    Heading.PARTIAL,
    3,
    "Such rapid changes, as of the wave normal's direction, occur chiefly on the cusped rays.",
    "findet",
).by(RAYS)
def rapid_change_at_cusps(bench: Bench) -> Evidence:
    # Rays are counted, so the steep ones are evenly spaced. Southward they are the same paths.
    angles = sorted({*range(1, math.ceil(STEEP_DEG)), *OBLIQUE_DEG})
    rays = each(bench.ray, Domain("OX", angles))
    # For each cusped ray and each smooth one, whether it changes rapidly.
    cusped, smooth = (
        [_change_per_wavelength(bench, r).max() > _RAPID for r in rays if reverses(r) == has_cusp]
        for has_cusp in (True, False)
    )
    on_cusped, on_smooth = cusped.count(True), smooth.count(True)
    note = (
        f"The cusped rays that change by over {_RAPID} in one wavelength, of {len(cusped)}. So do "
        f"{on_smooth} of {len(smooth)} smooth rays. For chiefly we ask that most cusped rays do, "
        "that most smooth ones do not, and that the cusped ones are the greater number."
    )
    trial = Trial(
        "O and X northward, at every degree of his steep rays and at the usual flatter angles",
        2 * on_cusped > len(cusped) and 2 * on_smooth < len(smooth),
        "" if on_cusped > on_smooth else "As many smooth rays change rapidly, or more.",
    )
    return Evidence(on_cusped, "rays", note, trial)


@Statement(
    "oddities-need-field",
    Heading.CONCLUSION,
    1,
    "The odd shapes are the field's doing: without it there is no cusp and no lopsided path.",
    "kommen",
).by(RAYS)
def oddities_need_field(bench: Bench) -> Evidence:
    def is_plain(ray: Ray) -> bool:
        return not reverses(ray) and lopsidedness_km(ray) < EQUAL_KM

    no_field = {"no field": replace(bench.setup, field_nt=0.0)}
    trial = sweep(bench.ray, is_plain, Domain("O", setups=no_field))
    offset = lopsidedness_km(bench.field_free(bench.ray("O", 10.0)))
    return Evidence(offset, "km", "The apex off the midpoint at 10°, without a field.", trial)
