"""The vertical ray."""

from dataclasses import replace
from functools import partial

import numpy as np

from poeverlein.medium.index import group_product, index_squared, last_level
from poeverlein.medium.layers import ParabolicLayer
from poeverlein.paper.bench import LONGER_WAVES_Y, Bench
from poeverlein.paper.measures import EQUAL_KM, distance_km, falls, meeting_height_km, points_km
from poeverlein.paper.statement import RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import Case, Domain, Trial, sweep
from poeverlein.rays.ray import Ray
from poeverlein.studies.drafting_error import draw_many_times

_HERE = Heading.EXAMPLES
_MUCH_LARGER = 3
_SHARES_OF_CRITICAL = 0.8, 0.95, 0.99, 0.999


def _wavelengths(bench: Bench, modes: str = "OX") -> Domain:
    return Domain(modes, (0.0,), setups={"": None, **bench.wavelengths(*LONGER_WAVES_Y)})


def _latitudes(bench: Bench, modes: str = "OX") -> Domain:
    """A vertical field is left out: there the vertical ray is the special case."""
    return Domain(modes, (0.0,), setups=bench.dips(0, 15, 45, 80))


@Statement(
    "vertical-deflected",
    Heading.INTRODUCTION,
    2,
    "Even a vertical ray is deflected, so that neither component turns in the zenith.",
    "abgelenkt wird",
).by(RAYS)
def vertical_deflected(bench: Bench) -> Evidence:
    def has_slanting_field(case: Case) -> bool:
        """As his has. At the equator and the pole no side is there to be preferred."""
        return (case.setup or bench.setup).dip_deg % 90 != 0

    domains = _wavelengths(bench), _latitudes(bench), Domain("OX", (0.0,), setups=bench.dips(90))
    trial = sweep(
        bench.ray,
        lambda ray: abs(ray.apex_range_km) > EQUAL_KM,
        *domains,
        claimed=has_slanting_field,
    )
    o, x = bench.ray("O", 0.0), bench.ray("X", 0.0)
    note = "How far apart O and X turn, from north to south."
    return Evidence(abs(o.apex_range_km - x.apex_range_km), "km", note, trial)


@Statement(
    "o-vertical-height",
    Heading.FORMULAS,
    4,
    "The vertical O ray turns at the height that it would reach without a field.",
    "reflektiert wird",
).by(RAYS)
def o_vertical_height(bench: Bench) -> Evidence:
    def turns_as_without_field(ray: Ray) -> bool:
        free = meeting_height_km(bench.field_free(ray))
        return max(abs(ray.apex_height_km - free), abs(meeting_height_km(ray) - free)) < EQUAL_KM

    trial = sweep(
        bench.ray, turns_as_without_field, _wavelengths(bench, "O"), _latitudes(bench, "O")
    )
    note = "Where the climbing and the descending wave meet, judged from below."
    return Evidence(meeting_height_km(bench.ray("O", 0.0)), "km", note, trial)


@Statement(
    "vertical-retrace", _HERE, 2, "A vertical ray comes back along its own path.", "geht"
).by(RAYS)
def vertical_retrace(bench: Bench) -> Evidence:
    def gap_km(ray: Ray) -> float:
        points, apex = points_km(ray), int(ray.path.height_km.argmax())
        return distance_km(points[: apex + 1], points[apex:])

    domains = _wavelengths(bench), _latitudes(bench)
    trial = sweep(bench.ray, lambda ray: gap_km(ray) < EQUAL_KM, *domains)
    note = "The largest distance between the O ray's climb and its descent."
    return Evidence(gap_km(bench.ray("O", 0.0)), "km", note, trial)


@Statement(
    "vertical-delay",
    _HERE,
    2,
    "A vertical echo's delay can be computed as usual, ignoring the deflection.",
    "ist",
    "footnote",
).by(RAYS)
def vertical_delay(bench: Bench) -> Evidence:
    nodes, weights = np.polynomial.legendre.leggauss(200)
    s = (nodes + 1) / 2  # the square root of the depth below the turn, as a share

    def excess_km(ray: Ray) -> float:
        Y, cos2 = ray.setup.Y, np.full_like(s, ray.setup.field_direction()[2] ** 2)
        wave = ray.mode, last_level(ray.mode, Y) * (1 - s * s), Y, 1 - cos2, cos2
        group_index = group_product(*wave) / np.sqrt(index_squared(*wave))
        usual = bench.layer.base_km + bench.depth_km(ray) * float((weights * s) @ group_index)
        return abs(ray.group_path_km / 2 - usual)

    trial = sweep(
        bench.ray, lambda r: excess_km(r) < EQUAL_KM, _wavelengths(bench), _latitudes(bench)
    )
    note = "Half the O ray's group path, less the integral of the group index over height."
    return Evidence(excess_km(bench.ray("O", 0.0)), "km", note, trial)


@Statement(
    "vertical-o-deflection",
    _HERE,
    3,
    "The vertical O ray turns 11 km north of the zenith.",
    "beträgt",
    printed="11",
).by(RAYS)
def vertical_o_deflection(bench: Bench) -> Evidence:
    north = bench.ray("O", 0.0).apex_range_km
    by_hand = partial(draw_many_times, bench.setup, "O", 0.0, "apex_range_km")
    note = "How far north of the zenith the vertical O ray turns."
    return Evidence(north, "km", note, Trial("his data"), by_hand)


@Statement(
    "vertical-x-deflection",
    _HERE,
    3,
    "The vertical X ray leans south, and by less than the O ray leans north.",
    "wird",
).by(RAYS)
def vertical_x_deflection(bench: Bench) -> Evidence:
    def leans_less(ray: Ray) -> bool:
        return 0 < -ray.apex_range_km < bench.like(ray, mode="O").apex_range_km

    trial = sweep(bench.ray, leans_less, _wavelengths(bench, "X"))
    return Evidence(bench.ray("X", 0.0).apex_range_km, "km", "Negative is south.", trial)


@Statement(
    "deflection-near-peak",
    _HERE,
    3,
    "The deflection would be much larger for a reflection near a layer's peak.",
    "wäre",
).by(RAYS)
def deflection_near_peak(bench: Bench) -> Evidence:
    usual = bench.ray("O", 0.0)

    def deflection_km(share: float) -> float:
        """In a parabolic layer that begins as his does, with its base and its gradient."""
        half = 2 * bench.depth_km(usual) / share**2
        layer = ParabolicLayer(bench.setup.frequency_mhz / share, bench.layer.base_km + half, half)
        return abs(bench.like(usual, setup=replace(bench.setup, profile=layer)).apex_range_km)

    nearest_first = [deflection_km(share) for share in reversed(_SHARES_OF_CRITICAL)]
    holds = falls(nearest_first) and nearest_first[0] > _MUCH_LARGER * abs(usual.apex_range_km)
    low, *_, high = _SHARES_OF_CRITICAL
    tried = f"the vertical O ray at {low} to {high} of a parabolic layer's critical frequency"
    note = f"The largest deflection. We ask for {_MUCH_LARGER} times that in his layer."
    return Evidence(nearest_first[0], "km", note, Trial(tried, holds))
