"""How high the rays turn, and the dead zone that follows from it."""

import math
from dataclasses import replace

from poeverlein.medium.layers import ParabolicLayer
from poeverlein.medium.setup import Setup
from poeverlein.paper.bench import Bench
from poeverlein.paper.measures import DISTINCT_KM, turns_below_steeper
from poeverlein.paper.statement import RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import (
    MERIDIAN,
    OBLIQUE_DEG,
    PLANES,
    Domain,
    each,
    in_meridian,
    sweep,
)
from poeverlein.rays.ray import Ray

_HERE = Heading.EXAMPLES
_MUCH = 0.2
"""The share of the depth in the layer that divides "a little higher" from "much lower"."""


def _above_field_free_km(bench: Bench, ray: Ray) -> float:
    return ray.apex_height_km - bench.field_free(ray).apex_height_km


@Statement(
    "apex-falls",
    _HERE,
    6,
    "Beyond the cusp limit, the meridian O ray's apex falls as the incidence grows.",
    "nimmt",
).by(RAYS)
def apex_falls(bench: Bench) -> Evidence:
    limit = bench.limit_deg
    beyond = Domain("O", [angle for angle in OBLIQUE_DEG if angle > limit], MERIDIAN)
    trial = sweep(bench.ray, lambda ray: turns_below_steeper(bench, ray), beyond)
    return Evidence(bench.ray("O", 45.0).apex_height_km, "km", "The apex at 45°.", trial)


@Statement(
    "o-above-field-free",
    _HERE,
    8,
    "An oblique O ray turns a little higher than it would without a field.",
    "ist",
).by(RAYS)
def o_above_field_free(bench: Bench) -> Evidence:
    # This and the next statement are the halves of one comparison, so they have one domain.
    little_km = _MUCH * bench.depth_km(bench.ray("O", 0.0))
    trial = sweep(
        bench.ray,
        lambda ray: DISTINCT_KM < _above_field_free_km(bench, ray) < little_km,
        Domain("O", OBLIQUE_DEG, PLANES),
        claimed=in_meridian,
    )
    north, east = (_above_field_free_km(bench, bench.ray("O", 20.0, a)) for a in (0.0, 90.0))
    note = f"The gain at 20° in the meridian. In the west-east plane it is {east:z.2f} km."
    return Evidence(north, "km", note, trial)


@Statement(
    "x-below-field-free",
    _HERE,
    9,
    "An X ray turns much lower than it would without a field.",
    "wird",
).by(RAYS)
def x_below_field_free(bench: Bench) -> Evidence:
    def share_less(ray: Ray) -> float:
        return -_above_field_free_km(bench, ray) / bench.depth_km(bench.field_free(ray))

    domains = Domain("X", (0.0,)), Domain("X", OBLIQUE_DEG, PLANES)
    least = min(share_less(ray) for ray in each(bench.ray, *domains))
    note = (
        f"The vertical X ray's turn. We ask for {_MUCH:.0%} less depth in the layer; the least "
        f"that we find in any plane is {least:.0%}."
    )
    trial = sweep(bench.ray, lambda ray: share_less(ray) > _MUCH, *domains, claimed=in_meridian)
    return Evidence(bench.ray("X", 0.0).apex_height_km, "km", note, trial)


@Statement(
    "x-apex-falls",
    _HERE,
    10,
    "The X ray behaves more normally: its apex falls from the first degree on.",
    "ist",
).by(RAYS)
def x_apex_falls(bench: Bench) -> Evidence:
    every_ray = Domain("X", OBLIQUE_DEG, PLANES)
    trial = sweep(bench.ray, lambda ray: turns_below_steeper(bench, ray), every_ray)
    sunk = bench.ray("X", 0.0).apex_height_km - bench.ray("X", 10.0).apex_height_km
    return Evidence(sunk, "km", "How far it has sunk at 10°.", trial)


@Statement(
    "dead-zone-line",
    _HERE,
    11,
    "The O ray's smallest dead zone is a north-south line, which then grows into an area.",
    "ist",
).by(RAYS)
def dead_zone_line(bench: Bench) -> Evidence:
    def peaking_at(X: float) -> Setup:
        layer = ParabolicLayer(bench.setup.frequency_mhz * math.sqrt(X), 300, 100)
        return replace(bench.setup, profile=layer)

    limit, barely, weaker = bench.limit_deg, 1 - 1e-5, 0.9

    def escapes_only_in_the_cone(ray: Ray) -> bool:
        in_cone = ray.azimuth_deg in MERIDIAN and ray.incidence_deg < limit
        return ray.outcome == ("escaped" if in_cone else "landed")

    angles = [0.3 * limit, 0.9 * limit, min(2 * limit, 60)]
    setups = {f"a peak at X = {barely}": peaking_at(barely)}
    trial = sweep(
        bench.ray, escapes_only_in_the_cone, Domain("O", angles, (0.0, 30.0, 90.0, 180.0), setups)
    )
    widens = bench.ray("O", 1.0, 90.0, peaking_at(weaker)).outcome == "escaped"
    note = (
        "Where the west-east ray at 1° lands, while the whole cone of meridian rays escapes. Under "
        f"a peak at X = {weaker} it has to escape too."
    )
    landing_km = bench.ray("O", 1.0, 90.0, peaking_at(barely)).range_km
    return Evidence(landing_km, "km", note, trial.provided(widens))
