"""Symmetry: lopsided paths, paths travelled backward, and paths that leave their plane."""

from poeverlein.paper.bench import Bench
from poeverlein.paper.measures import (
    DISTINCT_KM,
    EQUAL_KM,
    distance_km,
    lopsidedness_km,
    points_km,
)
from poeverlein.paper.statement import RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import (
    OBLIQUE_DEG,
    OTHER_PLANES,
    SPARSE_DEG,
    Domain,
    before,
    each,
    sweep,
)
from poeverlein.rays.ray import Ray

_HERE = Heading.EXAMPLES
_HAIR_DEG = 0.01
"""Both methods keep a ray of azimuth 0 in its plane by symmetry, so it is launched this far off."""


@Statement(
    "meridian-stays-in-plane",
    Heading.PROCEDURE,
    19,
    "A ray launched in the magnetic meridian never leaves it.",
    "tritt",
).by(RAYS)
def meridian_stays_in_plane(bench: Bench) -> Evidence:
    def offset_km(ray: Ray) -> float:
        return float(abs(ray.path.lateral_km).max())

    beside = Domain("OX", SPARSE_DEG, (_HAIR_DEG, 180 - _HAIR_DEG))
    note = (
        f"The largest lateral offset of rays launched {_HAIR_DEG}° beside the meridian, where "
        "neither method keeps them in their plane by rule."
    )
    worst = max(offset_km(ray) for ray in each(bench.ray, beside))
    return Evidence(worst, "km", note, sweep(bench.ray, lambda r: offset_km(r) < EQUAL_KM, beside))


@Statement(
    "paths-reversible", _HERE, 5, "A path also holds when it is travelled backward.", "gelten"
).by(RAYS)
def paths_reversible(bench: Bench) -> Evidence:
    def gap_km(ray: Ray) -> float:
        back = points_km(bench.backward(ray)) * [-1, -1, 1] + [ray.range_km, ray.lateral_km, 0]
        return distance_km(points_km(ray), back)

    planes = Domain("OX", SPARSE_DEG, (0.0, 60.0))
    trial = sweep(bench.ray, lambda ray: gap_km(ray) < EQUAL_KM, planes)
    note = "The largest distance between the O ray at 20° and the one that is sent back."
    return Evidence(gap_km(bench.ray("O", 20.0)), "km", note, trial)


@Statement(
    "asymmetry-falls",
    _HERE,
    6,
    "Beyond the cusp limit, O paths grow less lopsided as the incidence grows.",
    "sind",
).by(RAYS)
def asymmetry_falls(bench: Bench) -> Evidence:
    limit = bench.limit_deg
    beyond = [angle for angle in OBLIQUE_DEG if angle > limit]

    def is_more_even(ray: Ray) -> bool:
        steeper = bench.like(ray, incidence_deg=before(ray.incidence_deg, (limit, *beyond)))
        return lopsidedness_km(ray) < lopsidedness_km(steeper) - DISTINCT_KM

    trial = sweep(bench.ray, is_more_even, Domain("O", beyond))
    offset = lopsidedness_km(bench.ray("O", 20.0))
    return Evidence(offset, "km", "The apex off the midpoint at 20°.", trial)


@Statement(
    "west-east-returns",
    _HERE,
    12,
    "A west-east ray leaves its plane and returns to it, symmetrically.",
    "kommen",
).by(RAYS)
def west_east_returns(bench: Bench) -> Evidence:
    def leaves_and_returns(ray: Ray) -> bool:
        returns = max(abs(ray.lateral_km), lopsidedness_km(ray)) < DISTINCT_KM
        return returns and abs(ray.apex_lateral_km) > DISTINCT_KM

    trial = sweep(bench.ray, leaves_and_returns, Domain("OX", OBLIQUE_DEG, (90.0,)))
    apex = bench.ray("O", 20.0, 90.0).apex_lateral_km
    return Evidence(apex, "km", "The O apex out of the plane at 20°.", trial)


@Statement(
    "other-planes-deviate",
    _HERE,
    12,
    "In any other plane off the meridian, the ray does not return to its plane.",
    "liegen",
).by(RAYS)
def other_planes_deviate(bench: Bench) -> Evidence:
    skew = Domain("OX", OBLIQUE_DEG, [azimuth for azimuth in OTHER_PLANES if azimuth != 90])
    trial = sweep(bench.ray, lambda ray: abs(ray.lateral_km) > DISTINCT_KM, skew)
    note = "How far off its plane the O ray lands, at 20° and azimuth 45°."
    return Evidence(abs(bench.ray("O", 20.0, 45.0).lateral_km), "km", note, trial)


@Statement(
    "asymmetry-meridian",
    _HERE,
    13,
    "Paths in the meridian are more lopsided than in any other plane.",
    "sind",
).by(RAYS)
def asymmetry_meridian(bench: Bench) -> Evidence:
    def is_more_even(ray: Ray) -> bool:
        meridian = bench.like(ray, azimuth_deg=0.0)
        return lopsidedness_km(ray) < lopsidedness_km(meridian) - DISTINCT_KM

    trial = sweep(bench.ray, is_more_even, Domain("OX", OBLIQUE_DEG, OTHER_PLANES))
    meridian, skew = (lopsidedness_km(bench.ray("O", 45.0, azimuth)) for azimuth in (0.0, 60.0))
    note = (
        f"The O apex off the midpoint at 20°. At 45° it is {meridian:.2f} km in the meridian, and "
        f"{skew:.2f} km at azimuth 60°."
    )
    return Evidence(lopsidedness_km(bench.ray("O", 20.0)), "km", note, trial)
