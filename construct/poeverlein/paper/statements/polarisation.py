"""The polarisation along a ray. Senses are for an observer who looks the way that it advances."""

import math
from dataclasses import replace

import numpy as np

from poeverlein.arrays import Bools, Floats
from poeverlein.paper.bench import BEYOND_GYRO_Y, Bench
from poeverlein.paper.case import RAYS_DEG
from poeverlein.paper.statement import RAYS, Evidence, Heading, Statement
from poeverlein.paper.sweep import (
    EVERY_RAY,
    OBLIQUE_DEG,
    PLANES,
    SPARSE_DEG,
    Domain,
    each,
    sweep,
)
from poeverlein.rays.ray import Ray

_HERE = Heading.POLARISATION

_NEARLY_CIRCULAR = 0.8
"""The least ratio of the axes that we call so."""

_LINEAR = 1e-3
_VERY_FLAT_DEG = 70.0
_FAR_KM = 500
_SAME_RATIO = 0.01
_SMALL_TURN_RAD = 1e-6
_ROUGHLY_SOUTH_DEG = 120
"""The least azimuth that we call so."""

_NOT_TOO_FLAT_DEG = [angle for angle in OBLIQUE_DEG if angle < _VERY_FLAT_DEG]
"""All but his very flat rays, which never run square to the field: beyond 65° in his meridian."""

_FLAT_DEG = _VERY_FLAT_DEG, 75.0, 80.0, 85.0
_FLAT_SOUTH_EAST = Domain("O", _FLAT_DEG, (105.0, 120.0, 150.0))
"""What arrives differs from what is sent, so the other quadrant does not tell."""


def _has_a_sense(ray: Ray) -> Bools:
    """At X = 1 the wave is linear, whatever its direction."""
    return np.asarray(abs(ray.path.X - 1) > 1e-6)


def _changes_of_sense(bench: Bench, ray: Ray) -> int:
    senses = bench.polarisation(ray).sense_along_wave[_has_a_sense(ray)]
    return int(np.count_nonzero(np.diff(senses[senses != "linear"] == "right")))


@Statement(
    "polarisation-entry-exit",
    _HERE,
    2,
    "An O ray that is not too flat enters nearly right-circular and leaves nearly left-circular; "
    "the X ray and the southern hemisphere are the reverse.",
    "ist",
).by(RAYS)
def polarisation_entry_exit(bench: Bench) -> Evidence:
    southern = replace(bench.setup, dip_deg=-bench.setup.dip_deg)

    def has_his_senses(ray: Ray) -> bool:
        enters_right = (ray.mode == "O") != (ray.setup.dip_deg != bench.setup.dip_deg)
        senses = bench.polarisation(ray).sense_along_wave[[0, -1]].tolist()
        return bool(senses == (["right", "left"] if enters_right else ["left", "right"]))

    def roundness(ray: Ray) -> float:
        return float(bench.polarisation(ray).axis_ratio[[0, -1]].min())

    domains = (
        Domain("OX", _NOT_TOO_FLAT_DEG, PLANES),
        Domain("OX", SPARSE_DEG[:-1], setups={"the field reversed": southern}),
    )
    wrong = sum(not has_his_senses(ray) for ray in each(bench.ray, *domains))
    note = (
        f"The lesser axis ratio of the O ray at 20°; we ask for {_NEARLY_CIRCULAR}. Not too flat "
        f"is all but his very flat rays, so up to {_NOT_TOO_FLAT_DEG[-1]:g}°. The senses alone are "
        f"wrong in {wrong} cases."
    )
    trial = sweep(
        bench.ray, lambda ray: has_his_senses(ray) and roundness(ray) > _NEARLY_CIRCULAR, *domains
    )
    return Evidence(roundness(bench.ray("O", 20.0)), "", note, trial)


@Statement(
    "polarisation-reverses-once",
    _HERE,
    3,
    "The sense of a ray that is not too flat turns round once on its way.",
    "muß",
).by(RAYS)
def polarisation_reverses_once(bench: Bench) -> Evidence:
    domain = Domain("OX", _NOT_TOO_FLAT_DEG, PLANES)
    most = max(_changes_of_sense(bench, ray) for ray in each(bench.ray, domain))
    trial = sweep(bench.ray, lambda ray: _changes_of_sense(bench, ray) == 1, domain)
    return Evidence(most, "changes", "The most along any of these rays.", trial)


@Statement(
    "polarisation-linear",
    _HERE,
    3,
    "The sense turns round where the ray runs square to the field, and there the wave is linear.",
    "tritt",
).by(RAYS)
def polarisation_linear(bench: Bench) -> Evidence:
    def cosines_and_senses(ray: Ray) -> tuple[Floats, Floats]:
        """Of the angle between ray and field, and 1 for right or -1 for left."""
        wave = bench.polarisation(ray)
        cosines = wave.poynting @ ray.setup.field_direction(ray.azimuth_deg)
        return cosines, np.where(wave.sense_along_wave == "right", 1.0, -1.0)

    def change_together(ray: Ray) -> bool:
        cosines, senses = cosines_and_senses(ray)
        return (
            len(set((np.sign(cosines) * senses)[(abs(cosines) > _LINEAR) & _has_a_sense(ray)])) <= 1
        )

    example = bench.ray("O", RAYS_DEG["c"])
    cosines, senses = cosines_and_senses(example)
    signed_ratio, order = senses * bench.polarisation(example).axis_ratio, cosines.argsort()
    where_square = abs(float(np.interp(0, cosines[order], signed_ratio[order])))
    note = f"The axis ratio where the O ray at {RAYS_DEG['c']:g}° runs square to the field."
    trial = sweep(bench.ray, change_together, EVERY_RAY)
    return Evidence(where_square, "", note, trial.provided(where_square < _LINEAR))


@Statement(
    "polarisation-along-field",
    _HERE,
    3,
    "Seen along the field, O always turns anticlockwise and X clockwise, but for X beyond the gyro "
    "wavelength above X = 1.",
    "bleibt",
).by(RAYS)
def polarisation_along_field(bench: Bench) -> Evidence:
    def contrary_points(ray: Ray) -> int:
        anticlockwise = (ray.mode == "O") | (ray.path.X > 1)
        contrary = bench.polarisation(ray).sense_along_field == np.where(
            anticlockwise, "right", "left"
        )
        return int(contrary[_has_a_sense(ray)].sum())

    domains = EVERY_RAY, Domain("X", SPARSE_DEG, setups=bench.wavelengths(*BEYOND_GYRO_Y))
    count = sum(contrary_points(ray) for ray in each(bench.ray, *domains))
    trial = sweep(bench.ray, lambda ray: contrary_points(ray) == 0, *domains)
    return Evidence(count, "points", "Those with the other sense, along all these rays.", trial)


@Statement(
    "polarisation-major-axis",
    _HERE,
    3,
    "In Fig. 6 the major axis of the magnetic ellipse is square to the plane of the drawing.",
    "ist",
    "caption",
).by(RAYS)
def polarisation_major_axis(bench: Bench) -> Evidence:
    def in_plane_over_across(ray: Ray) -> float:
        wave = bench.polarisation(ray)
        magnetic = np.cross(wave.wave_normal, wave.electric)
        in_plane, across = np.linalg.norm(magnetic[:, ::2], axis=1), abs(magnetic[:, 1])
        return math.tan(np.arctan2(in_plane, across).max())

    # He gives no angle for that ray, so all are tried.
    trial = sweep(bench.ray, lambda ray: in_plane_over_across(ray) < 1 + 1e-9, Domain("O"))
    note = "The axis in the plane over that across it, at most, along the O ray at 60°."
    return Evidence(in_plane_over_across(bench.ray("O", 60.0)), "", note, trial)


@Statement(
    "polarisation-flat-rays",
    _HERE,
    4,
    "Very flat rays keep their sense, so such an O ray sent roughly south arrives right-handed.",
    "kehrt",
).by(RAYS)
def polarisation_flat_rays(bench: Bench) -> Evidence:
    def keeps_its_sense(ray: Ray) -> bool:
        arrives_right = bench.polarisation(ray).sense_along_wave[-1] == "right"
        as_he_says = arrives_right or ray.mode == "X" or ray.azimuth_deg < _ROUGHLY_SOUTH_DEG
        return as_he_says and not _changes_of_sense(bench, ray)

    flat = Domain("OX", _FLAT_DEG, PLANES), _FLAT_SOUTH_EAST
    changes = _changes_of_sense(bench, bench.ray("O", 80.0, 180.0))
    note = "Of sense, along the southward O ray at 80°."
    return Evidence(changes, "changes", note, sweep(bench.ray, keeps_its_sense, *flat))


@Statement(
    "polarisation-linear-arrival",
    _HERE,
    4,
    "A ray that arrives square to the field is linear.",
    "ist",
).by(RAYS)
def polarisation_linear_arrival(bench: Bench) -> Evidence:
    dip = math.radians(bench.setup.dip_deg)

    def square_to_field(off_meridian_deg: float) -> Domain:
        slope = abs(math.tan(dip)) / math.cos(math.radians(off_meridian_deg))
        azimuth = 180 - off_meridian_deg if dip >= 0 else off_meridian_deg
        return Domain("OX", (math.degrees(math.atan(slope)),), (azimuth,))

    def axis_ratio(ray: Ray) -> float:
        return float(bench.polarisation(ray).axis_ratio[-1])

    domains = [square_to_field(off_meridian) for off_meridian in (0.0, 30.0, 60.0)]
    worst = max(axis_ratio(ray) for ray in each(bench.ray, *domains))
    trial = sweep(bench.ray, lambda ray: axis_ratio(ray) < _LINEAR, *domains)
    return Evidence(worst, "", "The largest axis ratio on arrival.", trial)


@Statement(
    "polarisation-right-far-south",
    _HERE,
    5,
    "The O ray arrives left-handed, except far away and roughly to the south.",
    "gibt",
    continued_in="its footnote",
).by(RAYS)
def polarisation_right_far_south(bench: Bench) -> Evidence:
    def arrives_left(ray: Ray) -> bool:
        return bool(bench.polarisation(ray).sense_along_wave[-1] == "left")

    def as_he_says(ray: Ray) -> bool:
        return arrives_left(ray) or (
            ray.range_km > _FAR_KM and ray.azimuth_deg >= _ROUGHLY_SOUTH_DEG
        )

    domains = replace(EVERY_RAY, modes="O"), _FLAT_SOUTH_EAST
    rays = each(bench.ray, *domains)
    nearest = min((ray.range_km for ray in rays if not arrives_left(ray)), default=None)
    note = (
        f"The nearest of these rays that arrives otherwise. We ask for over {_FAR_KM} km, and for "
        f"{180 - _ROUGHLY_SOUTH_DEG}° from south at most."
    )
    return Evidence(nearest, "km", note, sweep(bench.ray, as_he_says, *domains))


@Statement(
    "longitudinal-field",
    _HERE,
    6,
    "The angle between ray and wave normal in Fig. 6 tells how large the longitudinal electric "
    "field is beside the transverse one.",
    "kann",
).by(RAYS)
def longitudinal_field(bench: Bench) -> Evidence:
    def misfit(ray: Ray) -> float:
        """Of that ratio as the index curve's normal and the ellipse give it, against equation (4).

        Each point is judged alone, so it does not matter where the points lie.
        """
        wave = bench.polarisation(ray)
        alpha = np.radians(wave.field_angle_deg)
        before, after = (
            bench.index_squared("O", ray.path.X, ray.setup.Y, alpha + turn)
            for turn in (-_SMALL_TURN_RAD, _SMALL_TURN_RAD)
        )
        tangents = abs(np.log(after / before)) / (4 * _SMALL_TURN_RAD)  # (dn/dα) / n
        return float(abs(tangents * np.hypot(1, wave.axis_ratio) - wave.longitudinal_ratio).max())

    smooth = [angle for angle in OBLIQUE_DEG if angle > bench.limit_deg]
    example = bench.ray("O", max(RAYS_DEG["c"], smooth[0]))
    at_apex = bench.polarisation(example).longitudinal_ratio[example.path.height_km.argmax()]
    note = (
        f"The ratio at the apex of the O ray at {example.incidence_deg:g}°. All along a ray it has "
        f"to be, to {_SAME_RATIO}, the tangent of that angle times sqrt(1 + r²), with r the "
        "ellipse's axis ratio."
    )
    trial = sweep(bench.ray, lambda ray: misfit(ray) < _SAME_RATIO, Domain("O", smooth))
    return Evidence(float(at_apex), "", note, trial)
