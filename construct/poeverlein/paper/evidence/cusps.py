"""Checks of what the paper says about cusps."""

import math
from dataclasses import replace

import numpy as np

from poeverlein.drafting.special.passage import cusp_limit_deg
from poeverlein.medium.constants import GYRO_MHZ_PER_NT
from poeverlein.medium.setup import Setup
from poeverlein.paper.evidence.bench import EQUAL_KM, OBLIQUE_DEG, Bench, Evidence, check, falls
from poeverlein.rays.results import Ray


def _limit_deg(bench: Bench, setup: Setup) -> float:
    """The construction reads it off the collapsed curve. The tracer has to find it from rays.

    Just beyond the limit the apex sinks in proportion to the excess, so rays point back at it.
    """
    drawn = cusp_limit_deg(setup)
    if bench.method == "construction":
        return drawn
    angles = round(drawn, 1) + np.array([0.1, 0.2, 0.3])
    depths = [1 - bench.ray("O", angle, 0, setup).path.X.max() for angle in angles.tolist()]
    return float(np.polyfit(depths, angles, 2)[-1])


def _cusped(bench: Bench) -> list[Ray]:
    limit = cusp_limit_deg(bench.setup)
    return [bench.ray("O", share * limit, az) for share in (0.1, 0.5, 0.98) for az in (0.0, 180.0)]


@check("cusp-limit")
def _cusp_limit(bench: Bench) -> Evidence:
    return Evidence(_limit_deg(bench, bench.setup), "deg", "From the collapsed curve's tip.")


@check("cusp-limit-gyro")
def _cusp_limit_gyro(bench: Bench) -> Evidence:
    limit = _limit_deg(bench, bench.with_Y(1.0))
    return Evidence(limit, "deg", "At Y = 1. A calculated figure gets no drafting allowance.")


@check("cusp-limit-long-waves", traced=False)
def _cusp_limit_long_waves(bench: Bench) -> Evidence:
    long_wave = replace(bench.setup, frequency_mhz=0.1, field_nt=9.9 / GYRO_MHZ_PER_NT)
    return Evidence(cusp_limit_deg(long_wave), "deg", "At Y = 99, and still rising.")


@check("cusp-height")
def _cusp_height(bench: Bench) -> Evidence:
    vertical, rays = bench.ray("O", 0.0).apex_height_km, _cusped(bench)
    holds = all(
        r.reflection == "cusp" and abs(r.apex_height_km - vertical) < EQUAL_KM for r in rays
    )
    note = "The lowest turn of six rays across the cone, north and south."
    return Evidence(min(ray.apex_height_km for ray in rays), "km", note, holds)


@check("cusp-reversal")
def _cusp_reversal(bench: Bench) -> Evidence:
    def turned_deg(ray: Ray) -> float:
        """Between the chords to the path's points on either side of the apex."""
        apex = ray.turns[0].index
        points = ray.path.range_km + 1j * ray.path.height_km
        before, after = points[apex] - points[apex - 1], points[apex + 1] - points[apex]
        return abs(math.degrees(np.angle(after / before)))

    least = min(map(turned_deg, _cusped(bench)[:4]))
    note = "The least change of direction over the last metres, for four rays in the cone."
    return Evidence(least, "deg", note, least > 170)


@check("cusp-meridian-only")
def _cusp_meridian_only(bench: Bench) -> Evidence:
    vertical = bench.ray("O", 0.0).apex_height_km
    planes = [
        [bench.ray("O", angle, az) for angle in (1.0, 5.0, 10.0)] for az in (30.0, 60.0, 90.0)
    ]
    holds = all(
        falls([vertical, *(ray.apex_height_km for ray in rays)])
        and all(ray.reflection == "smooth" for ray in rays)
        for rays in planes
    )
    note = (
        "How far the O apex has sunk at 5° in the west-east plane; 1° to 10°, azimuths 30° to 90°."
    )
    return Evidence(vertical - planes[2][1].apex_height_km, "km", note, holds)


@check("x-never-cusp")
def _x_never_cusp(bench: Bench) -> Evidence:
    cusps = sum(turn.kind == "cusp" for a in OBLIQUE_DEG for turn in bench.ray("X", a).turns)
    longer = bench.ray("X", 30.0, 0.0, bench.with_Y(1.87))
    exception = ""
    if any(turn.kind == "cusp" for turn in longer.turns):
        exception = (
            "Beyond the gyro wavelength, which the paper treats apart, it can: at Y = 1.87 and 30°."
        )
    return Evidence(cusps, "cusps", "Among X rays from 5° to 60°.", cusps == 0, exception)


@check("continuity-conditions", traced=False)
def _continuity_conditions(bench: Bench) -> Evidence:
    return Evidence(None, "", "Matching fields at a turning point needs a full-wave solution.")


@check("cusp-splits", traced=False)
def _cusp_splits(bench: Bench) -> Evidence:
    return Evidence(None, "", "The paper offers this as a possibility where ray theory fails.")
