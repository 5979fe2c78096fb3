"""The polarisation along a ray. Senses are for an observer who looks the way that it advances."""

import math

import numpy as np

from poeverlein.arrays import Bools, Floats
from poeverlein.paper.measures import signed_axis_ratio
from poeverlein.paper.model import BEYOND_GYRO_Y, Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import OBLIQUE_DEG, PLANES, SPARSE_DEG, Domain

_HERE = Heading.POLARISATION

_NEARLY_CIRCULAR = 0.8
"""The least ratio of the axes that we call so."""

_LINEAR = 1e-3
"""An axis ratio, or the cosine of a ray's angle to the field, that counts as nothing."""

_FAR_KM, _ROUGHLY_SOUTH_DEG = 500, 120
"""The least range and the least azimuth that we call so."""

_SAME_RATIO = 0.01
"""How closely the longitudinal field has to follow from the ray's direction."""

_SMALL_TURN_RAD = 1e-6
"""Of the wave normal, for a difference quotient."""

_FLAT_DEG = 70.0, 75.0, 80.0, 85.0
"""His very flat rays, which never run square to the field: beyond 65° in his meridian."""

_NOT_TOO_FLAT_DEG = [angle for angle in OBLIQUE_DEG if angle < _FLAT_DEG[0]]


def _flat_south_east(model: Model) -> Domain[ModelRay]:
    """These are northward rays travelled backward, but what arrives differs from what is sent."""
    return model.rays("O", _FLAT_DEG, (105.0, 120.0, 150.0))


def _arrives(ray: ModelRay, sense: str) -> bool:
    return bool(ray.polarisation.sense_along_wave[-1] == sense)


def _has_a_sense(ray: ModelRay) -> Bools:
    """At X = 1 the wave is linear, whatever its direction."""
    return abs(ray.path.X - 1) > 1e-6


def _changes_of_sense(ray: ModelRay) -> int:
    senses = ray.polarisation.sense_along_wave[_has_a_sense(ray)]
    return int(np.count_nonzero(np.diff(senses[senses != "linear"] == "right")))


@Statement(
    "polarisation-entry-exit",
    _HERE,
    2,
    "An O ray that is not too flat enters nearly right-circular and leaves nearly left-circular; "
    "the X ray and the southern hemisphere are the reverse.",
    "ist",
)
def polarisation_entry_exit(model: Model) -> Evidence:
    def has_his_senses(ray: ModelRay) -> bool:
        enters_right = (ray.mode == "O") == (ray.setup.dip_deg == model.setup.dip_deg)
        senses = ray.polarisation.sense_along_wave[[0, -1]].tolist()
        return bool(senses == (["right", "left"] if enters_right else ["left", "right"]))

    def roundness(ray: ModelRay) -> float:
        return float(ray.polarisation.axis_ratio[[0, -1]].min())

    southern = {"the field reversed": model.changed(dip_deg=-model.setup.dip_deg)}
    rays = model.rays("OX", _NOT_TOO_FLAT_DEG, PLANES)
    rays |= model.rays("OX", SPARSE_DEG[:-1], setups=southern)
    wrong = sum(not has_his_senses(ray) for ray in rays)
    return Evidence(
        roundness(model.example),
        "",
        f"The lesser axis ratio of the O ray at 20°; we ask for {_NEARLY_CIRCULAR}. Not too flat "
        f"is all but his very flat rays, so up to {_NOT_TOO_FLAT_DEG[-1]:g}°. The senses alone are "
        f"wrong in {wrong} cases.",
        rays.sweep(lambda ray: has_his_senses(ray) and roundness(ray) > _NEARLY_CIRCULAR),
    )


@Statement(
    "polarisation-reverses-once",
    _HERE,
    3,
    "The sense of a ray that is not too flat turns round once on its way.",
    "muß",
)
def polarisation_reverses_once(model: Model) -> Evidence:
    rays = model.rays("OX", _NOT_TOO_FLAT_DEG, PLANES)
    return Evidence(
        max(map(_changes_of_sense, rays)),
        "changes",
        "The most along any of these rays.",
        rays.sweep(lambda ray: _changes_of_sense(ray) == 1),
    )


@Statement(
    "polarisation-linear",
    _HERE,
    3,
    "The sense turns round where the ray runs square to the field, and there the wave is linear.",
    "tritt",
)
def polarisation_linear(model: Model) -> Evidence:
    def cosines(ray: ModelRay) -> Floats:
        """Of the angle between ray and field."""
        return ray.polarisation.poynting @ ray.setup.field_direction(ray.azimuth_deg)

    def change_together(ray: ModelRay) -> bool:
        agree = (cosines(ray) > 0) == (ray.polarisation.sense_along_wave == "right")
        return len(set(agree[(abs(cosines(ray)) > _LINEAR) & _has_a_sense(ray)])) <= 1

    cosine, ratio = cosines(model.example), signed_axis_ratio(model.example)
    order = cosine.argsort()
    where_square = abs(float(np.interp(0, cosine[order], ratio[order])))
    return Evidence(
        where_square,
        "",
        "The axis ratio where the O ray at 20° runs square to the field.",
        model.every_ray().sweep(change_together).provided(where_square < _LINEAR),
    )


@Statement(
    "polarisation-along-field",
    _HERE,
    3,
    "Seen along the field, O always turns anticlockwise and X clockwise, but for X beyond the gyro "
    "wavelength above X = 1.",
    "bleibt",
)
def polarisation_along_field(model: Model) -> Evidence:
    def contrary_points(ray: ModelRay) -> int:
        anticlockwise = (ray.mode == "O") | (ray.path.X > 1)
        contrary = ray.polarisation.sense_along_field == np.where(anticlockwise, "right", "left")
        return int(contrary[_has_a_sense(ray)].sum())

    rays = model.every_ray() | model.rays_with_Y("X", BEYOND_GYRO_Y)
    return Evidence(
        sum(map(contrary_points, rays)),
        "points",
        "Those with the other sense, along all these rays.",
        rays.sweep(lambda ray: contrary_points(ray) == 0),
    )


@Statement(
    "polarisation-major-axis",
    _HERE,
    3,
    "In Fig. 6 the major axis of the magnetic ellipse is square to the plane of the drawing.",
    "ist",
    place="caption of the figure to paragraph 3",
)
def polarisation_major_axis(model: Model) -> Evidence:
    def in_plane_over_across(ray: ModelRay) -> float:
        magnetic = np.cross(ray.polarisation.wave_normal, ray.polarisation.electric)
        in_plane, across = np.linalg.norm(magnetic[:, ::2], axis=1), abs(magnetic[:, 1])
        return math.tan(np.arctan2(in_plane, across).max())

    return Evidence(
        in_plane_over_across(model.ray("O", 60.0)),
        "",
        "The axis in the plane over that across it, at most, along the O ray at 60°.",
        # He gives no angle for that ray, so all are tried.
        model.rays("O").sweep(lambda ray: in_plane_over_across(ray) < 1 + 1e-9),
    )


@Statement(
    "polarisation-flat-rays",
    _HERE,
    4,
    "Very flat rays keep their sense, so such an O ray sent roughly south arrives right-handed.",
    "kehrt",
)
def polarisation_flat_rays(model: Model) -> Evidence:
    def keeps_its_sense(ray: ModelRay) -> bool:
        is_southward_o = ray.mode == "O" and ray.azimuth_deg >= _ROUGHLY_SOUTH_DEG
        return not _changes_of_sense(ray) and (_arrives(ray, "right") or not is_southward_o)

    return Evidence(
        _changes_of_sense(model.ray("O", 80.0, 180.0)),
        "changes",
        "Of sense, along the southward O ray at 80°.",
        (model.rays("OX", _FLAT_DEG, PLANES) | _flat_south_east(model)).sweep(keeps_its_sense),
    )


@Statement(
    "polarisation-linear-arrival",
    _HERE,
    4,
    "A ray that arrives square to the field is linear.",
    "ist",
)
def polarisation_linear_arrival(model: Model) -> Evidence:
    dip = math.radians(model.setup.dip_deg)

    def square_to_field(off_meridian_deg: float) -> Domain[ModelRay]:
        slope = abs(math.tan(dip)) / math.cos(math.radians(off_meridian_deg))
        azimuth = 180 - off_meridian_deg if dip >= 0 else off_meridian_deg
        return model.rays("OX", [math.degrees(math.atan(slope))], [azimuth])

    def axis_ratio(ray: ModelRay) -> float:
        return float(ray.polarisation.axis_ratio[-1])

    rays = square_to_field(0.0) | square_to_field(30.0) | square_to_field(60.0)
    return Evidence(
        max(map(axis_ratio, rays)),
        "",
        "The largest axis ratio on arrival.",
        rays.sweep(lambda ray: axis_ratio(ray) < _LINEAR),
    )


@Statement(
    "polarisation-right-far-south",
    _HERE,
    5,
    "The O ray arrives left-handed, except far away and roughly to the south.",
    "gibt",
    place="paragraph 5 and its footnote",
)
def polarisation_right_far_south(model: Model) -> Evidence:
    def as_he_says(ray: ModelRay) -> bool:
        is_far_south = ray.range_km > _FAR_KM and ray.azimuth_deg >= _ROUGHLY_SOUTH_DEG
        return _arrives(ray, "left") or is_far_south

    rays = model.every_ray("O") | _flat_south_east(model)
    return Evidence(
        min((ray.range_km for ray in rays if not _arrives(ray, "left")), default=None),
        "km",
        f"The nearest of these rays that arrives otherwise. We ask for over {_FAR_KM} km, and for "
        f"{180 - _ROUGHLY_SOUTH_DEG}° from south at most.",
        rays.sweep(as_he_says),
    )


@Statement(
    "longitudinal-field",
    _HERE,
    6,
    "The angle between ray and wave normal in Fig. 6 tells how large the longitudinal electric "
    "field is beside the transverse one.",
    "kann",
)
def longitudinal_field(model: Model) -> Evidence:
    def misfit(ray: ModelRay) -> float:
        """Of that ratio as the index curve's normal and the ellipse give it, against equation (4).

        Each point is judged alone, so it does not matter where the points lie.
        """
        wave = ray.polarisation
        alpha = np.radians(wave.field_angle_deg)
        before, after = (
            model.index_squared("O", ray.path.X, ray.setup.Y, alpha + turn)
            for turn in (-_SMALL_TURN_RAD, _SMALL_TURN_RAD)
        )
        tangents = abs(np.log(after / before)) / (4 * _SMALL_TURN_RAD)  # (dn/dα) / n
        return float(abs(tangents * np.hypot(1, wave.axis_ratio) - wave.longitudinal_ratio).max())

    smooth = model.beyond_limit_deg
    example = model.ray("O", max(model.example.incidence_deg, smooth[0]))
    return Evidence(
        float(example.polarisation.longitudinal_ratio[example.apex_index]),
        "",
        f"The ratio at the apex of the O ray at {example.incidence_deg:g}°. All along a ray it has "
        f"to be, to {_SAME_RATIO}, the tangent of that angle times sqrt(1 + r²), with r the "
        "ellipse's axis ratio.",
        model.rays("O", smooth).sweep(lambda ray: misfit(ray) < _SAME_RATIO),
    )
