"""Symmetry: lopsided paths, paths travelled backward, and paths that leave their plane."""

from poeverlein.paper.measures import DISTINCT_KM, EQUAL_KM, distance_km
from poeverlein.paper.model import Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import NORTH_AND_SKEW, OBLIQUE_DEG, OTHER_PLANES, SPARSE_DEG, before

_HERE = Heading.EXAMPLES
_HAIR_DEG = 0.01
"""Both methods keep a ray of azimuth 0 in its plane by symmetry, so it is launched this far off."""


def _is_more_even(ray: ModelRay, other: ModelRay) -> bool:
    return ray.lopsidedness_km < other.lopsidedness_km - DISTINCT_KM


@Statement(
    "meridian-stays-in-plane",
    Heading.PROCEDURE,
    19,
    "A ray launched in the magnetic meridian never leaves it.",
    "tritt",
)
def meridian_stays_in_plane(model: Model) -> Evidence:
    def offset_km(ray: ModelRay) -> float:
        return float(abs(ray.path.lateral_km).max())

    beside = model.rays("OX", SPARSE_DEG, (_HAIR_DEG, 180 - _HAIR_DEG))
    return Evidence(
        max(map(offset_km, beside)),
        "km",
        f"The largest lateral offset of rays launched {_HAIR_DEG}° beside the meridian, where "
        "neither method keeps them in their plane by rule.",
        beside.sweep(lambda ray: offset_km(ray) < EQUAL_KM),
    )


@Statement(
    "paths-reversible", _HERE, 5, "A path also holds when it is travelled backward.", "gelten"
)
def paths_reversible(model: Model) -> Evidence:
    def gap_km(ray: ModelRay) -> float:
        back = ray.backward.points_km * [-1, -1, 1] + ray.points_km[-1]
        return distance_km(ray.points_km, back)

    return Evidence(
        gap_km(model.example),
        "km",
        "The largest distance between the O ray at 20° and the one that is sent back.",
        model.rays("OX", SPARSE_DEG, NORTH_AND_SKEW).sweep(lambda ray: gap_km(ray) < EQUAL_KM),
    )


@Statement(
    "asymmetry-falls",
    _HERE,
    6,
    "Beyond the cusp limit, O paths grow less lopsided as the incidence grows.",
    "sind",
)
def asymmetry_falls(model: Model) -> Evidence:
    def is_more_even(ray: ModelRay) -> bool:
        steeper_deg = max(before(ray.incidence_deg, OBLIQUE_DEG), model.limit_deg)
        return _is_more_even(ray, ray.like(incidence_deg=steeper_deg))

    trial = model.rays("O", model.beyond_limit_deg).sweep(is_more_even)
    return Evidence(model.example.lopsidedness_km, "km", "The apex off the midpoint at 20°.", trial)


@Statement(
    "west-east-returns",
    _HERE,
    12,
    "A west-east ray leaves its plane and returns to it, symmetrically.",
    "kommen",
)
def west_east_returns(model: Model) -> Evidence:
    def leaves_and_returns(ray: ModelRay) -> bool:
        returns = max(abs(ray.lateral_km), ray.lopsidedness_km) < DISTINCT_KM
        return returns and abs(ray.apex_lateral_km) > DISTINCT_KM

    return Evidence(
        model.ray("O", 20.0, 90.0).apex_lateral_km,
        "km",
        "The O apex out of the plane at 20°.",
        model.rays("OX", OBLIQUE_DEG, (90.0,)).sweep(leaves_and_returns),
    )


@Statement(
    "other-planes-deviate",
    _HERE,
    12,
    "In any other plane off the meridian, the ray does not return to its plane.",
    "liegen",
)
def other_planes_deviate(model: Model) -> Evidence:
    skew = model.rays("OX", OBLIQUE_DEG, [azimuth for azimuth in OTHER_PLANES if azimuth != 90])
    return Evidence(
        abs(model.ray("O", 20.0, 45.0).lateral_km),
        "km",
        "How far off its plane the O ray lands, at 20° and azimuth 45°.",
        skew.sweep(lambda ray: abs(ray.lateral_km) > DISTINCT_KM),
    )


@Statement(
    "asymmetry-meridian",
    _HERE,
    13,
    "Paths in the meridian are more lopsided than in any other plane.",
    "sind",
)
def asymmetry_meridian(model: Model) -> Evidence:
    meridian, skew = model.rays("O", (45.0,), NORTH_AND_SKEW)
    rays = model.rays("OX", OBLIQUE_DEG, OTHER_PLANES)
    return Evidence(
        model.example.lopsidedness_km,
        "km",
        f"The O apex off the midpoint at 20°. At 45° it is {meridian.lopsidedness_km:.2f} km in "
        f"the meridian, and {skew.lopsidedness_km:.2f} km at azimuth 60°.",
        rays.sweep(lambda ray: _is_more_even(ray, ray.like(azimuth_deg=0.0))),
    )
